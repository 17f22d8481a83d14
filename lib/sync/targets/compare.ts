// The comparison in full, which finds what has been changed there by other hands.

import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { batches, firstRow, ints, onlyRow, rows, texts } from "@/db/sql";
import { type Guards, groupLosesTooMany, tooManyGo } from "@/lib/model/source";
import { forgetAccounts, loadAccounts, someoneOf } from "./accounts";
import { forgetGroup, setMirror } from "./groups";
import type { FarSide } from "./kind";
import { isRejected, orRejection, type Push } from "./push";
import { failedWith } from "./store";

/** Members of a group there whom Muster never put in it. `isDoubtful` if one may be someone whose account could not be told. */
export type Strangers = { ids: string[]; size: number; wanted: number; isDoubtful: boolean };

/** Those that wait for a yes, by the guard that sources have. `memberships` is how many the target should have in all. */
export function heldAmong<Some extends Strangers>(guards: Guards, all: Some[], memberships: number): Some[] {
  const total = all.reduce((sum, { ids }) => sum + ids.length, 0);
  if (tooManyGo(guards, total, memberships + total)) return all;
  return all.filter(
    ({ ids, size, wanted, isDoubtful }) => isDoubtful || wanted === 0 || groupLosesTooMany(guards, ids.length, size),
  );
}

/** `all` lets every held removal through, and a group only those of its own that were waiting. */
export type Approval = "all" | { groupId: number };

export class Comparison {
  private readonly found: (Strangers & { groupId: number; remoteId: string; shown: string[] | null })[] = [];
  /** Those that have been read, and are not yet marked as compared. */
  private readonly read = new Set<number>();

  constructor(
    private readonly push: Push,
    private readonly approval: Approval | undefined,
  ) {}

  /** Marks as due the accounts that are gone, or that are Muster's and have been edited. */
  async accounts(far: FarSide): Promise<void> {
    const { push } = this;
    const known = await loadAccounts(
      push.target.id,
      sql`a.remote_id is not null and a.due_at is null and (a.is_made or a.let_go_at is null)`,
    );
    if (known.length === 0) return;
    push.subject = undefined;
    const checked = await orRejection(
      far.checkPeople(
        known.map((each) => ({
          id: each.remoteId ?? "",
          person: each.isMade ? someoneOf(each) : undefined,
          isActive: each.isWanted,
        })),
      ),
    );
    // The groups can still be compared, and an account that is gone then shows as a member who is missing.
    if (isRejected(checked)) return;
    await forgetAccounts(push, texts(checked.gone));
    await push.update(
      "remote_account",
      sql`sent = null, due_at = now()`,
      sql`is_made and remote_id = any(${texts(checked.differing)})`,
    );
  }

  /** Reads one group that is still to be compared, and marks as due whom it lacks. Says whether there was one. */
  async nextGroup(far: FarSide): Promise<boolean> {
    const { push } = this;
    const { id } = push.target;
    const group = await firstRow<{ groupId: number; remoteId: string; shown: string[] | null }>(
      db(),
      sql`select group_id, remote_id, strangers as shown from mirror where target_id = ${id} and compared_at is null and is_wanted
            and remote_id is not null and ${push.groupIsLeft} and group_id <> all(${ints(this.read)})
            and (due_at is null or remote_name is distinct from name) limit 1`,
    );
    if (!group) return false;
    const { groupId } = group;
    push.subject = { groupId };
    const there = await orRejection(far.membersOf(group.remoteId));
    this.read.add(groupId);
    if (!there) await forgetGroup(push, groupId);
    else if (isRejected(there)) await setMirror(push, groupId, failedWith(there.message));
    else {
      const members = await rows<{
        remoteId: string | null;
        isWanted: boolean;
        isSettled: boolean;
        isAbsent: boolean | null;
      }>(
        db(),
        sql`select a.remote_id, m.is_wanted, m.due_at is null as is_settled, a.is_absent from mirrored_member m
            left join remote_account a using (target_id, person_id) where m.target_id = ${id} and m.group_id = ${groupId}`,
      );
      const [present, ours] = [new Set(there), new Set(members.map(({ remoteId }) => remoteId))];
      const missing = members.flatMap(({ remoteId, isSettled }) =>
        isSettled && remoteId && !present.has(remoteId) ? remoteId : [],
      );
      if (missing.length > 0)
        await push.update(
          "mirrored_member",
          sql`due_at = now()`,
          sql`group_id = ${groupId} and person_id in (select person_id from remote_account where target_id = ${id} and remote_id = any(${texts(missing)}))`,
        );
      const ids = [...present].filter((each) => !ours.has(each));
      const wanted = members.filter(({ isWanted }) => isWanted);
      const isDoubtful = wanted.some(({ remoteId, isAbsent }) => !remoteId && !isAbsent);
      if (ids.length > 0) this.found.push({ ...group, ids, size: present.size, wanted: wanted.length, isDoubtful });
      else {
        await setMirror(push, groupId, sql`compared_at = now(), strangers = null`);
        this.read.delete(groupId);
      }
    }
    return true;
  }

  /** Once every group has been read, since the guard judges them together. Says whether there were any. */
  async removeStrangers(far: FarSide): Promise<boolean> {
    const { push, approval } = this;
    const all = this.found.splice(0);
    if (all.length === 0) return false;
    const { id, guards } = push.target;
    const { count } = await onlyRow<{ count: number }>(
      db(),
      sql`select count(*) from mirrored_member where target_id = ${id} and is_wanted`,
    );
    const held = new Set(approval === "all" ? [] : heldAmong(guards, all, count));
    for (const group of all) {
      const { groupId } = group;
      const approved = new Set(approval !== "all" && approval?.groupId === groupId ? group.shown : []);
      // Someone may have joined in Muster since the group was read.
      const joined = await rows<{ remoteId: string }>(
        db(),
        sql`select a.remote_id from remote_account a join mirrored_member m using (target_id, person_id)
            where a.target_id = ${id} and a.remote_id = any(${texts(group.ids)}) and m.group_id = ${groupId}`,
      );
      const ours = new Set(joined.map(({ remoteId }) => remoteId));
      const ids = group.ids.filter((each) => !ours.has(each));
      const staying = held.has(group) ? ids.filter((each) => !approved.has(each)) : [];
      const going = held.has(group) ? ids.filter((each) => approved.has(each)) : ids;
      push.subject = { groupId };
      const remove = async (): Promise<void> => {
        for (const some of batches(going, far.membersAtOnce)) {
          await far.changeMembers(group.remoteId, "remove", some);
          push.summary.membersRemoved += some.length;
        }
      };
      const failure = await orRejection(remove());
      await setMirror(
        push,
        groupId,
        failure ? failedWith(failure.message) : sql`compared_at = now(), strangers = nullif(${texts(staying)}, '{}')`,
      );
    }
    return true;
  }
}
