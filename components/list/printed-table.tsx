import type { ReactNode } from "react";
import { Notice } from "@/components/ui/notice";
import { counted, showNumber } from "@/lib/base/words";
import type { Printed } from "@/lib/files/export/sheet";

/** A column that is empty throughout is left out, since paper is narrow. */
export function PrintedTable({ printed: { about, labels, rows, isCut } }: { printed: Printed }): ReactNode {
  const used = [...labels.entries()].filter(([column]) => rows.some((cells) => cells[column]));
  return (
    <>
      <div className="mb-3 text-[13px] text-muted wrap-anywhere">
        {about.map((line) => (
          <p key={line}>{line}.</p>
        ))}
        {!isCut && <p className="font-medium text-ink">{counted(rows.length, "row")}.</p>}
      </div>
      {isCut && (
        <Notice tone="warn" className="mb-3">
          These are only the first {showNumber(rows.length)} rows. The file has them all.
        </Notice>
      )}
      {rows.length > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
        <section tabIndex={0} aria-label="Rows" className="overflow-x-auto print:overflow-visible">
          <table className="printed-table">
            <thead>
              <tr>
                {used.map(([column, label]) => (
                  <th key={column} scope="col">
                    {label}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map((cells, index) => (
                // biome-ignore lint/suspicious/noArrayIndexKey: the list is replaced whole, never reordered.
                <tr key={index}>
                  {used.map(([column]) => (
                    <td key={column}>{cells[column]}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </section>
      )}
    </>
  );
}
