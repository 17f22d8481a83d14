// What is wrong at a target, in the far side's own words.

import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, rows } from "@/db/sql";
import { asWarning, type Problem, type Reason, reason } from "@/lib/model/problems";
import { LOGIN } from "@/lib/read/people/person-sql";
import { IS_ABSENT } from "@/lib/read/targets";
import type { Target } from "./store";

const isFailing = (id: number): SQL => sql`target_id = ${id} and due_at is not null and error is not null`;

/** Someone who has no account there is not a failure. */
export const hasFailures = (id: number): SQL => sql`(exists (select from mirror where ${isFailing(id)})
  or exists (select from remote_account where ${isFailing(id)}) or exists (select from delivery where ${isFailing(id)})
  or exists (select from mirrored_member m where ${isFailing(id)} and not ${IS_ABSENT}))`;

export type TroubledPerson = { personId: number; login: string; error: string; isAbsent: boolean };

/** Those who have failed come before those who are absent. */
export const troubledPeople = (id: number): SQL => sql`
  select f.person_id, ${LOGIN} as login, min(f.error) as error, bool_and(f.is_absent) as is_absent
  from (select person_id, error, ${IS_ABSENT} as is_absent from mirrored_member m where ${isFailing(id)}
        union all select person_id, error, false from remote_account where ${isFailing(id)}) f
  join person p on p.id = f.person_id group by f.person_id, p.id`;

const asError = (why: Reason): Problem => ({ severity: "error", ...why });

/** At most so many of each sort. */
export async function problemsOf({ id }: Target, most: number): Promise<Problem[]> {
  const [progress, groups, people] = await Promise.all([
    firstRow<{ error: string | null }>(db(), sql`select error from target_progress where target_id = ${id}`),
    rows<{ group: string; name: string; error: string | null; isNamesake: boolean; strangers: number | null }>(
      db(),
      sql`select * from (
            select g.path as "group", m.name, m.is_namesake, case when m.is_wanted then cardinality(m.strangers) end as strangers,
                   coalesce(m.error, (select error from delivery where ${isFailing(id)} and group_id = m.group_id limit 1)) as error
            from mirror m join grp g on g.id = m.group_id where m.target_id = ${id}) m
          where error is not null or strangers > 0 order by strangers is null, 1 limit ${most}`,
    ),
    rows<TroubledPerson>(db(), sql`${troubledPeople(id)} order by is_absent, login limit ${most}`),
  ]);
  return [
    ...(progress?.error ? [asError(reason("connection.failed", { reason: progress.error }))] : []),
    ...groups.flatMap(({ group, name, error, isNamesake, strangers }) =>
      [
        strangers && reason("held.strangers", { group, removed: strangers }),
        error &&
          (isNamesake
            ? reason("target.namesake", { group, name })
            : reason("target.groupFailed", { group, reason: error })),
      ].flatMap((why) => (why ? asError(why) : [])),
    ),
    ...people.map(({ login: person, error, isAbsent }) =>
      isAbsent
        ? asWarning(reason("target.personAbsent", { person }))
        : asError(reason("target.personFailed", { person, reason: error })),
    ),
  ];
}
