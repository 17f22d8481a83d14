// Where groups and people are mirrored, as their own pages and the plans say it.

import { sql } from "drizzle-orm";
import { db, type Reader } from "@/db/connection";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import type { MirrorState } from "@/lib/model/target";

/** The member `m` has no account at a target that makes none. */
export const IS_ABSENT = sql`exists (select from remote_account a where (a.person_id, a.target_id) = (m.person_id, m.target_id) and a.is_absent)`;

/** One row of `state`, `error`, `waiting` and `absent`, for the mirror `r` of the target `t`, whose progress is `s`. */
export const MIRROR_STATUS = sql`
  select case when r.is_wanted and r.strangers is not null then 'held' when error is not null then 'failed'
              when waiting > 0 or r.due_at is not null or s.version is distinct from t.version
                or s.checked_to < (select max(number) from change) or s.next_date <= now() then 'behind' else 'inStep' end as state, *
  from (select coalesce(r.error, members.error, events.error, case when members.waiting + events.waiting > 0 or r.due_at is not null then s.error end) as error,
               members.waiting + events.waiting as waiting, members.absent
        from (select count(*) filter (where not is_absent) as waiting, count(*) filter (where is_absent) as absent, min(error) filter (where not is_absent) as error
              from (select error, error is not null and ${IS_ABSENT} as is_absent from mirrored_member m
                    where (m.target_id, m.group_id) = (r.target_id, r.group_id) and m.due_at is not null) due) members,
             (select coalesce(sum(cardinality(person_ids)), 0)::int as waiting, min(error) as error from delivery d
              where (d.target_id, d.group_id) = (r.target_id, r.group_id) and d.due_at is not null) events) found`;

export type Mirroring = { targetId: number; name: string; state: MirrorState; isPaused: boolean; absent: number };

/** For whoever may see the members. The far side's words are only on the target's own page. */
export function mirrorsOf(access: Access, groupId: number): Promise<Mirroring[]> {
  return rows<Mirroring>(
    db(),
    sql`select t.id as target_id, t.name, t.paused_by is not null as is_paused, case when r.group_id is null then 'behind' else status.state end as state, status.absent
        from grp g join folder f on f.id = g.folder_id join target t on t.folder_id = any(f.lineage) or g.id = any(t.group_ids)
        join target_progress s on s.target_id = t.id left join mirror r on r.target_id = t.id and r.group_id = g.id, lateral (${MIRROR_STATUS}) status
        where g.id = ${groupId} and g.kind <> 'entity' and ${mayOnGroup(access, "read")} order by t.id`,
  );
}

/** `letGoAt` is null while they are still in a group there, or their account is still to be deactivated. */
export type Hold = { targetId: number; name: string; isPaused: boolean; letGoAt: string | null; error: string | null };

/** Every target that has had the person, or any of those whom a change offboarded and who have not come back. */
export async function holdsOn(access: Access, who: { personId: number } | { changeId: number }): Promise<Hold[]> {
  requireSysadmin(access, "see where someone is mirrored");
  const people =
    "personId" in who
      ? sql`${who.personId}`
      : sql`select p.id from change c join person p on p.id = any(c.offboarded) where c.number = ${who.changeId} and not p.active`;
  const events = sql`from delivery d where d.target_id = t.id and a.person_id = any(d.person_ids)`;
  const members = sql`from mirrored_member m where m.person_id = a.person_id and m.target_id = t.id`;
  return rows<Hold>(
    db(),
    sql`select target_id, name, is_paused, case when bool_and(let_go_at is not null) then max(let_go_at) end as let_go_at,
               min(error) filter (where let_go_at is null) as error from (
          select t.id as target_id, t.name, t.paused_by is not null as is_paused,
                 case when a.let_go_at is not null and not exists (select ${members}) and not exists (select ${events} and d.due_at is not null)
                      then greatest(a.let_go_at, (select max(delivered_at) ${events})) end as let_go_at,
                 coalesce(a.error, (select min(error) ${members}), (select min(error) ${events} and d.due_at is not null), s.error) as error
          from remote_account a join target t on t.id = a.target_id join target_progress s on s.target_id = t.id
          where a.person_id in (${people}) and (a.remote_id is not null or a.creating is not null)) holds group by 1, 2, 3 order by 1`,
  );
}

/** `paths` are those that groups are about to have, and `personIds` those of people whose details are about to change. */
export type Reaching = { groupIds: number[]; paths: string[]; personIds: number[] };

/** The names of the targets that would hear of it, with those that are paused marked. */
export async function targetsReached(
  reader: Reader,
  access: Access,
  { groupIds, paths, personIds }: Reaching,
): Promise<string[]> {
  const found = await rows<{ name: string }>(
    reader,
    sql`select t.name || case when t.paused_by is null then '' else ' (paused)' end as name from target t left join folder top on top.id = t.folder_id
        where exists (select from grp g join folder f on f.id = g.folder_id where g.id = any(${ints(groupIds)})
                        and (t.folder_id = any(f.lineage) or g.id = any(t.group_ids)) and ${mayOnGroup(access, "read")})
           or exists (select from unnest(${texts(paths)}) new(path) where top.path_key = '' or starts_with(new.path, top.path_key || ':'))
           or (${access.sysadmin} and exists (select from remote_account a where a.target_id = t.id and a.is_made and a.person_id = any(${ints(personIds)})))
        order by t.id`,
  );
  return found.map(({ name }) => name);
}
