"use client";

import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { type Choices, Select, SelectField } from "@/components/ui/field";
import { counted } from "@/lib/base/words";
import { DELIMITERS, ENCODINGS, type ImportOptions } from "@/lib/files/import/options";
import type { About } from "@/lib/files/import/parsed";
import { FIELD_LABELS, type Field, labelOf } from "@/lib/files/import/table/fields";
import { attributeField } from "@/lib/model/attribute";
import { useUpload } from "./upload-context";

/** These only make sense in the layouts that use them, so they are listed only for a column that has them. */
const SPECIAL: Field[] = ["secret", "folderGroups", "folderAdmins"];

/** How the file was read, with the means to correct it. Folded away when there is no doubt. */
export function ReadingPanel({ about, open }: { about: About; open: boolean }): ReactNode {
  const { busy, replan } = useUpload();
  const { columns, encoding, delimiter, sheets = [] } = about;
  const facts = [
    about.layout,
    about.format,
    encoding && ENCODINGS[encoding],
    about.sheet && `sheet ${about.sheet}`,
    about.rows !== undefined && counted(about.rows, "row"),
  ];
  /** Another reading has other columns and cells, so what was said about these is dropped. */
  const reread = (name: keyof ImportOptions, label: string, choices: Choices, value: string): ReactNode => (
    <SelectField
      {...{ name, label, choices, value }}
      disabled={busy}
      onChoose={(chosen) =>
        replan({
          [name]: chosen,
          ...(name !== "encoding" && { columns: undefined, fixes: undefined, skipRows: undefined, people: undefined }),
        })
      }
    />
  );
  const match = (column: number, field: Field): void =>
    replan({ columns: columns.map((each, index) => (index === column ? field : each.field)) });

  return (
    <details open={open} className="group rounded-lg border">
      <summary className="flex min-h-11 list-none flex-wrap items-center gap-x-2 px-3 py-2">
        <ChevronRight className="size-4 text-muted group-open:rotate-90" />
        <h2 className="font-semibold">Columns</h2>
        <span className="min-w-0 text-muted wrap-anywhere">{facts.filter(Boolean).join(" · ")}</span>
        <span className="flex w-full flex-wrap gap-1 pt-1.5 pl-6 empty:hidden group-open:hidden">
          {columns.slice(0, 14).map(({ header, field }, column) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: headers may repeat, and a column is its position.
            <Badge key={column} tone={field === "ignore" || field === "secret" ? "plain" : "accent"}>
              {header.slice(0, 18)} → {labelOf(field)}
            </Badge>
          ))}
        </span>
      </summary>
      <div className="grid grid-cols-1 gap-3 border-t p-3">
        <div className="flex flex-wrap gap-3 empty:hidden">
          {sheets.length > 1 &&
            reread(
              "sheet",
              "Sheet",
              [
                ...(about.sheet ? [] : [["", "Choose…"] as [string, string]]),
                ...sheets.map((name): [string, string] => [name, name]),
              ],
              about.sheet ?? "",
            )}
          {encoding && reread("encoding", "Encoding", ENCODINGS, encoding)}
          {delimiter && reread("delimiter", "Separator", DELIMITERS, delimiter)}
        </div>
        {columns.length > 0 && (
          <table className="data-table">
            <thead>
              <tr>
                <th scope="col" className="sm:w-1/4">
                  In the file
                </th>
                <th scope="col" className="max-sm:hidden">
                  First values
                </th>
                <th scope="col" className="w-40 sm:w-64">
                  Read as
                </th>
              </tr>
            </thead>
            <tbody>
              {columns.map(({ header, field, samples }, column) => (
                // biome-ignore lint/suspicious/noArrayIndexKey: headers may repeat, and a column is its position.
                <tr key={column}>
                  <td>
                    <div className="truncate font-medium">{header}</div>
                    <div className="truncate text-xs text-muted sm:hidden">{samples[0]}</div>
                  </td>
                  <td className="truncate text-muted max-sm:hidden">{samples.join("  ·  ")}</td>
                  <td>
                    <Select
                      aria-label={`Read ${header} as`}
                      className={field === "ignore" ? "w-full text-muted" : "w-full"}
                      disabled={busy || field === "secret"}
                      choices={[
                        ...Object.entries(FIELD_LABELS).filter(
                          ([each]) => each === field || !SPECIAL.includes(each as Field),
                        ),
                        ...(about.attributes ?? []).map(({ name, displayName }): [string, string] => [
                          attributeField(name),
                          `Attribute: ${displayName}`,
                        ]),
                      ]}
                      value={field}
                      onChoose={(chosen) => match(column, chosen as Field)}
                    />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </div>
    </details>
  );
}
