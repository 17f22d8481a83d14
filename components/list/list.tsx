"use client";

import clsx from "clsx";
import { X } from "lucide-react";
import type { MouseEvent, ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Checkbox } from "@/components/ui/field";
import { Pager } from "@/components/ui/paging";
import { useBar } from "@/components/ui/use-bar";
import type { Page } from "@/lib/base/page";
import { showNumber } from "@/lib/base/words";
import { ColumnHead, type Head, type Order } from "./column-head";
import { onRowKey } from "./row-keys";
import { type Selection, useSelection } from "./use-selection";

type Column<Row> = Head & { cell: (row: Row) => ReactNode };

type ListProps<Row> = {
  /** What the rows are, in the plural. */
  of: string;
  page: Page<Row>;
  query: Order & { page: number };
  keyOf: (row: Row) => string;
  nameOf: (row: Row) => string;
  columns: (Column<Row> | false)[];
  /** In place of the table. The selection outlasts a search that finds nothing. */
  empty: ReactNode;
  /** What can be done with the chosen rows. Without it none can be chosen. */
  actions?: (selection: Selection<Row>) => ReactNode;
};

/** The one table of members, people and groups. */
export function List<Row>({ of, page, query, keyOf, nameOf, columns, empty, actions }: ListProps<Row>): ReactNode {
  const narrowing = JSON.stringify({ ...query, page: undefined, sort: undefined, dir: undefined });
  const selection = useSelection(page, keyOf, { narrowing, address: JSON.stringify(query) });
  const shown = columns.filter((column) => column !== false);
  const ticked = page.rows.filter(selection.has).length;
  const isWholePage = ticked > 0 && ticked === page.rows.length;
  const unseen = selection.rows === "all" ? 0 : selection.count - ticked;
  return (
    <div className="group/list">
      {page.total === 0 ? (
        empty
      ) : (
        <table className="data-table" onKeyDown={onRowKey}>
          <thead>
            <tr>
              {actions && (
                <th scope="col" className="w-8 print:hidden">
                  <Checkbox
                    aria-label="Select all on this page"
                    checked={isWholePage}
                    onChange={selection.togglePage}
                  />
                </th>
              )}
              {Array.from(shown.entries(), ([place, column]) => (
                <ColumnHead key={place} head={column} order={query} />
              ))}
            </tr>
          </thead>
          <tbody>
            {page.rows.map((row) => (
              <tr key={keyOf(row)} className={clsx(actions && selection.has(row) && "bg-accent-soft!")}>
                {actions && (
                  <td className="print:hidden">
                    <Checkbox
                      aria-label={`Select ${nameOf(row)}`}
                      checked={selection.has(row)}
                      onChange={({ nativeEvent }) =>
                        selection.toggle(row, (nativeEvent as MouseEvent["nativeEvent"]).shiftKey)
                      }
                    />
                  </td>
                )}
                {Array.from(shown.entries(), ([place, { className, cell }]) => (
                  <td key={place} className={className}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Pager page={page.page} total={page.total} />
      {actions && selection.count > 0 && (
        <BulkBar label={`Selected ${of}`}>
          <span className="figures mr-1 font-medium">
            {showNumber(selection.count)} selected
            {unseen > 0 && <span className="font-normal text-muted">, {showNumber(unseen)} not in view</span>}
          </span>
          <span className="hidden text-xs text-muted group-has-[[type=checkbox]:focus-visible]/list:inline">
            Enter comes here
          </span>
          {isWholePage && selection.rows !== "all" && page.total > page.rows.length && (
            <Button variant="quiet" small className="text-accent!" onClick={selection.selectAll}>
              Select all {showNumber(page.total)}
            </Button>
          )}
          {actions(selection)}
          <Button variant="quiet" small iconOnly aria-label="Clear the selection" onClick={selection.clear}>
            <X />
          </Button>
        </BulkBar>
      )}
    </div>
  );
}

function BulkBar({ label, children }: { label: string; children: ReactNode }): ReactNode {
  const bar = useBar();
  return (
    <section
      ref={bar}
      data-bulk-bar
      aria-label={label}
      className="fixed inset-x-2 bottom-4 z-20 mx-auto flex w-fit flex-wrap items-center justify-center gap-1 rounded-xl border border-edge bg-raised py-2 pr-1 pl-3 sm:gap-1.5 sm:pr-2 sm:pl-4 shadow-lg lg:left-52 print:hidden"
    >
      {children}
    </section>
  );
}
