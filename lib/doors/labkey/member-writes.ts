import { z } from "zod";
import { listOf, Whole } from "@/lib/base/lenient";
import { refusalsByItem } from "@/lib/files/http/exchange";
import type { Item } from "@/lib/model/intents/intent";
import { peopleById } from "@/lib/read/query/people";
import { type Outcome, requireApplied, submit } from "@/lib/write/submit";
import { bindLarge, type Call } from "./call";
import { badArgument, invalidFields } from "./failures";
import { notHere } from "./group-writes";
import { groupById, groupsById, isOwnedBy, type LabkeyGroup } from "./groups";
import { isMembersOwn, memberMessage, objectionsTo, requireEditable } from "./membership";

const Params = z.object({ groupId: Whole, principalIds: listOf(Whole.pipe(z.int())) });

type Edit = {
  target: LabkeyGroup;
  /** Those before the first that names nobody. They are applied even though the request then fails. */
  ids: number[];
  unknownId?: number;
  groups: Map<number, LabkeyGroup>;
};

async function editOf({ access, container, params }: Call): Promise<Edit> {
  const { groupId = 0, principalIds = [] } = await bindLarge(Params, params);
  const target = await groupById(access, groupId);
  if (!target) throw badArgument(`Invalid group id (${groupId})`);
  if (!isOwnedBy(target, container)) throw badArgument(notHere(groupId));
  requireEditable(target);
  const [people, groups] = await Promise.all([peopleById(access, principalIds), groupsById(access, principalIds)]);
  const stop = principalIds.findIndex((id) => !people.has(id) && !groups.has(id));
  return { target, groups, ids: stop < 0 ? principalIds : principalIds.slice(0, stop), unknownId: principalIds[stop] };
}

async function apply(
  { access }: Call,
  type: "member.add" | "member.remove",
  { target }: Edit,
  ids: number[],
): Promise<Outcome> {
  const items = ids.map((id): Item => {
    const pair = { group: { id: target.id }, member: { id } };
    return {
      intents: [type === "member.add" ? { type, ...pair, atOnce: true } : { type, ...pair }],
      tolerate: isMembersOwn,
    };
  });
  return requireApplied(await submit(access.actor, { items }));
}

function throwFaults({ unknownId }: Edit, messages: string[]): void {
  if (unknownId !== undefined) throw badArgument(`Invalid principal id (${unknownId})`);
  if (messages.length > 0) throw invalidFields(messages.map((message) => ({ message })));
}

export async function addGroupMember(call: Call): Promise<object> {
  const edit = await editOf(call);
  const objection = await objectionsTo(call.access, edit.target);
  const welcome = edit.ids.filter((id) => !objection(edit.groups.get(id)));
  const outcome = await apply(call, "member.add", edit, welcome);
  const refused = new Map([...refusalsByItem(outcome)].map(([item, why]) => [welcome[item], memberMessage(why)]));
  const added = new Set(outcome.plan?.effects.members.map(({ memberId }) => memberId));
  // Taken out as it is met, so that an id which is sent twice is already a member the second time.
  const repeat = (id: number): string[] => (added.delete(id) ? [] : ["Principal is already a member of this group"]);
  throwFaults(
    edit,
    edit.ids.flatMap((id) => objection(edit.groups.get(id)) ?? refused.get(id) ?? repeat(id)),
  );
  return { added: edit.ids };
}

export async function removeGroupMember(call: Call): Promise<object> {
  const edit = await editOf(call);
  const outcome = await apply(call, "member.remove", edit, edit.target.stored ? edit.ids.filter((id) => id > 0) : []);
  throwFaults(edit, [...refusalsByItem(outcome).values()].map(memberMessage));
  return { removed: edit.ids };
}
