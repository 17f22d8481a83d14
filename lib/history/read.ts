import { sql } from "drizzle-orm";
import type { z } from "zod";
import type { Access } from "@/lib/access/access";
import { ListQuery, OptionalId, type Page } from "@/lib/base/page";
import { countedPage } from "@/lib/base/page-sql";
import { refuse } from "@/lib/model/problems";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { describe, type Line } from "@/lib/write/describe";
import type { ChangeRow } from "./heads";
import { findChange } from "./list";
import { countRows, entryOf, firstRows, type StoredEntry } from "./rows";

export const RowsQuery = ListQuery.pick({ q: true, page: true }).extend({
  /** Only the rows that name this person or group. */
  about: OptionalId,
});

/** One change with a page of its rows, leaving out those that the reader may not see. */
export async function readChange(
  access: Access,
  id: number,
  query: z.infer<typeof RowsQuery>,
): Promise<{ change: ChangeRow; lines: Page<Line>; about?: Named }> {
  const { change, rowId } = (await findChange(access, id)) ?? refuse("change.notFound", { id });
  const found = await countedPage<{ entry: StoredEntry }>(
    countRows(access, rowId, query),
    query.page,
    (window, upTo) =>
      sql`select entry from (${firstRows(access, rowId, query, upTo)}) r order by rank, place ${window}`,
  );
  const entries = found.rows.map(({ entry }) => entryOf(entry));
  // Named only once a row shows that the reader has come by the id legitimately.
  const about =
    query.about && found.total > 0 ? (await loadNames(access, [query.about])).member(query.about) : undefined;
  return { change, lines: { ...found, rows: await describe(access, entries, change.at) }, about };
}
