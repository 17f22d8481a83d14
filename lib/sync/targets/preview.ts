// What a run would do. It reads the far side, and writes nothing there or here.

import { sql } from "drizzle-orm";
import { db, inSnapshot } from "@/db/connection";
import { batches, ints, rows } from "@/db/sql";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import { loginOf } from "@/lib/model/person";
import { asWarning, type Problem, type Reason, reason, reasonOf } from "@/lib/model/problems";
import { emptySummary, type Summary } from "@/lib/model/summary";
import { openConnection } from "@/lib/sync/connection";
import { type Account, isOutdated, loadAccounts, someoneOf } from "./accounts";
import { heldAmong, type Strangers } from "./compare";
import { holderOf, mayTakeOver, SOME_GROUP } from "./groups";
import type { FarSide, SomeGroup } from "./kind";
import { isRejected, isThrottled, orRejection } from "./push";
import { scopeOf } from "./scope";
import { kindOf, type Target } from "./store";

const PREVIEW_MS = 10 * 60_000;

/** `strangers` are those there whom Muster never put in it. They are among `removed` unless it `isHeld`. */
export type PlannedGroup = {
  groupId: number;
  path: string;
  name: string;
  action: "create" | "adopt" | "rename" | "namesake" | "empty" | null;
  added: number;
  removed: number;
  strangers: number;
  isHeld: boolean;
};

export type TargetPlan = { summary: Summary; groups: PlannedGroup[]; problems: Problem[] };

/** `wanted` are its members here, and `sent` those whom the far side has, or may have, been given. */
type Known = SomeGroup & {
  groupId: number;
  path: string;
  isWanted: boolean;
  remoteId: string | null;
  remoteName: string | null;
  wanted: number[];
  sent: number[];
  settled: number[];
};

/** `stateOf` is the id under which to look for what is known of the far side, which is none once that is another. */
function loadKnown(target: Target, stateOf: number): Promise<Known[]> {
  return inSnapshot(
    async (tx) => {
      const mine = sql`from mirrored_member r where r.target_id = ${stateOf} and r.group_id = g.id`;
      const groups = await rows<Omit<Known, "wanted">>(
        tx,
        sql`select group_id, coalesce(s.name, m.name) as name, s.name is not null as is_wanted, m.remote_id, m.remote_name, ${SOME_GROUP},
                   array(select person_id ${mine}) as sent, array(select person_id ${mine} and is_wanted = (due_at is null)) as settled
            from (${scopeOf(target)}) s full join (select * from mirror where target_id = ${stateOf}) m using (group_id)
            join grp g on g.id = group_id order by g.path_key`,
      );
      const members = new Map<number, number[]>();
      for (const some of batches(
        groups.flatMap(({ groupId, isWanted }) => (isWanted ? groupId : [])),
        2000,
      )) {
        const query = sql`select group_id, json_agg(person_id) as ids from (${await effectiveMembersSql(tx, some)}) e group by 1`;
        for (const { groupId, ids } of await rows<{ groupId: number; ids: number[] }>(tx, query))
          members.set(groupId, ids);
      }
      return groups.map((group) => ({ ...group, wanted: members.get(group.groupId) ?? [] }));
    },
    { long: true },
  );
}

const countLacking = <T>(some: T[], among: Set<T>): number => some.filter((each) => !among.has(each)).length;

export async function previewOf(target: Target, force = false): Promise<TargetPlan> {
  const [same] = await rows(
    db(),
    sql`select 1 from target_progress where target_id = ${target.id} and place = ${target.place}`,
  );
  const stateOf = same ? target.id : 0;
  const [kind, known] = [kindOf(target), await loadKnown(target, stateOf)];
  const plan: TargetPlan = { summary: emptySummary(), groups: [], problems: [] };
  try {
    if ("open" in kind)
      await kind.open(openConnection(target, PREVIEW_MS), (far) =>
        planMirror({ ...target, id: stateOf }, far, known, plan, force),
      );
    else
      for (const { wanted, settled, ...group } of known)
        plan.groups.push({
          ...blank(group),
          added: countLacking(wanted, new Set(settled)),
          removed: countLacking(settled, new Set(wanted)),
        });
  } catch (error) {
    const why =
      isThrottled(error) || isRejected(error)
        ? reason("connection.failed", { reason: error.message })
        : reasonOf(error);
    if (!why) throw error;
    return { summary: emptySummary(), groups: [], problems: [{ severity: "error", ...why }] };
  }
  const groups = plan.groups.filter(
    ({ action, added, removed, strangers }) => (action && action !== "empty") || added + removed + strangers > 0,
  );
  for (const { action, added, removed } of groups) {
    plan.summary.membersAdded += added;
    plan.summary.membersRemoved += removed;
    if (action === "create") plan.summary.groupsCreated++;
    if (action === "rename") plan.summary.groupsChanged++;
  }
  return { ...plan, groups };
}

