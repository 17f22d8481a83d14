// What the member editor asks for, as items of a change.

import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { mapItems } from "@/lib/base/pacing";
import { showNumber } from "@/lib/base/words";
import { addressesIn, loginFields, splitName } from "@/lib/model/addresses";
import { Terms } from "@/lib/model/fields/membership";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import { Id, type MemberRef } from "@/lib/model/refs";
import { MemberQuery, matchingMembers } from "@/lib/read/members/list";
import { peopleCalled } from "@/lib/read/query/people";
import { peopleNamed } from "@/lib/read/search/namesakes";
import { nearMisses } from "./near-misses";
import type { RunOptions } from "./report";
import { type Outcome, submit } from "./submit";

export const Paste = z.object({ groupId: Id, text: z.string(), terms: Terms });
export type Paste = z.infer<typeof Paste>;

const MOST_PASTED = 50_000;

/** A preview also warns of new addresses that look like slips. */
export async function addPasted(access: Access, paste: Paste, run: RunOptions): Promise<Outcome> {
  const items = await pastedItems(access, paste);
  const outcome = await submit(access.actor, { ...run, items });
  if (!run.dryRun || !outcome.plan) return outcome;
  return { ...outcome, problems: [...outcome.problems, ...(await nearMisses(outcome.plan, items))] };
}

/**
 * An address that nobody has makes a new person. Anything else may be a slip, so it must be a username already, or the
 * whole name of just one person.
 */
async function pastedItems(access: Access, { groupId, text, terms }: Paste): Promise<Item[]> {
  const addresses = await mapItems(addressesIn(text), (address, index) =>
    index < MOST_PASTED
      ? address
      : refuse("file.tooLarge", {
          reason: `The list is past the limit of ${showNumber(MOST_PASTED)} people. Import it as a file.`,
        }),
  );
  if (addresses.length === 0) refuse("value.missing", { label: "name or address" });
  const words = addresses.flatMap(({ login }) => (login.includes("@") ? [] : [login]));
  const [byLogin, byName] = await Promise.all([peopleCalled(access, words), peopleNamed(access, words)]);
  const adding = (member: MemberRef): Intent => ({
    type: "member.add",
    group: { id: groupId },
    member,
    ...terms,
    promote: true,
  });
  return mapItems(addresses, ({ login, name }): Item => {
    const [namesake, another] = (!byLogin.has(login) && byName.get(login)) || [];
    if (another) return { intents: [], fault: reason("person.namesakes", { name: login }, "member") };
    if (namesake) return { intents: [adding({ id: namesake })] };
    const member = login.includes("@") ? loginFields(login) : { username: login };
    if (!("email" in member)) return { intents: [adding(member)] };
    return {
      intents: [{ type: "person.ensure", fields: { ...member, ...(name && splitName(name)) } }, adding(member)],
    };
  });
}

export const Selection = z.object({
  groupId: Id,
  /** Chosen one by one, or all that a list shows on all its pages. */
  members: z.union([z.array(Id), MemberQuery]),
});
export type Selection = z.infer<typeof Selection>;

export const Bulk = Selection.extend({
  action: z.discriminatedUnion("type", [
    z.object({ type: z.literal("remove") }),
    z.object({ type: z.literal("update"), terms: Terms }),
    z.object({ type: z.literal("copy"), toGroupId: Id }),
  ]),
});
export type Bulk = z.infer<typeof Bulk>;

async function selectedIds(access: Access, { groupId, members }: Selection): Promise<number[]> {
  return Array.isArray(members) ? members : (await matchingMembers(access, groupId, members)).map(({ id }) => id);
}

export async function bulkItems(access: Access, { action, ...selection }: Bulk): Promise<Item[]> {
  const group = { id: action.type === "copy" ? action.toGroupId : selection.groupId };
  return (await selectedIds(access, selection)).map((id): Item => {
    const pair = { group, member: { id } };
    if (action.type === "update")
      return { intents: [{ type: "member.update", ...pair, ...action.terms, promote: true }] };
    return { intents: [{ type: action.type === "copy" ? "member.add" : "member.remove", ...pair }] };
  });
}
