"use client";

import type { ReactNode } from "react";
import { Select } from "@/components/ui/field";
import { capitalised } from "@/lib/base/words";
import type { About, Column } from "@/lib/files/import/parsed";
import { FIELD_LABELS, type Field } from "@/lib/files/import/table/fields";
import { attributeField } from "@/lib/model/attribute";
import { useUpload } from "./upload-context";

/** These only make sense in the layouts that use them, so they are listed only for a column that has them. */
const SPECIAL: Field[] = ["secret", "folderGroups", "folderAdmins"];

/** Sideways only, so that the page stays where the user has it. */
function reveal(cell: HTMLElement | null): void {
  const frame = cell?.closest("section");
  if (cell && frame) frame.scrollLeft = Math.max(0, cell.offsetLeft + cell.offsetWidth - frame.clientWidth);
}

const toneOf = (column?: Column): string =>
  column?.doubt ? "bg-warn-soft" : column?.field === "ignore" || column?.field === "secret" ? "text-muted" : "";

/** The top of the file as a spreadsheet shows it, with what each column is read as above it. */
export function FirstRows({ about }: { about: About }): ReactNode {
  const { upload, busy, replan } = useUpload();
  const { columns, firstRows = [], headerRow, hasHeader, attributes = [] } = about;
  const start = hasHeader ? firstRows.findIndex(({ number }) => number === (headerRow ?? 0)) : -1;
  const firstAsked = columns.findIndex(({ doubt }) => doubt);
  const match = (column: number, field: Field): void =>
    replan({
      columns: columns.map((_, index) => (index === column ? field : (upload.options.columns?.[index] ?? null))),
    });

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
    <section aria-label="The file’s first rows" tabIndex={0} className="relative overflow-x-auto rounded-md border">
      <table className="min-w-full border-collapse text-left">
        <thead>
          <tr className="border-b bg-panel align-top">
            <td className="w-px" />
            {columns.map((column, index) => {
              const { header, field, doubt, why, samples } = column;
              const note = doubt
                ? "Needs an answer"
                : field === "groups"
                  ? samples.find((each) => each.includes(" + "))
                  : why && capitalised(why);
              return (
                <th
                  // biome-ignore lint/suspicious/noArrayIndexKey: headers may repeat, and a column is its position.
                  key={index}
                  scope="col"
                  ref={index === firstAsked ? reveal : undefined}
                  className={`max-w-44 min-w-36 border-l p-2 font-normal ${toneOf(column)}`}
                >
                  <div className="truncate pb-1 font-medium" title={header}>
                    {header}
                  </div>
                  <Select
                    aria-label={`Read ${header} as`}
                    className="w-full"
                    disabled={busy || field === "secret"}
                    choices={[
                      ...(doubt ? [["", "Choose…"] as [string, string]] : []),
                      ...Object.entries(FIELD_LABELS).filter(
                        ([each]) => each === field || !SPECIAL.includes(each as Field),
                      ),
                      ...attributes.map(({ name, displayName }): [string, string] => [
                        attributeField(name),
                        `Attribute: ${displayName}`,
                      ]),
                    ]}
                    value={doubt ? "" : field}
                    onChoose={(chosen) => match(index, chosen as Field)}
                  />
                  {note && (
                    <div className={`pt-1 text-xs wrap-anywhere ${doubt ? "font-medium" : "text-muted"}`}>{note}</div>
                  )}
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {firstRows.map(({ number, cells }, index) =>
            index === start ? null : (
              // biome-ignore lint/suspicious/noArrayIndexKey: one entry of a JSON file makes several rows with one number.
              <tr key={index} className="border-b last:border-0">
                <th scope="row" className="figures bg-panel px-2 py-1 text-right text-xs font-normal text-muted">
                  {number}
                </th>
                {cells.length < columns.length ? (
                  <td colSpan={columns.length} className="border-l px-2 py-1 text-muted italic">
                    {cells[0]} <span className="text-xs not-italic">· above the table, not imported</span>
                  </td>
                ) : (
                  cells.map((cell, column) => (
                    // biome-ignore lint/suspicious/noArrayIndexKey: a column is its position.
                    <td key={column} className={`max-w-44 truncate border-l px-2 py-1 ${toneOf(columns[column])}`}>
                      {cell}
                    </td>
                  ))
                )}
              </tr>
            ),
          )}
        </tbody>
      </table>
    </section>
  );
}
