// Who was in which group, in what way, from when until when, and on whose word.

import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { batches, firstRow, ints, onlyRow, rows } from "@/db/sql";
import { type Access, recordsOf } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { folderRights, holdsEverywhere } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { parseInstant } from "@/lib/base/dates";
import { everBeneath } from "@/lib/graph/load-graph";
import { type Period, recordedIn } from "@/lib/graph/time";
import { reasonAt, type Tenure } from "@/lib/graph/timeline";
import { ROOT_ID } from "@/lib/model/folder";
import { loginOf, nameOf } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import { loadMakers, type Maker } from "@/lib/read/changes/makers";
import { readFolder } from "@/lib/read/folders/read";
import { beneath } from "@/lib/read/groups/group-sql";
import { findGroup } from "@/lib/read/groups/read";
import { givingsOf } from "@/lib/read/members/givers";
import { seenTimelines } from "@/lib/read/members/seen";
import { parseAt } from "@/lib/read/parse-at";
import { ERASABLE, LOGIN, NAME } from "@/lib/read/people/person-sql";
import { readPerson } from "@/lib/read/people/read";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { causeWords, deedOf, groupsIn } from "./cause";
import { confirmationsOf } from "./confirmations";
import type { Sentence } from "./sentence";

/** What is no id is taken for one that nothing has, lest the report be of everything. */
const Subject = z.coerce.number().pipe(Id).optional().catch(2147483647);

/** One of a group, a folder and a person; with none, the whole site. Without `from` it is at the one instant `to`, by default now. */
export const ReportQuery = z.object({
  group: Subject,
  folder: Subject,
  person: Subject,
  from: z.coerce.string().optional(),
  to: z.coerce.string().optional(),
});
export type ReportQuery = z.infer<typeof ReportQuery>;

/** One way in which a person was in a group. Its dates are its own, and may reach outside the period. */
export type ReportRow = Pick<Tenure, "role" | "since" | "until"> & {
  reason: string | null;
  person: Named;
  group: Named;
  via: Named[];
  given?: Maker;
  /** The last review, by the end of the period, that kept them. */
  confirmed?: { by: Named; at: string };
  lost?: { how: Sentence; maker?: Maker };
};

export type AccessReport = {
  subject: Named;
  period: Period;
  madeAt: string;
  /** The reader may not see everything that is in its scope. */
  isPartial: boolean;
  /** By person. */
  batches: AsyncGenerator<ReportRow[]>;
};

export async function accessReport(access: Access, query: ReportQuery): Promise<AccessReport> {
  const { now } = await onlyRow<{ now: string }>(db(), sql`select now()`);
  const period = periodOf(access, query, now);
  const { subject, groupIds, isWhole } = await scopeOf(access, query);
  const veil = await veilFor(access, { otherTimes: true, about: query.person });
  return {
    subject,
    period,
    madeAt: now,
    isPartial: !isWhole || groupIds.some((id) => veil?.partial.has(id)),
    batches: rowsOf(access, groupIds, subject.type === "person" ? subject.id : null, period),
  };
}

function periodOf(access: Access, { from, to }: ReportQuery, now: string): Period {
  const end = parseAt(access, to) ?? now;
  const start = from
    ? (parseInstant(from, "start", access.settings.timeZone) ?? refuse("date.invalid", { value: from }, "from"))
    : end;
  return start <= end
    ? { from: start, to: end }
    : refuse("input.invalid", { reason: "The period ends before it starts." });
}