const blank = ({
  groupId,
  path,
  name,
  isWanted,
}: Pick<Known, "groupId" | "path" | "name" | "isWanted">): PlannedGroup => ({
  ...{ groupId, path, name, added: 0, removed: 0, strangers: 0, isHeld: false },
  action: isWanted ? null : "empty",
});

/** By person: their account's id, a stand-in for one that is to be made, or null where it cannot be told whether they have one. */
async function planAccounts(
  target: Target,
  far: FarSide,
  known: Known[],
  { summary, problems }: TargetPlan,
): Promise<Map<number, string | null>> {
  const wanted = new Set(known.flatMap((group) => group.wanted));
  const accounts = (
    await loadAccounts(
      target.id,
      sql`p.id in (select unnest(${ints(wanted)}) union select person_id from remote_account where target_id = ${target.id})`,
    )
  ).map((account): Account => ({ ...account, isWanted: wanted.has(account.personId) }));
  summary.peopleChanged = accounts.filter(isOutdated).length;
  const ids = new Map<number, string | null>(
    accounts.flatMap(({ personId, remoteId }) => (remoteId ? [[personId, remoteId]] : [])),
  );
  const unknown = accounts.filter(({ remoteId, isWanted }) => isWanted && !remoteId);
  const answers = unknown.length > 0 ? await far.findPeople(unknown.map(someoneOf)) : [];
  for (const [index, account] of unknown.entries()) {
    const [found, person] = [answers[index], loginOf(account)];
    if (isRejected(found))
      problems.push({ severity: "error", ...reason("target.personFailed", { person, reason: found.message }) });
    if (found) ids.set(account.personId, isRejected(found) ? null : found.id);
    else if (far.accounts) {
      ids.set(account.personId, `\0${account.personId}`);
      summary.peopleCreated++;
    } else problems.push(asWarning(reason("target.personAbsent", { person })));
  }
  return ids;
}

async function planMirror(
  target: Target,
  far: FarSide,
  known: Known[],
  plan: TargetPlan,
  force: boolean,
): Promise<void> {
  const accounts = await planAccounts(target, far, known, plan);
  const idsOf = (people: number[]): string[] => people.flatMap((id) => accounts.get(id) ?? []);
  const fault = (why: Reason): unknown => plan.problems.unshift({ severity: "error", ...why });
  const strangers = new Map<Strangers, PlannedGroup>();
  for (const group of known) {
    if (!group.isWanted && group.sent.length === 0) continue;
    const planned = blank(group);
    plan.groups.push(planned);
    const there = await orRejection(membersThere(target, far, group, planned));
    if (isRejected(there)) fault(reason("target.groupFailed", { group: group.path, reason: there.message }));
    else if (planned.action === "namesake") fault(reason("target.namesake", { group: group.path, name: group.name }));
    else {
      const [wanted, sent] = [new Set(idsOf(group.wanted)), new Set(idsOf(group.sent))];
      const ids = group.isWanted ? there.filter((id) => !wanted.has(id) && !sent.has(id)) : [];
      planned.added = countLacking([...wanted], new Set(there));
      planned.removed = there.filter((id) => sent.has(id) && !wanted.has(id)).length;
      const isDoubtful = group.wanted.some((id) => accounts.get(id) === null);
      if (ids.length > 0)
        strangers.set({ ids, size: there.length + planned.added, wanted: group.wanted.length, isDoubtful }, planned);
    }
  }
  const memberships = known.reduce((sum, { wanted }) => sum + wanted.length, 0);
  const held = new Set(force ? [] : heldAmong(target.guards, [...strangers.keys()], memberships));
  for (const [each, planned] of strangers) {
    Object.assign(planned, { strangers: each.ids.length, isHeld: held.has(each) });
    if (planned.isHeld) fault(reason("held.strangers", { group: planned.path, removed: planned.strangers }));
    else planned.removed += planned.strangers;
  }
}

/** Also says in `planned` what is to be done about the group itself. */
async function membersThere(target: Target, far: FarSide, group: Known, planned: PlannedGroup): Promise<string[]> {
  const there = group.remoteId ? await far.membersOf(group.remoteId) : undefined;
  if (!group.isWanted) return there ?? [];
  if (there && group.remoteName !== group.name) planned.action = "rename";
  if (there) return there;
  const found = await far.findGroup(group);
  planned.action = !found
    ? "create"
    : mayTakeOver({ target }, group.groupId, await holderOf({ target }, found.id))
      ? "adopt"
      : "namesake";
  return (found && planned.action === "adopt" && (await far.membersOf(found.id))) || [];
}
