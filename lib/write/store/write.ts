import { sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { groupChange } from "@/db/schema/changes";
import { grant as grantTable } from "@/db/schema/grants";
import { instantOf, ints, json, onlyRow, texts } from "@/db/sql";
import { isLeader } from "@/lib/access/policy";
import type { Effects, GrantEffect } from "@/lib/model/effects";
import { personAction } from "@/lib/model/effects";
import type { Summary } from "@/lib/model/summary";
import { isByRule } from "@/lib/write/follow-rules";
import type { Plan } from "@/lib/write/plan";
import { tallyByGroup } from "@/lib/write/tally";
import { insertAll } from "./bulk";
import { closed, NOT_YET, type OpenChange, opened } from "./open-change";
import { settlePosix } from "./posix/settle";
import { writeBorrowings } from "./write-borrowings";
import { writeMemberships } from "./write-memberships";
import { forgetSmallPlans, writeAttributes, writeFolders, writeGroups, writePeople } from "./write-records";

export type ChangeNote = { summary: Summary; source?: string; undoes?: { number: number; inPart: boolean } };

/** Writes the plan's effects and records them as one change. `onProgress` hears how many memberships are written. */
export async function writeChange(
  tx: Transaction,
  plan: Plan,
  note: ChangeNote,
  onProgress?: (done: number) => void,
): Promise<OpenChange> {
  const { draft, effects } = plan;
  const { actor } = draft.access;
  const real = await allocateIds(tx, effects);
  const merged = effects.people.find((effect) => personAction(effect) === "merged");
  const restored = effects.people.find((effect) => personAction(effect) === "restored");
  const personId = (merged ?? restored ?? effects.people[0])?.after.id;
  // A merge appoints nobody: it moves what was there.
  const byLeader = isLeader(draft.access) && !merged;
  const folderId =
    effects.folders[0]?.after.id ?? effects.grants.find(({ grant }) => grant.on === "folder")?.grant.targetId;
  // The id is taken now, with every lock held, so that the changes to any one row have their ids in order.
  const { id } = await onlyRow<{ id: number }>(
    tx,
    sql`insert into change (at, actor_id, caller_id, door, source, source_id, undo_of, in_part, summary, person_id, folder_id, by_leader, offboarded)
        values (${instantOf(NOT_YET)}, ${actor.personId}, ${actor.callerId ?? null}, ${actor.door},
                ${actor.source?.name ?? note.source ?? null}, ${actor.source?.id ?? null}, (select id from change where number = ${note.undoes?.number ?? null}),
                ${!!note.undoes?.inPart}, ${json(note.summary)},
                ${personId ? real(personId) : null}, ${folderId ? real(folderId) : null}, ${byLeader},
                nullif(${ints([...draft.offboarded.keys()].map(real))}, '{}'))
        returning id`,
  );
  const change: OpenChange = { tx, changeId: id, real };
  await writeAttributes(change, effects.attributes);
  await writeFolders(change, draft, effects.folders);
  await writePeople(change, draft, effects.people);
  await writeGroups(change, draft, effects.groups);
  await forgetSmallPlans(change, effects.members.length + effects.groups.length);
  await writeMemberships(change, plan, onProgress);
  await writeGrants(change, effects.grants);
  await writeBorrowings(change, draft, effects);

  const tallies = [...tallyByGroup(effects, draft.now)];
  await insertAll(tx, groupChange, tallies, ([groupId, tally]) => ({
    groupId: real(groupId),
    changeId: id,
    ...tally,
    memberId: tally.memberId && real(tally.memberId),
    byRule: !!tally.memberId && isByRule(draft, groupId),
  }));
  const touched = tallies.flatMap(([groupId, { action }]) => (action ? [] : [groupId]));
  if (touched.length > 0) await tx.execute(sql`update grp set changed_by = ${id} where id = any(${ints(touched)})`);
  await settlePosix(change, plan, note.undoes?.number);
  return change;
}

async function allocateIds(tx: Transaction, effects: Effects): Promise<OpenChange["real"]> {
  const lasting = new Map<number, number>();
  const allocate = async (sequence: string, records: { after: { id: number } }[]): Promise<void> => {
    // In the order of creation.
    const planned = records.flatMap(({ after }) => (after.id < 0 ? [after.id] : [])).sort((a, b) => b - a);
    if (planned.length === 0) return;
    const { ids } = await onlyRow<{ ids: number[] }>(
      tx,
      sql`select array(select nextval(${sequence}::regclass)::int from generate_series(1, ${planned.length}::int)) as ids`,
    );
    for (const [index, id] of planned.entries()) lasting.set(id, ids[index] ?? id);
  };
  await allocate("folder_id", effects.folders);
  await allocate("principal_id", [...effects.people, ...effects.groups, ...effects.attributes]);
  return (id) => (id < 0 ? (lasting.get(id) ?? 0) : id);
}

async function writeGrants(change: OpenChange, effects: GrantEffect[]): Promise<void> {
  const { tx, real } = change;
  for (const on of ["group", "folder"] as const) {
    const taken = effects.flatMap(({ grant, held }) => (!held && grant.on === on ? [grant] : []));
    if (taken.length === 0) continue;
    await tx.execute(sql`
      update access_grant a set ${closed(change)}
      from unnest(${ints(taken.map((one) => one.targetId))}, ${ints(taken.map((one) => one.holderId))},
                  ${texts(taken.map((one) => one.privilege))}) r(target_id, holder_id, privilege)
      where a.${sql.raw(on)}_id = r.target_id and a.holder_id = r.holder_id and a.privilege = r.privilege and a.removed_by is null`);
  }
  await insertAll(
    tx,
    grantTable,
    effects.filter(({ held }) => held),
    ({ grant }) => ({
      groupId: grant.on === "group" ? real(grant.targetId) : null,
      folderId: grant.on === "folder" ? real(grant.targetId) : null,
      holderId: real(grant.holderId),
      privilege: grant.privilege,
      ...opened(change),
    }),
  );
}
