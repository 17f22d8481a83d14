import { sql } from "drizzle-orm";
import type { z } from "zod";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { ListQuery, OptionalId, type Page } from "@/lib/base/page";
import { countedPage } from "@/lib/base/page-sql";
import { refuse } from "@/lib/model/problems";
import type { MemberKey } from "@/lib/read/members/rows";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { describe, type Entry, type Line } from "@/lib/write/describe";
import type { ChangeRow } from "./heads";
import { findChange } from "./list";
import { countRows, entryOf, firstRows, type StoredEntry } from "./rows";
import type { Part } from "./undo/part";

export const RowsQuery = ListQuery.pick({ q: true, page: true }).extend({
  /** Only the rows that name this person or group. */
  about: OptionalId,
});

/** `isNew` says that the change also created the member. `undo` is the part to undo for this row alone, where that can be tried. */
export type RowLine = Line & { isNew?: boolean; undo?: Part };

/** One change with a page of its rows, leaving out those that the reader may not see. */
export async function readChange(
  access: Access,
  id: number,
  query: z.infer<typeof RowsQuery>,
): Promise<{ change: ChangeRow; lines: Page<RowLine>; about?: Named }> {
  const { change, rowId } = (await findChange(access, id)) ?? refuse("change.notFound", { id });
  const narrowing = { ...query, joinsNewcomers: true };
  const found = await countedPage<{ entry: StoredEntry }>(
    countRows(access, rowId, narrowing),
    query.page,
    (window, upTo) =>
      sql`select entry from (${firstRows(access, rowId, narrowing, upTo)}) r order by rank, place ${window}`,
  );
  const entries = found.rows.map(({ entry }) => entryOf(entry));
  // Named only once a row shows that the reader has come by the id legitimately.
  const about =
    query.about && found.total > 0 ? (await loadNames(access, [query.about])).member(query.about) : undefined;
  const [lines, states] = await Promise.all([describe(access, entries, change.at), statesOf(access, rowId, entries)]);
  const isSeveral = found.total > 1 || !!query.q || !!query.about;
  const shown = lines.map((line, index): RowLine => {
    const entry = entries[index];
    if (!entry || !("groupId" in entry)) return line;
    const { groupId, memberId } = entry;
    const state = states.get(`${groupId} ${memberId}`);
    return { ...line, isNew: state?.isNew, undo: isSeveral && state?.stands ? { groupId, memberId } : undefined };
  });
  return { change, lines: { ...found, rows: shown }, about };
}

type State = MemberKey & { isNew: boolean; stands: boolean };

/** A membership `stands` while it is as the change left it, and the reader may edit it. Its undo's preview has the last word. */
async function statesOf(access: Access, changeId: number, entries: Entry[]): Promise<Map<string, State>> {
  const pairs = entries.filter((entry) => "groupId" in entry);
  const found = await rows<State>(
    db(),
    sql`select k.*, coalesce(p.created_by = ${changeId}, false) as is_new,
               not g.deleted and g.filter is null and not coalesce(p.deleted, false) and ${mayOnGroup(access, "update")}
               and not exists (select from change where id = ${changeId} and (summary ->> 'peopleMerged')::int + (summary ->> 'peopleRestored')::int > 0)
               and not exists (select from membership m where m.member_id = k.member_id and m.group_id = k.group_id
                               and greatest(m.added_by, m.removed_by) > ${changeId}) as stands
        from unnest(${ints(pairs.map(({ groupId }) => groupId))}, ${ints(pairs.map(({ memberId }) => memberId))}) k(group_id, member_id)
        join grp g on g.id = k.group_id left join person p on p.id = k.member_id`,
  );
  return new Map(found.map((state) => [`${state.groupId} ${state.memberId}`, state]));
}
