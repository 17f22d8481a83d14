import { useState } from "react";

export type Selection<Row> = {
  /** `all` is every row that the list's query matches, on any page. */
  rows: Row[] | "all";
  count: number;
  clear: () => void;
};

type Selecting<Row> = Selection<Row> & {
  has: (row: Row) => boolean;
  /** With `asRange`, all from the row that was last toggled. */
  toggle: (row: Row, asRange: boolean) => void;
  togglePage: () => void;
  selectAll: () => void;
};

type State<Row> = { chosen: Map<string, Row>; allOf?: string; anchor?: string };

/**
 * Rows stay chosen through a search or a change of page. `narrowing` stands for the search and the filters, and
 * `address` for those with the page and the order.
 */
export function useSelection<Row>(
  { rows, total }: { rows: Row[]; total: number },
  keyOf: (row: Row) => string,
  { narrowing, address }: { narrowing: string; address: string },
): Selecting<Row> {
  const [{ chosen, allOf, anchor }, setState] = useState<State<Row>>({ chosen: new Map() });
  const [seen, setSeen] = useState({ rows, address });
  if (seen.rows !== rows) {
    setSeen({ rows, address });
    // At the same address, only an edit or an undo can have taken a row away.
    const gone = new Set(seen.address === address ? seen.rows.map(keyOf) : []);
    for (const row of rows) gone.delete(keyOf(row));
    setState({
      chosen: new Map([...chosen].filter(([key]) => !gone.has(key))),
      allOf: allOf === narrowing ? allOf : undefined,
      anchor,
    });
  }

  const isAll = allOf === narrowing && total > 0;
  const has = (row: Row): boolean => isAll || chosen.has(keyOf(row));
  const set = (some: Row[], on: boolean, last?: Row): void => {
    const next = new Map(isAll ? rows.map((row) => [keyOf(row), row]) : chosen);
    for (const row of some) on ? next.set(keyOf(row), row) : next.delete(keyOf(row));
    setState({ chosen: next, anchor: last && keyOf(last) });
  };
  return {
    rows: isAll ? "all" : [...chosen.values()],
    count: isAll ? total : chosen.size,
    has,
    toggle(row, asRange) {
      const [at, from] = [rows.indexOf(row), asRange ? rows.findIndex((each) => keyOf(each) === anchor) : -1];
      set(from < 0 ? [row] : rows.slice(Math.min(at, from), Math.max(at, from) + 1), !has(row), row);
    },
    togglePage: () => set(rows, !rows.every(has)),
    selectAll: () => setState({ chosen: new Map(), allOf: narrowing }),
    clear: () => setState({ chosen: new Map() }),
  };
}
