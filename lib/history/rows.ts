// The rows of a change that one reader may see.
import { type SQL, sql } from "drizzle-orm";
import { allOf } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { administersFolder, isOwnChange, seenGroupChanges } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { matches } from "@/lib/base/page-sql";
import {
  memberEffectOf,
  type RecordedEdit,
  type RecordedGrant,
  type RecordedMember,
  recordedEdits,
  recordedGrants,
  recordedMembers,
} from "@/lib/read/changes/recorded";
import type { Entry } from "@/lib/write/describe";

/**
 * Only the rows that match a search, or that name the person or group with this id. `joinsNewcomers` leaves out the
 * creation of someone who was also added to a group, for a list that says both on one row. `brief` leaves out what
 * Muster filled in by itself, which otherwise a sysadmin is shown.
 */
type Narrowing = { q?: string; about?: number; joinsNewcomers?: boolean; brief?: boolean };

export type StoredEntry = { edit: RecordedEdit } | { member: RecordedMember } | { grant: RecordedGrant };

export function countRows(access: Access, id: number, narrowing: Narrowing): SQL {
  const counts = partsOf(access, id, narrowing).map(({ from }) => sql`(select count(*) ${from})`);
  return sql.join(counts, sql` + `);
}

/** A relation of `rank`, `place` and a `StoredEntry`, among which are the first `upTo` rows by `rank` and `place`. */
export function firstRows(access: Access, id: number | SQL, narrowing: Narrowing, upTo: number): SQL {
  // Each part is cut before its entries are made, which for a large import is most of the work.
  const heads = partsOf(access, id, narrowing).map(
    ({ from, order, entry }, rank) => sql`
      select ${rank}::int as rank, row_number() over (order by ${order}) as place, ${entry} as entry
      from (select * ${from} order by ${order} limit ${upTo}) r`,
  );
  return sql.join(heads, sql` union all `);
}

/** The edits, the memberships and the grants, each as rows `r`. */
export function partsOf(
  access: Access,
  id: number | SQL,
  { q = "", about, joinsNewcomers, brief }: Narrowing,
): { from: SQL; order: SQL; entry: SQL }[] {
  const own = sql`exists (select from change c where c.id = ${id} and ${isOwnChange(access)})`;
  const seen = sql`(select gc.group_id from change c, lateral (${seenGroupChanges(access)}) gc where c.id = ${id})`;
  const administered = sql`(select g.id from grp g where g.id in ${seen} and (g.deleted or ${mayOnGroup(access, "admin")}))`;
  const isShown = sql`(${mayOnGroup(access, "view")} or g.id in ${seen})`;

  // One sees one's own work on a group without seeing its members, but not the reasons that others gave.
  const told = (terms: SQL): SQL =>
    sql`case when ${terms} -> 'reason' is null or exists (select from grp g where g.id = m.group_id and ${mayOnGroup(access, "read")}) then ${terms} else ${terms} - 'reason' end`;
  const members = sql`select change_id, group_id, member_id, is_group, ${told(sql`before`)} as before, ${told(sql`after`)} as after from (${recordedMembers(id)}) m`;

  const matching = sql`(select id from person p where ${matches(sql`p.search`, q)}
                        union all select id from grp g where ${matches(sql`g.search`, q)} and ${isShown})`;
  // A group that the reader may not view is named in no row, however it is asked for.
  const subject = sql`(select ${about}::int where not exists (select from grp g where g.id = ${about} and not ${isShown}))`;
  /** `ids` are those of the row's people and groups. */
  const where = (allowed: SQL, ids: SQL[], folderId = sql`null::int`): SQL => {
    const anyIn = (set: SQL): SQL =>
      sql.join(
        ids.map((each) => sql`${each} in ${set}`),
        sql` or `,
      );
    return allOf([
      !access.sysadmin && allowed,
      about && anyIn(subject),
      q && sql`${anyIn(matching)} or ${folderId} in (select id from folder f where ${matches(sql`f.search`, q)})`,
    ]);
  };

  return [
    {
      from: sql`from (${recordedEdits(id, { withFilled: access.sysadmin && !brief })}) r where ${where(
        sql`case subject when 'group' then id in ${seen} when 'folder' then ${own} or ${administersFolder(access, sql`r.id`)} else ${own} end`,
        [sql`case when subject <> 'folder' then r.id end`],
        sql`case subject when 'folder' then r.id end`,
      )} and ${joinsNewcomers ? sql`not (subject = 'person' and before is null and r.id in (select member_id from membership where added_by = ${id}))` : sql`true`}`,
      order: sql`case subject when 'folder' then 0 when 'group' then 1 else 2 end, id`,
      entry: sql`jsonb_build_object('edit', to_jsonb(r))`,
    },
    {
      from: sql`from (${access.sysadmin ? recordedMembers(id) : members}) r where ${where(
        sql`group_id in ${seen} and (not is_group or exists (select from grp g where g.id = r.member_id and ${isShown}))`,
        [sql`group_id`, sql`member_id`],
      )}`,
      order: sql`group_id, member_id`,
      entry: sql`jsonb_build_object('member', jsonb_build_object('groupId', group_id, 'memberId', member_id, 'before', before, 'after', after))`,
    },
    {
      from: sql`from (${recordedGrants(id)}) r where ${where(
        sql`case "on" when 'group' then target_id in ${administered} else ${administersFolder(access, sql`target_id`)} end`,
        [sql`holder_id`, sql`case "on" when 'group' then target_id end`],
        sql`case "on" when 'folder' then target_id end`,
      )}`,
      order: sql`"on", target_id, holder_id, privilege`,
      entry: sql`jsonb_build_object('grant', jsonb_build_object('on', "on", 'targetId', target_id, 'holderId', holder_id, 'privilege', privilege, 'held', held))`,
    },
  ];
}

export function entryOf(stored: StoredEntry): Entry {
  if ("edit" in stored) return stored.edit;
  if ("member" in stored) return memberEffectOf(stored.member);
  const { held, ...grant } = stored.grant;
  return { grant, held };
}