/** Groups that have since been deleted are among those of a folder or a person. */
async function scopeOf(
  access: Access,
  query: ReportQuery,
): Promise<{ subject: Named; groupIds: number[]; isWhole: boolean }> {
  if ([query.group, query.folder, query.person].filter(Boolean).length > 1)
    refuse("input.invalid", { reason: "A report is of one group, one folder or one person." });
  const gone = access.sysadmin && (await deletedNamed(query));
  if (gone && query.group) return { subject: gone, groupIds: [query.group], isWhole: true };
  if (query.group) {
    const { id, displayName, path } = await findGroup(access, { id: query.group }, "read");
    return { subject: { type: "group", id, name: displayName, hint: path }, groupIds: [id], isWhole: true };
  }
  const readable = await rows<{ id: number }>(
    db(),
    sql`select g.id from grp g where ${beneath(query.folder)} and ${mayOnGroup(access, "read")}`,
  );
  const groupIds = readable.map(({ id }) => id);
  if (gone) return { subject: gone, groupIds, isWhole: true };
  if (query.person) {
    const person = await readPerson(access, query.person);
    return {
      subject: { type: "person", id: person.id, name: nameOf(person), hint: loginOf(person) },
      groupIds,
      isWhole: holdsEverywhere(access, "read"),
    };
  }
  const { id, displayName, path, trail } = await readFolder(access, { id: query.folder ?? ROOT_ID });
  const isWhole = has(folderRights(access, [ROOT_ID, ...trail.map((crumb) => crumb.id)]), "read");
  return {
    subject: { type: "folder", id, name: id === ROOT_ID ? "All groups" : displayName, hint: path },
    groupIds,
    isWhole,
  };
}

/** A leaver is the usual subject of an audit. */
function deletedNamed({ person = 0, group = 0 }: ReportQuery): Promise<Named | undefined> {
  return firstRow<Named>(
    db(),
    sql`select 'person' as type, id, ${NAME} as name, ${LOGIN} as hint from person p where id = ${person} and ${ERASABLE}
        union all select 'group', id, display_name, path from grp where id = ${group} and deleted`,
  );
}

const PEOPLE_AT_ONCE = 1000;

async function* rowsOf(
  access: Access,
  groupIds: number[],
  personId: number | null,
  period: Period,
): AsyncGenerator<ReportRow[]> {
  const within = personId ? undefined : await everBeneath(db(), groupIds);
  const which = within
    ? sql`p.id in (select m.person_id from membership m where m.group_id = any(${ints(within)}) and ${recordedIn(period, "m")})`
    : sql`p.id = any(${recordsOf(personId ?? 0)})`;
  const people = await rows<{ id: number }>(
    db(),
    sql`select p.id from person p where ${which} order by p.sort_key, p.id`,
  );
  const wanted = new Set(groupIds);
  for (const some of batches(
    people.map(({ id }) => id),
    PEOPLE_AT_ONCE,
  )) {
    const timelines = await seenTimelines(access, some, wanted, within);
    const isInPeriod = ({ since, until }: Tenure): boolean =>
      since <= period.to && (until === null || until > period.from);
    yield await worded(
      access,
      timelines.map(({ tenures }) => tenures.filter(isInPeriod)),
      period.to,
    );
  }
}

async function worded(access: Access, byPerson: Tenure[][], at: string): Promise<ReportRow[]> {
  const all = byPerson.flat();
  const [givingOf, confirmations] = await Promise.all([givingsOf(all), confirmationsOf(all, at)]);
  const [names, makerOf] = await Promise.all([
    loadNames(
      access,
      all
        .flatMap(({ personId, groupId, via, lost }) => [personId, groupId, ...via, ...(lost ? groupsIn(lost) : [])])
        .concat([...confirmations.values()].map(({ byId }) => byId)),
    ),
    loadMakers(
      access,
      all.flatMap((tenure) => [givingOf(tenure), ...(tenure.lost ? [deedOf(tenure.lost)] : [])]),
    ),
  ]);
  const rowOf = (tenure: Tenure): ReportRow => {
    const { personId, groupId, via, role, since, until, freed, lost } = tenure;
    const given = makerOf(givingOf(tenure));
    const confirmation = confirmations.get(tenure);
    return {
      person: names.member(personId),
      group: names.member(groupId),
      via: via.map(names.member),
      role,
      since,
      until,
      given,
      confirmed: confirmation && { by: names.member(confirmation.byId), at: confirmation.at },
      reason: given && !freed ? reasonAt(tenure, at) : null,
      lost: lost ? { how: causeWords(lost, names), maker: makerOf(deedOf(lost)) } : undefined,
    };
  };
  return byPerson.flatMap((tenures) => tenures.map(rowOf).sort((a, b) => inOrder.compare(a.group.hint, b.group.hint)));
}

const inOrder = new Intl.Collator("en", { numeric: true });
