// What the member editor asks for, as items of a change.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import type { Intent, Item } from "@/lib/changes/intents";
import { refuse } from "@/lib/changes/problems";
import { Id } from "@/lib/changes/refs";
import { loginFields, parseAddressList, splitName } from "@/lib/people/addresses";
import { Terms } from "./intents";
import { MemberQuery, matchingMembers } from "./list";

export const Paste = z.object({ groupId: Id, text: z.string(), terms: Terms });
export type Paste = z.infer<typeof Paste>;

/** An address that nobody has makes a new person. A bare word must be a username already, since it may be a slip. */
export function pastedItems({ groupId, text, terms }: Paste): Item[] {
  const addresses = parseAddressList(text);
  if (addresses.length === 0) refuse("value.missing", { label: "name or address" });
  return addresses.map(({ login, name }) => {
    const member = login.includes("@") ? loginFields(login) : { username: login };
    const add: Intent = { type: "member.add", group: { id: groupId }, member, ...terms, promote: true };
    return {
      intents:
        "email" in member
          ? [{ type: "person.ensure", fields: { ...member, ...(name && splitName(name)) } }, add]
          : [add],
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
