import type { KeyboardEvent } from "react";

const controlsIn = (element: Element | undefined): HTMLElement[] =>
  [...(element?.querySelectorAll<HTMLElement>("a[href], button, input, select") ?? [])].filter(
    (each) => each.getClientRects().length > 0,
  );

/** The arrows go from row to row, Enter from a tick to the bar, and Delete presses the row's Remove. Each is many Tabs away. */
export function onRowKey(event: KeyboardEvent<HTMLTableElement>): void {
  const target = event.target as HTMLElement;
  const cell = target.closest<HTMLTableCellElement>("td, th");
  const row = cell?.closest("tr");
  // React passes on the keys of a popover too, which is not in the table. A list of roles has its own use for the arrows.
  if (!cell || !row || !event.currentTarget.contains(cell) || target.matches("select")) return;
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (step) {
    const next = event.currentTarget.rows[row.rowIndex + step];
    const alike = controlsIn(next?.cells[cell.cellIndex]).filter((each) => !each.matches("select"));
    (alike[controlsIn(cell).indexOf(target)] ?? alike[0] ?? controlsIn(next)[0])?.focus();
  } else if (event.key === "Enter" && target.matches("[type=checkbox]"))
    document.querySelector<HTMLElement>("[data-bulk-bar] button")?.focus();
  else if (event.key === "Delete" && !event.repeat) row.querySelector<HTMLElement>("[data-remove]")?.click();
  else return;
  event.preventDefault();
}
