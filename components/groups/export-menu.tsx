"use client";

import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Menu, MenuItem } from "@/components/ui/menu";

/** `scope` is the export's query: a group or a folder, and an instant. Further menu items may follow. */
export function ExportMenu({
  scope,
  children,
}: {
  scope: Record<string, string | undefined>;
  children?: ReactNode;
}): ReactNode {
  const href = (more: Record<string, string>): string =>
    `/download/export?${new URLSearchParams(Object.entries({ ...scope, ...more }).flatMap(([name, value]) => (value ? [[name, value]] : [])))}`;
  return (
    <Menu
      trigger={
        <Button>
          <Download /> Export
        </Button>
      }
    >
      <MenuItem href={href({ format: "csv" })}>CSV of direct members</MenuItem>
      <MenuItem href={href({ format: "csv", effective: "true" })}>CSV of everyone</MenuItem>
      <MenuItem href={href({ format: "xlsx" })}>Excel workbook of direct members</MenuItem>
      <MenuItem href={href({ format: "xlsx", effective: "true" })}>Excel workbook of everyone</MenuItem>
      <MenuItem href={href({ format: "json" })}>JSON, with every detail</MenuItem>
      {children}
    </Menu>
  );
}
