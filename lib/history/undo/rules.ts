import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { termsJson } from "@/lib/model/columns";
import { refuse } from "@/lib/model/problems";
import { memberEffectOf, type RecordedMember } from "@/lib/read/changes/recorded";
import type { Part } from "./part";
import type { PastChange } from "./read-change";

/**
 * Where the change gave a filter to a group that was kept by hand, the rule may have moved anyone since. So its undo
 * empties the group, and puts back all the members that the change found, in place of reversing its rows.
 */
export async function withMembersFound(tx: Reader, changeId: number, past: PastChange): Promise<PastChange> {
  const ids = new Set(
    past.edits.flatMap(({ id, before, editedSince }) =>
      before?.filter === null && !("deleted" in before) && !editedSince?.includes("filter") ? id : [],
    ),
  );
  if (ids.size === 0) return past;
  const found = await rows<RecordedMember>(
    tx,
    sql`select group_id, member_id, ${termsJson("m")} as before, null as after from membership m
        where group_id = any(${ints(ids)}) and added_by < ${changeId} and coalesce(removed_by >= ${changeId}, true) order by 1, 2`,
  );
  return {
    ...past,
    ruled: new Set([...past.ruled, ...ids]),
    members: [
      ...past.members.filter(({ groupId }) => !ids.has(groupId)),
      ...found.map((row) => ({ ...memberEffectOf(row), editedSince: past.since.offboarded.has(row.memberId) })),
    ],
  };
}

/** Refuses a part that is only a rule's doing. For whoever may not see the group's members, there is no such part. */
export async function requireNotByRule(
  tx: Reader,
  access: Access,
  chosen: PastChange,
  { groupId, memberId }: Part,
): Promise<void> {
  if (!groupId || !chosen.ruled.has(groupId) || (!memberId && chosen.edits.length + chosen.grants.length > 0)) return;
  if (await firstRow(tx, sql`select 1 from grp g where g.id = ${groupId} and ${mayOnGroup(access, "read")}`))
    refuse("undo.byRule", {});
}
