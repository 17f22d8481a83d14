import { sql } from "drizzle-orm";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { inTransaction } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import { parseInstant, showBound } from "@/lib/base/dates";
import { listsBy } from "@/lib/base/maps";
import { Terms } from "@/lib/model/fields/membership";
import { OBSTACLES } from "@/lib/model/inbox";
import type { Intent, Item } from "@/lib/model/intents/intent";
import type { Reason } from "@/lib/model/problems";
import { Refusal, reason } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import type { RunOptions } from "@/lib/write/report";
import type { Outcome } from "@/lib/write/submit";
import { submit } from "@/lib/write/submit";
import { checkReason } from "./ask";
import type { RequestRow } from "./list";
import { findRequests } from "./list";
import { tellAskers } from "./mail";
import { lockRequests, settle } from "./settle";

/** A term that is left out follows the group's default length. An end of null is none. */
export const Approval = Terms.pick({ role: true, ends: true });
export type Approval = z.infer<typeof Approval>;

export const RequestIds = z.array(Id).min(1).max(1000);

/** Why the reader cannot decide it at all. */
function barTo({ isOwn, status, mayDecide, obstacle, group }: RequestRow): Reason | undefined {
  if (isOwn) return reason("forbidden.ownRequest", {});
  if (status !== "pending") return reason("request.settled", { status });
  if (mayDecide || obstacle === "groupDeleted") return undefined;
  return reason("forbidden.group", { group: group.name, right: "lead" });
}

/**
 * Plans the requests afresh, with the approver's rights, as one change. With `skipInvalid`, those that cannot be
 * granted stay pending.
 */
export function approve(access: Access, ids: number[], approval: Approval, run: RunOptions): Promise<Outcome> {
  let requests: RequestRow[] = [];
  return submit(access.actor, {
    ...run,
    async items(tx, current) {
      if (!run.dryRun) await lockRequests(tx, ids);
      requests = await findRequests({ ...current, reader: tx }, [...new Set(ids)]);
      const names = await newcomersNames(tx, ids);
      return requests.map((row): Item => {
        const { obstacle, group } = row;
        const fault =
          barTo(row) ??
          (obstacle ? reason("request.impossible", { obstacle, group: group.name }) : misfit(current, row, approval));
        if (fault && requests.length === 1) throw new Refusal(fault);
        return fault
          ? { intents: [], fault: { ...fault, message: `${row.person.name}: ${fault.message}` } }
          : { intents: intentsOf(row, approval, names.get(row.id)) };
      });
    },
    async beforeCommit(tx, { rowId, subjects }) {
      const granted = requests.flatMap((row, item) => (subjects[item] ? { ...row, memberId: subjects[item] } : []));
      const grantedIds = granted.map(({ id }) => id);
      const memberIds = ints(granted.map(({ memberId }) => memberId));
      await settle(tx, grantedIds, { status: "approved", decidedBy: access.actor.personId, changeId: rowId });
      // A newcomer's details are now on their own record, where they can be edited and erased.
      await tx.execute(sql`update request q set person_id = k.member_id, email = null, email_key = null, first_name = null, last_name = null
        from unnest(${ints(grantedIds)}, ${memberIds}) k(id, member_id) where q.id = k.id and q.person_id is null`);
      await tellAskers(tx, grantedIds);
    },
  });
}

/** Terms that would make an approval into something other than what was asked for. */
function misfit(
  { settings: { timeZone } }: Access,
  { kind, endsAt }: RequestRow,
  { role, ends }: Approval,
): Reason | undefined {
  if (kind === "leave")
    return role || ends !== undefined
      ? reason("input.invalid", { reason: "A request to leave takes no role and no end date." })
      : undefined;
  const end = ends && parseInstant(ends, "end", timeZone);
  if (end && end <= new Date().toISOString())
    return reason("input.invalid", { reason: "That last day has passed." }, "ends");
  if (end && kind === "renew" && endsAt && end <= endsAt)
    return reason(
      "input.invalid",
      { reason: `The membership runs until ${showBound(endsAt, "end", timeZone)} as it is. Choose a later day.` },
      "ends",
    );
  return undefined;
}

type Names = { firstName: string; lastName: string };

async function newcomersNames(tx: Reader, ids: number[]): Promise<Map<number, Names>> {
  const found = await rows<Names & { id: number }>(
    tx,
    sql`select id, first_name, last_name from request where id = any(${ints(ids)}) and person_id is null`,
  );
  return new Map(found.map(({ id, ...names }) => [id, names]));
}

/** The last intent is about the member. */
function intentsOf(
  { kind, groupId, personId, person, offeredEnd }: RequestRow,
  { role, ends }: Approval,
  names?: Names,
): Intent[] {
  const email = person.hint;
  // By asking, they have made themselves known to an approver who could not have searched for them.
  const pair = { group: { id: groupId }, member: personId ? { id: personId, found: true as const } : { email } };
  if (kind === "leave") return [{ type: "member.remove", ...pair }];

  const isPi = kind === "join" && role === "pi";
  const terms = { ...pair, role, ends: ends !== undefined ? ends : isPi ? null : offeredEnd, promote: true };
  if (kind === "renew") return [{ type: "member.update", ...terms }];
  const joining: Intent = { type: "member.add", ...terms };
  return personId ? [joining] : [{ type: "person.ensure", fields: { email, ...names } }, joining];
}

/** All of them or none. One that can no longer be granted is closed, with that for its answer. */
export async function decline(access: Access, ids: number[], words: string, dryRun = false): Promise<void> {
  requireWritable(access);
  const answer = checkReason(words) || null;
  const decidedBy = access.actor.personId;
  await inTransaction(async (tx) => {
    await lockRequests(tx, ids);
    const requests = await findRequests({ ...access, reader: tx }, [...new Set(ids)]);
    const [bar] = requests.flatMap((row) => barTo(row) ?? []);
    if (bar) throw new Refusal(bar);
    if (dryRun) return;
    for (const [obstacle, some] of listsBy(requests, (row) => row.obstacle))
      await settle(
        tx,
        some.map(({ id }) => id),
        obstacle
          ? { status: "closed", decidedBy, answer: answer ?? OBSTACLES[obstacle] }
          : { status: "declined", decidedBy, answer },
      );
    await tellAskers(
      tx,
      requests.map(({ id }) => id),
    );
  });
}
