import { z } from "zod";
import { listOf, Text, Whole } from "@/lib/base/lenient";
import { everyItem, mapItems } from "@/lib/base/pacing";
import { bind, type Call, Switch } from "./call";
import { badArgument, Failure } from "./failures";
import { columnNamed, comparable, filtersIn, refuseParameter } from "./row-filters";
import { type Cell, type Row, TABLES, type Table } from "./tables";

const Names = listOf(z.string()).transform((lists = []) =>
  lists.flatMap((list) => list.split(",")).flatMap((name) => name.trim() || []),
);

const Query = z.object({
  schemaName: Text,
  queryName: Text,
  "query.queryName": Text,
  "query.columns": Names,
  "query.sort": Names,
  "query.maxRows": Whole,
  "query.offset": Whole,
  "query.showRows": Text,
  includeMetadata: Switch,
  // The Java client sends it in both the query and the body.
  apiVersion: listOf(Text),
});
type Query = z.infer<typeof Query>;

function tableOf({ schemaName, ...query }: Query): Table {
  const name = query["query.queryName"] ?? query.queryName;
  if (!schemaName || !name) throw badArgument("You must specify a schemaName and a query.queryName parameter!");
  const table = TABLES.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (table && schemaName.toLowerCase() === "core") return table;
  throw new Failure(404, `Query '${name}' in schema '${schemaName}' doesn't exist.`);
}

/** From 13.2 on, LabKey's rows have yet another shape. */
function formatOf({ apiVersion }: Query): 8.3 | 9.1 {
  const version = Number(apiVersion?.[0] ?? 8.3);
  if (!(version < 13.2)) refuseParameter("apiVersion", "Rows come in the formats 8.3 and 9.1.");
  return version < 9.1 ? 8.3 : 9.1;
}

function pageOf({
  "query.showRows": shown = "",
  "query.maxRows": most = -1,
  "query.offset": offset = 0,
}: Query): [start: number, end?: number] {
  if (most < -1) refuseParameter("query.maxRows", "It is a number of rows, or -1 for all.");
  if (offset < 0) refuseParameter("query.offset", "It cannot be negative.");
  if (/^none$/i.test(shown)) return [0, 0];
  return most === -1 || /^all$/i.test(shown) ? [offset] : [offset, offset + most];
}

type Sort = { column: string; way: 1 | -1 };

function sortsOf(table: Table, names: string[]): Sort[] {
  const sorts = new Map<string, Sort>();
  for (const name of names) {
    const column = columnNamed(table, name.replace(/^[-+]/, ""), "query.sort").name;
    if (!sorts.has(column)) sorts.set(column, { column, way: name.startsWith("-") ? -1 : 1 });
  }
  return [...sorts.values()];
}

const { compare: compareText } = new Intl.Collator("en");

/** A blank comes last, as in PostgreSQL. */
function compare(a: Cell = null, b: Cell = null): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return typeof a === "string" && typeof b === "string" ? compareText(a, b) : Number(a) - Number(b);
}

async function sorted(rows: Row[], sorts: Sort[]): Promise<Row[]> {
  if (sorts.length === 0) return rows;
  const keyed = await mapItems(rows, (row) => ({
    row,
    keys: sorts.map(({ column }) => comparable(row[column] ?? null)),
  }));
  keyed.sort((a, b) => sorts.reduce((order, { way }, at) => order || way * compare(a.keys[at], b.keys[at]), 0));
  return keyed.map(({ row }) => row);
}

export async function selectRows(call: Call): Promise<object> {
  const query = bind(Query, call.params);
  const table = tableOf(query);
  const named = query["query.columns"].flatMap((name) =>
    name === "*" ? table.columns : columnNamed(table, name, "query.columns"),
  );
  const columns = named.length > 0 ? [...new Set(named)] : table.columns;
  const filters = filtersIn(call.params, table);
  const [formatVersion, page, sorts] = [formatOf(query), pageOf(query), sortsOf(table, query["query.sort"])];

  const all = await table.rows(call, (name) => filters.find(({ column, only }) => column === name && only)?.only);
  const matching: Row[] = [];
  await everyItem(
    all,
    (row) => filters.every(({ column, passes }) => passes(row[column] ?? null)) && matching.push(row),
  );
  const rows = await mapItems((await sorted(matching, sorts)).slice(...page), (row) =>
    Object.fromEntries(columns.map(({ name }) => [name, formatVersion === 9.1 ? { value: row[name] } : row[name]])),
  );
  return {
    schemaName: "core",
    queryName: table.name,
    formatVersion,
    rowCount: matching.length,
    rows,
    ...(query.includeMetadata !== false && {
      metaData: { id: "UserId", fields: columns },
      columnModel: columns.map(({ name }) => ({ dataIndex: name, header: name.replace(/(?<=[a-z])(?=[A-Z])/g, " ") })),
    }),
  };
}
