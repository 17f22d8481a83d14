import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, instantOf, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { recordsOf } from "@/lib/access/access";
import { changeIsVisible } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { parseInstant } from "@/lib/base/dates";
import { ListQuery, OptionalId, PAGE_SIZE, type Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { DOOR_LABELS, type Door } from "@/lib/model/actor";
import { LARGE_CHANGE } from "@/lib/write/turns";
import type { ChangeRow, Head } from "./heads";
import { heads, worded } from "./heads";
import { particularsOf } from "./particulars";
import { sharesOf } from "./share";

const Day = z.iso.date().optional().catch(undefined);

export const HistoryQuery = ListQuery.pick({ page: true }).extend({
  /** Changes that this person made, or that were made to them. */
  person: OptionalId,
  group: OptionalId,
  door: z
    .enum(Object.keys(DOOR_LABELS) as Door[])
    .optional()
    .catch(undefined),
  from: Day,
  to: Day,
});
export type HistoryQuery = z.infer<typeof HistoryQuery>;

// Undo is offered for a change of up to this many rows exactly when its plan would do something. A larger one takes too
// long to plan for a button, and is offered to whoever may edit all its groups; its preview has the last word.
const PLANNED_IN_LIST = 100;
const PLANNED_ALONE = LARGE_CHANGE;

/** `first` cuts the page short, for a list that shows only the latest. */
export async function listChanges(access: Access, query: HistoryQuery, first = PAGE_SIZE): Promise<Page<ChangeRow>> {
  const bound = (day: string | undefined, bound: "start" | "end"): SQL | undefined => {
    const instant = day && parseInstant(day, bound, access.settings.timeZone);
    return instant ? sql`c.at ${bound === "start" ? sql`>=` : sql`<`} ${instantOf(instant)}` : undefined;
  };
  const from = sql`from change c where ${allOf([
    changeIsVisible(access),
    query.door && sql`c.door = ${query.door}`,
    bound(query.from, "start"),
    bound(query.to, "end"),
    query.person && concernsPerson(access, query.person, query.group),
    query.group &&
      sql`c.id in (select gc.change_id from group_change gc join grp g on g.id = gc.group_id where g.id = ${query.group} and ${mayOnGroup(access, "read")})`,
  ])}`;
  const page = await pageOf<Head>(from, query.page, (window) =>
    heads(access, sql`select c.* ${from} order by c.number desc ${window}`, query.group),
  );
  page.rows.splice(first);
  const [changes, particulars, shares] = await Promise.all([
    worded(access, page.rows, !!query.group, PLANNED_IN_LIST),
    particularsOf(access, page.rows, query.group),
    query.person ? sharesOf(access, query.person, page.rows, query.group) : undefined,
  ]);
  const told = changes.map((change, index) => {
    const id = page.rows[index]?.id ?? 0;
    const lines = particulars.get(id);
    return lines ? { ...change, particulars: lines } : { ...change, share: shares?.get(id) };
  });
  return { ...page, rows: told };
}

/** With the id that its rows refer to it by. */
export async function findChange(
  access: Access,
  number: number,
): Promise<{ change: ChangeRow; rowId: number } | undefined> {
  const found = await rows<Head>(
    db(),
    heads(access, sql`select c.* from change c where c.number = ${number} and ${changeIsVisible(access)}`),
  );
  const [change] = await worded(access, found, false, PLANNED_ALONE);
  return change && found[0] && { change, rowId: found[0].id };
}

/** With `groupId`, only through their membership of that group. */
function concernsPerson(access: Access, id: number, groupId?: number): SQL {
  const record = sql`union all select change_id from edit where subject = 'person' and subject_id = any(${recordsOf(id)})
    union all select created_by from person where id = any(${recordsOf(id)})
                     union all select unnest(array[added_by, removed_by]) from access_grant where holder_id = any(${recordsOf(id)})`;
  return sql`c.actor_id = ${id} or c.id in (
    select unnest(array[m.added_by, m.removed_by]) from membership m join grp g on g.id = m.group_id
    where ${allOf([sql`m.member_id = any(${recordsOf(id)})`, groupId && sql`g.id = ${groupId}`, mayOnGroup(access, "read")])}
    ${access.sysadmin && !groupId ? record : sql``})`;
}
