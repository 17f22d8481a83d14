import type { ReactNode } from "react";
import { addressOf, type Params } from "@/components/list/address";
import { MenuItem } from "@/components/ui/menu";

/** Menu items for the memberships of a whole folder, whatever the list shows. */
export function DirectoryExports({ scope, withPosix }: { scope: Params; withPosix: boolean }): ReactNode {
  const href = (more: Params): string => addressOf("/download/export", { ...scope, ...more });
  return (
    <>
      <MenuItem href={href({ format: "csv" })}>CSV of direct members</MenuItem>
      <MenuItem href={href({ format: "csv", effective: "true" })}>CSV of everyone</MenuItem>
      <MenuItem href={href({ format: "xlsx" })}>Excel workbook of direct members</MenuItem>
      <MenuItem href={href({ format: "xlsx", effective: "true" })}>Excel workbook of everyone</MenuItem>
      <MenuItem href={href({ format: "json" })}>JSON, with every detail</MenuItem>
      {withPosix && (
        <>
          <MenuItem href={href({ format: "passwd" })}>POSIX accounts, as a passwd file</MenuItem>
          <MenuItem href={href({ format: "group" })}>POSIX groups, as a group file</MenuItem>
        </>
      )}
    </>
  );
}
