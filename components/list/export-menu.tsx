"use client";

import { Download } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useEffect } from "react";
import { Button } from "@/components/ui/button";
import { Menu, MenuHeading, MenuItem } from "@/components/ui/menu";
import type { ListName } from "@/lib/files/export/sheets";
import { addressOf, type Params } from "./address";

type ExportMenuProps = {
  list: ListName /** The list's own query, and whose list it is. */;
  query: Params & { of?: number };
  children?: ReactNode;
};

/** Exactly the rows that the list has, on all its pages. Ctrl-P prints those too, and not just the page in view. */
export function ExportMenu({ list, query, children }: ExportMenuProps): ReactNode {
  const router = useRouter();
  const params = { list, ...query, page: undefined };
  const printed = addressOf("/print", params);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "p" || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      router.push(printed);
    };
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, [router, printed]);
  return (
    <Menu
      trigger={
        <Button>
          <Download /> Export
        </Button>
      }
    >
      <MenuHeading>This list</MenuHeading>
      <MenuItem href={addressOf("/download/list", { ...params, format: "csv" })}>CSV</MenuItem>
      <MenuItem href={addressOf("/download/list", { ...params, format: "xlsx" })}>Excel workbook</MenuItem>
      <MenuItem onSelect={() => router.push(printed)}>Print</MenuItem>
      {children}
    </Menu>
  );
}
