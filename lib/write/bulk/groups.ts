// What the list of groups asks for, as a change.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import type { Intent } from "@/lib/model/intents/intent";
import { appointing } from "@/lib/model/intents/members";
import { Id } from "@/lib/model/refs";
import { GroupQuery, matchingGroups } from "@/lib/read/groups/list";
import { lookUpGroups } from "@/lib/read/query/groups";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";

export const GroupBulk = z.object({
  /** Chosen one by one, or all that the list shows on all its pages. */
  chosen: z.union([z.array(z.object({ id: Id })), GroupQuery]),
  action: z.discriminatedUnion("type", [
    z.object({ type: z.literal("delete") }),
    z.object({ type: z.literal("move"), folderId: Id }),
    z.object({ type: z.literal("appoint"), personId: Id }),
  ]),
});
export type GroupBulk = z.infer<typeof GroupBulk>;

export async function changeGroups(access: Access, { chosen, action }: GroupBulk, run: RunOptions): Promise<Outcome> {
  const ids = (Array.isArray(chosen) ? chosen : await matchingGroups(access, chosen)).map(({ id }) => id);
  const labs =
    action.type === "appoint" ? (await lookUpGroups(access, { ids })).all.filter(({ kind }) => kind === "lab") : [];
  const labIds = new Set(labs.map(({ id }) => id));
  const intentFor = (id: number): Intent => {
    if (action.type === "appoint") return appointing({ groupId: id, personId: action.personId, isLab: labIds.has(id) });
    return action.type === "move"
      ? { type: "group.update", group: { id }, fields: {}, folder: { id: action.folderId } }
      : { type: "group.delete", group: { id }, cutRules: true };
  };
  return submit(access.actor, { ...run, items: ids.map((id) => ({ intents: [intentFor(id)] })) });
}
