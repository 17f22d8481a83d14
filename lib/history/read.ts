import { type SQL, sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { describe, type Entry, type Line } from "@/lib/changes/describe";
import { refuse } from "@/lib/changes/problems";
import type { Page } from "@/lib/lists/page";
import { pageOf } from "@/lib/lists/page-sql";
import { type ChangeRow, findChange } from "./list";
import {
  memberEffectOf,
  type RecordedEdit,
  type RecordedGrant,
  type RecordedMember,
  recordedEdits,
  recordedGrants,
  recordedMembers,
} from "./recorded";
import { administersFolder, isOwnChange, seenGroupChanges } from "./visibility";

type Stored = { edit: RecordedEdit } | { member: RecordedMember } | { grant: RecordedGrant };

/** One change with a page of its rows, leaving out those that the reader may not see. */
export async function readChange(
  access: Access,
  id: number,
  page: number,
): Promise<{ change: ChangeRow; lines: Page<Line> }> {
  const change = (await findChange(access, id)) ?? refuse("change.notFound", { id });
  const unlessSysadmin = (condition: SQL): SQL => (access.sysadmin ? sql`true` : condition);
  const own = sql`exists (select from change c where c.id = ${id} and ${isOwnChange(access)})`;
  const seen = sql`(select gc.group_id from change c, lateral (${seenGroupChanges(access)}) gc where c.id = ${id})`;
  const administered = sql`(select g.id from grp g where g.id in ${seen} and (g.deleted or ${mayOnGroup(access, "admin")}))`;

  const from = sql`from (
    select case subject when 'folder' then 0 when 'group' then 1 else 2 end as rank, id as first, 0 as second,
           jsonb_build_object('edit', to_jsonb(e)) as entry
    from (${recordedEdits(id)}) e
    where ${unlessSysadmin(sql`case subject when 'group' then id in ${seen} when 'folder' then ${own} or ${administersFolder(access, sql`e.id`)} else ${own} end`)}
    union all
    select 3, group_id, member_id, jsonb_build_object('member', jsonb_build_object('groupId', group_id, 'memberId', member_id, 'isGroup', is_group,
      'oldRole', old_role, 'oldStartsAt', ${iso(sql`old_starts_at`)}, 'oldEndsAt', ${iso(sql`old_ends_at`)},
      'newRole', new_role, 'newStartsAt', ${iso(sql`new_starts_at`)}, 'newEndsAt', ${iso(sql`new_ends_at`)}))
    from (${recordedMembers(id)}) m
    where ${unlessSysadmin(sql`group_id in ${seen} and (not is_group or exists (select from grp g where g.id = m.member_id and (${mayOnGroup(access, "view")} or g.id in ${seen})))`)}
    union all
    select 4, target_id, holder_id, jsonb_build_object('grant', jsonb_build_object('on', "on", 'targetId', target_id, 'holderId', holder_id, 'privilege', privilege, 'held', held))
    from (${recordedGrants(id)}) a
    where ${unlessSysadmin(sql`case "on" when 'group' then target_id in ${administered} else ${administersFolder(access, sql`target_id`)} end`)}) recorded`;
  const found = await pageOf<{ entry: Stored }>(
    from,
    page,
    (window) => sql`select entry ${from} order by rank, first, second ${window}`,
  );
  return {
    change,
    lines: {
      ...found,
      rows: await describe(
        access,
        found.rows.map(({ entry }) => entryOf(entry)),
        change.at,
      ),
    },
  };
}

const iso = (column: SQL): SQL => sql`to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

function entryOf(stored: Stored): Entry {
  if ("edit" in stored) return stored.edit;
  if ("member" in stored) return memberEffectOf(stored.member);
  const { held, ...grant } = stored.grant;
  return { grant, held };
}
