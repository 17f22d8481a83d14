import type { ReactNode } from "react";
import { addressOf, type Params } from "@/components/list/address";
import { MenuItem } from "@/components/ui/menu";

/** Menu items for the memberships of a whole folder, whatever the list shows. */
export function DirectoryExports({ scope }: { scope: Params }): ReactNode {
  const href = (more: Params): string => addressOf("/download/export", { ...scope, ...more });
  return (
    <>
      <MenuItem href={href({ format: "csv" })}>CSV of direct members</MenuItem>
      <MenuItem href={href({ format: "csv", effective: "true" })}>CSV of everyone</MenuItem>
      <MenuItem href={href({ format: "xlsx" })}>Excel workbook of direct members</MenuItem>
      <MenuItem href={href({ format: "xlsx", effective: "true" })}>Excel workbook of everyone</MenuItem>
      <MenuItem href={href({ format: "json" })}>JSON, with every detail</MenuItem>
    </>
  );
}
