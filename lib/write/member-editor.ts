// What the member editor asks for, as items of a change.

import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Terms } from "@/lib/model/fields/membership";
import type { Item } from "@/lib/model/intents/intent";
import { Id } from "@/lib/model/refs";
import { MemberQuery, matchingMembers } from "@/lib/read/members/list";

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
