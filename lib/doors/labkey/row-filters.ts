// The filters of `selectRows`, each a parameter `query.COLUMN~OPERATOR`. Text is compared without regard to case.
import { z } from "zod";
import { listOf } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { refuse } from "@/lib/model/problems";
import { bind, Switch } from "./call";
import type { Cell, Column, Table } from "./tables";

/** `only` lists the values that pass, where the filter is such a list. */
export type RowFilter = { column: string; passes: (cell: Cell) => boolean; only?: Cell[] };

/** Each is tried on every row. */
const MOST_FILTERS = 50;

export const refuseParameter = (parameter: string, reason: string): never =>
  refuse("parameter.refused", { parameter, reason });

export const columnNamed = ({ name: table, columns }: Table, name: string, parameter: string): Column =>
  columns.find((column) => column.name.toLowerCase() === name.trim().toLowerCase()) ??
  refuseParameter(parameter, `The table ${table} has no column '${name}'.`);

export const comparable = (cell: Cell): Cell => (typeof cell === "string" ? keyOf(cell) : cell);

function cellFrom({ type }: Column, text: string, parameter: string): Cell {
  if (text.trim() === "") return null;
  if (type === "string") return keyOf(text);
  if (type === "boolean")
    return Switch.safeParse(text).data ?? refuseParameter(parameter, `'${text}' is neither true nor false.`);
  return /^\s*-?\d+\s*$/.test(text) ? Number(text) : refuseParameter(parameter, `'${text}' is not a whole number.`);
}

function filterOf(column: Column, operator: string, text: string, parameter: string): Omit<RowFilter, "column"> {
  const oneOf = (texts: string[]): Omit<RowFilter, "column"> => {
    const cells = new Set(texts.map((each) => cellFrom(column, each, parameter)));
    return { passes: (cell) => cells.has(comparable(cell)), only: [...cells] };
  };
  const part = keyOf(text);
  switch (operator) {
    case "eq":
      return oneOf([text]);
    case "in":
      if (text.startsWith("{json:")) refuseParameter(parameter, "Put ';' between the values.");
      return oneOf(text.split(";"));
    case "neq": {
      const { passes } = oneOf([text]);
      return { passes: (cell) => cell !== null && !passes(cell) };
    }
    case "contains":
      return { passes: (cell) => cell !== null && keyOf(String(cell)).includes(part) };
    case "startswith":
      return { passes: (cell) => cell !== null && keyOf(String(cell)).startsWith(part) };
    case "isblank":
      return { passes: (cell) => cell === null };
    case "isnonblank":
      return { passes: (cell) => cell !== null };
    default:
      return refuseParameter(parameter, "The operators are eq, neq, in, contains, startswith, isblank and isnonblank.");
  }
}

const Values = listOf(z.union([z.string(), z.number(), z.boolean()]).nullable());

export function filtersIn(params: object, table: Table): RowFilter[] {
  let count = 0;
  return Object.entries(params).flatMap(([parameter, sent]) => {
    const tilde = parameter.lastIndexOf("~");
    if (tilde < 0 || !/^query\./i.test(parameter)) return [];
    const column = columnNamed(table, parameter.slice("query.".length, tilde), parameter);
    const operator = parameter.slice(tilde + 1).toLowerCase();
    const values = bind(Values, [sent].flat());
    return (values?.length ? values : [""]).map((value) => {
      if (++count > MOST_FILTERS) refuseParameter(parameter, `A request may have ${MOST_FILTERS} filters.`);
      return { column: column.name, ...filterOf(column, operator, String(value ?? ""), parameter) };
    });
  });
}
