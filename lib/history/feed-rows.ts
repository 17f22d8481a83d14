// The rows of one change, a stretch at a time. Each stretch is found by its keys, so a late one costs what the first does.

import type { SQL } from "drizzle-orm";
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { seenGroupChanges } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { termsJson } from "@/lib/model/columns";
import type { MemberEffect } from "@/lib/model/effects";
import { memberEffectOf, type RecordedEdit, type RecordedMember } from "@/lib/read/changes/recorded";
import type { Stretch } from "@/lib/read/members/after";
import { LOGIN } from "@/lib/read/people/person-sql";
import { GRANT_WITH_NAMES, grantIsSeen, NAMED_GRANT, type NamedGrant } from "@/lib/read/rights/grants";
import type { FeedChange } from "./feed";
import { partsOf } from "./rows";

/** `place` orders them. `handle` is today's login, path or name. */
export type FeedRecord = RecordedEdit & { place: number; uuid: string; handle: string };

export function recordsAfter(access: Access, { rowId }: FeedChange, { after, limit }: Stretch): Promise<FeedRecord[]> {
  // Folders have ids of their own.
  const place = sql`r.id::float8 * 2 + (r.subject = 'folder')::int`;
  return rows(
    db(),
    sql`select r.*, coalesce(p.uuid, g.uuid, f.uuid, t.uuid) as uuid, coalesce(${LOGIN}, g.path, f.path, t.name) as handle
        from (select subject, id, before, after, ${place} as place ${partsOf(access, rowId, {})[0]?.from} and ${place} > ${after} order by 5 limit ${limit}) r
        left join person p on subject = 'person' and p.id = r.id left join grp g on subject = 'group' and g.id = r.id
        left join folder f on subject = 'folder' and f.id = r.id left join attribute t on subject = 'attribute' and t.id = r.id
        order by place`,
  );
}

/** `handle` is null for a group that the reader may not view. */
export type FeedMembership = MemberEffect & { group: string; uuid: string; handle: string | null };

export async function membershipsAfter(
  access: Access,
  { rowId }: FeedChange,
  [groupId, memberId]: [number, number],
  limit: number,
): Promise<FeedMembership[]> {
  // By the counts of each group, just enough groups to fill the stretch.
  const groups = await rows<{ groupId: number }>(
    db(),
    sql`select group_id from (
          select group_id, sum(size) over (order by group_id) - size as before from (
            select gc.group_id, case when gc.group_id > ${groupId} then added + changed + removed else 0 end as size
            from change c, lateral (${seenGroupChanges(access)}) gc
            where c.id = ${rowId} and gc.group_id >= ${groupId} and added + changed + removed > 0 order by 1 limit ${limit + 1}) next) counted
        where before < ${limit}`,
  );
  const touched = (which: SQL): SQL => sql`(
    select distinct member_id from membership where group_id = x.group_id and ${which}
      and member_id > case when x.group_id = ${groupId} then ${memberId} else 0 end order by 1 limit ${limit})`;
  const version = (alias: string, column: string): SQL =>
    sql`left join lateral (select * from (select * from membership where member_id = k.member_id and group_id = k.group_id offset 0) every
                           where ${sql.raw(column)} = ${rowId}) ${sql.raw(alias)} on true`;
  const found = await rows<RecordedMember & Omit<FeedMembership, keyof MemberEffect>>(
    db(),
    sql`select k.group_id, k.member_id, ${termsJson("o")} as before, ${termsJson("n")} as after, g.path as "group",
               coalesce(p.uuid, child.uuid) as uuid, coalesce(${LOGIN}, case when ${mayOnGroup(access, "view", "child")} then child.path end) as handle
        from (select x.group_id, member_id from unnest(${ints(groups.map((group) => group.groupId))}) x(group_id), lateral (
                ${touched(sql`removed_by is null and added_by = ${rowId}`)}
                union ${touched(sql`removed_by is not null and (added_by = ${rowId} or removed_by = ${rowId})`)}) members
              order by 1, 2 limit ${limit}) k
        ${version("o", "removed_by")} ${version("n", "added_by")}
        join grp g on g.id = k.group_id left join person p on p.id = k.member_id left join grp child on child.id = k.member_id order by 1, 2`,
  );
  return found.map((row) => ({ ...row, ...memberEffectOf(row) }));
}

export function grantsInAfter(
  access: Access,
  { rowId }: FeedChange,
  { after, limit }: Stretch,
): Promise<(NamedGrant & { id: number; held: boolean })[]> {
  return rows(
    db(),
    sql`select a.id, a.added_by = ${rowId} as held, ${NAMED_GRANT} from ${GRANT_WITH_NAMES}
        where (a.added_by = ${rowId} or a.removed_by = ${rowId}) and a.id > ${after} and ${grantIsSeen(access)} order by a.id limit ${limit}`,
  );
}
