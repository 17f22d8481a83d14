import { type SQL, sql } from "drizzle-orm";
import type { z } from "zod";
import { db } from "@/db/connection";
import { allOf, instantOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { recordsOf } from "@/lib/access/access";
import { changeIsVisible } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { parseInstant } from "@/lib/base/dates";
import {
  ListQuery,
  OptionalChoice,
  OptionalDay,
  OptionalId,
  OptionalInstant,
  PAGE_SIZE,
  type Page,
} from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { DOOR_LABELS } from "@/lib/model/actor";
import { LARGE_CHANGE } from "@/lib/write/turns";
import type { ChangeRow, Head } from "./heads";
import { heads, worded } from "./heads";
import { particularsOf } from "./particulars";
import { sharesOf } from "./share";
import type { Part } from "./undo/part";

export const HistoryQuery = ListQuery.pick({ page: true }).extend({
  /** Changes that this person made, or that were made to them. */
  person: OptionalId,
  group: OptionalId,
  door: OptionalChoice(DOOR_LABELS),
  from: OptionalDay,
  to: OptionalDay,
  /** For a group's gains and losses through other groups: only those before this instant. */
  before: OptionalInstant,
});
export type HistoryQuery = z.infer<typeof HistoryQuery>;

// Undo is offered for a change of up to this many rows exactly when its plan would do something. A larger one takes too
// long to plan for a button, and is offered to whoever may edit all its groups; its preview has the last word.
const PLANNED_IN_LIST = 100;
const PLANNED_ALONE = LARGE_CHANGE;

function matching(access: Access, query: HistoryQuery): SQL {
  const bound = (day: string | undefined, bound: "start" | "end"): SQL | undefined => {
    const instant = day && parseInstant(day, bound, access.settings.timeZone);
    return instant ? sql`c.at ${bound === "start" ? sql`>=` : sql`<`} ${instantOf(instant)}` : undefined;
  };
  return sql`from change c where ${allOf([
    changeIsVisible(access),
    query.door && sql`c.door = ${query.door}`,
    bound(query.from, "start"),
    bound(query.to, "end"),
    query.person && concernsPerson(access, query.person, query.group),
    query.group &&
      sql`c.id in (select gc.change_id from group_change gc join grp g on g.id = gc.group_id where g.id = ${query.group} and ${mayOnGroup(access, "read")})`,
  ])}`;
}

/** `first` cuts the page short, for a list that shows only the latest. */
export async function listChanges(access: Access, query: HistoryQuery, first = PAGE_SIZE): Promise<Page<ChangeRow>> {
  const from = matching(access, query);
  const page = await pageOf<Head>(from, query.page, (window) =>
    heads(access, sql`select c.* ${from} order by c.number desc ${window}`, query.group),
  );
  return { ...page, rows: await told(access, query, page.rows.slice(0, first), PLANNED_IN_LIST) };
}

/** Every change that the query matches, on all its pages, the latest first. */
export function matchingChanges(access: Access, query: HistoryQuery): Promise<{ id: number }[]> {
  return rows(db(), sql`select c.id ${matching(access, query)} order by c.number desc`);
}

/** For changes from that list. They are not for undoing, so no undo is planned. */
export async function changeRows(access: Access, query: HistoryQuery, keys: { id: number }[]): Promise<ChangeRow[]> {
  const changes = sql`select c.* from change c where c.id = any(${ints(keys.map(({ id }) => id))})`;
  return told(access, query, await rows<Head>(db(), heads(access, changes, query.group)), -1);
}

async function told(
  access: Access,
  { person, group }: HistoryQuery,
  found: Head[],
  mostPlanned: number,
): Promise<ChangeRow[]> {
  const [particulars, shares, edited] = await Promise.all([
    particularsOf(access, found, group),
    person ? sharesOf(access, person, found, group) : undefined,
    person && access.sysadmin ? editsOf(person, found) : undefined,
  ]);
  const [ofPerson, ofGroup] = [{ groupId: group, memberId: person }, { groupId: group }];
  // A merge has no parts, and what was done to one person alone is all theirs.
  const partOf = ({ id, summary, otherGroups }: Head): Part | undefined => {
    if (summary.peopleMerged || summary.peopleRestored) return undefined;
    const people = summary.peopleChanged + summary.peopleDeleted;
    if (shares?.get(id)?.isPart || (edited?.has(id) && people > 1)) return ofPerson;
    return group && otherGroups + people > 0 ? ofGroup : undefined;
  };
  return (await worded(access, found, !!group, mostPlanned, partOf)).map((change, index) => {
    const id = found[index]?.id ?? 0;
    const lines = particulars.get(id);
    return lines ? { ...change, particulars: lines } : { ...change, share: shares?.get(id)?.sentence };
  });
}

async function editsOf(personId: number, changes: Head[]): Promise<Set<number>> {
  const found = await rows<{ changeId: number }>(
    db(),
    sql`select change_id from edit where subject = 'person' and subject_id = ${personId} and change_id = any(${ints(changes.map(({ id }) => id))})`,
  );
  return new Set(found.map(({ changeId }) => changeId));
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
