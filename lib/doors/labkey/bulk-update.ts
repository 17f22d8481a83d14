import type { z } from "zod";
import { type Access, loadAccess } from "@/lib/access/access";
import { BulkUpdate } from "@/lib/files/bodies/labkey";
import { refusalsByItem } from "@/lib/files/http/exchange";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { loginOf } from "@/lib/model/person";
import { reasonOf } from "@/lib/model/problems";
import type { GroupRef } from "@/lib/model/refs";
import { pathOfNamed } from "@/lib/read/query/group-names";
import { peopleWithIds } from "@/lib/read/query/people";
import { type Outcome, requireApplied, submit } from "@/lib/write/submit";
import { type Entry, entriesOf } from "./bulk-entries";
import { bindLarge, type Call, projectIdOf } from "./call";
import { denied, type FieldError, invalidFields } from "./failures";
import { groupById, groupByName, groupsById, type LabkeyGroup, nameFault, refuseFolderLevel } from "./groups";
import { isMembersOwn, memberMessage, type Objection, objectionsTo, requireEditable } from "./membership";

type Body = z.infer<typeof BulkUpdate>;

/** The id of a group that the request is about to create. */
const UNBORN = 0;

export async function bulkUpdateGroup(call: Call): Promise<object> {
  const { access, container } = call;
  const body = await bindLarge(BulkUpdate, call.params);
  const operation = body.method ?? body.editOperation;
  const target = await requireTarget(call, body);
  const isNew = target.id === UNBORN;
  const named = { path: pathOfNamed(container.path, target.name), displayName: target.name };
  const group = isNew ? named : { id: target.id };

  const objection = operation === "delete" ? undefined : await objectionsTo(access, target);
  const errors = new Map<string, string>();
  const planned: { key: string; item: Item }[] = [];
  for (const entry of await entriesOf(access, body.members ?? [], !body.method)) {
    const intents = objection ? adding(group, entry, objection) : removing(group, entry);
    if (typeof intents === "string") errors.set(entry.key, intents);
    else if (isNew || target.stored) planned.push({ key: entry.key, item: { intents, tolerate: isMembersOwn } });
  }

  const opening: Item = { intents: isNew ? [{ type: "group.ensure", group: named }] : [] };
  const prunes = operation === "replace" && body.members && (isNew || target.stored);
  const closing: Item = { intents: prunes ? [{ type: "member.prune", group, people: true, groups: true }] : [] };
  const outcome = requireApplied(
    await submit(access.actor, { items: [opening, ...planned.map(({ item }) => item), closing] }),
    ({ code }) =>
      code === "forbidden.folder" && !target.projectId
        ? denied("You do not have permission to create site-wide groups.")
        : undefined,
  );
  for (const [item, why] of refusalsByItem(outcome)) {
    const key = planned[item - 1]?.key;
    const message = why.code === "person.notFound" ? "Identifier for user or group not provided." : memberMessage(why);
    if (key !== undefined) errors.set(key, message);
  }
  return {
    id: isNew ? outcome.subjects[0] : target.id,
    name: target.name,
    // Loaded again, since creating a group brings rights with it.
    ...(await differenceOf(await loadAccess(access.actor), target.id, outcome)),
    errors: errors.size > 0 ? Object.fromEntries(errors) : undefined,
  };
}

async function requireTarget(call: Call, body: Body): Promise<LabkeyGroup> {
  const target = await targetOf(call, body);
  const lacksMethod = body.members?.length && !body.method && !body.editOperation;
  const faults = lacksMethod ? [{ field: "method", message: "method not specified." }] : [];
  if ("message" in target) throw invalidFields([target, ...faults]);
  if (lacksMethod) throw invalidFields(faults);
  refuseFolderLevel(call.container);
  try {
    if (target.id !== UNBORN) requireEditable(target);
  } catch (error) {
    throw reasonOf(error) && !target.projectId
      ? denied("You do not have permission to modify site-wide groups.")
      : error;
  }
  return target;
}

async function targetOf(
  { access, container }: Call,
  { groupId, groupName, createGroup }: Body,
): Promise<LabkeyGroup | FieldError> {
  if (groupId !== undefined)
    return (await groupById(access, groupId)) ?? { field: "groupId", message: `Invalid group id ${groupId}` };
  if (groupName === undefined)
    return { message: createGroup ? "Group name required to create group" : "Group not specified" };
  const fault = nameFault(groupName);
  if (fault) return { field: "groupName", message: fault };
  const found = await groupByName(access, container, groupName);
  if (found) return found;
  if (createGroup) return { id: UNBORN, name: groupName, projectId: projectIdOf(container) };
  return {
    field: "groupName",
    message: `Group '${groupName}' does not exist.  Specify 'createGroup': 'true' to have it created.`,
  };
}

/** The intents, or why there are none. */
function adding(group: GroupRef, entry: Entry, objection: Objection): Intent[] | string {
  if ("fault" in entry) return entry.fault;
  if ("id" in entry)
    return (
      objection(entry.group) ?? [{ type: "member.add", group, member: { id: entry.id, found: true }, atOnce: true }]
    );
  return (
    objection() ?? [
      { type: "person.ensure", fields: entry.newcomer },
      { type: "member.add", group, member: { email: entry.newcomer.email }, atOnce: true },
    ]
  );
}

function removing(group: GroupRef, entry: Entry): Intent[] | string {
  if ("fault" in entry) return entry.fault;
  if ("newcomer" in entry) return [{ type: "member.remove", group, member: { email: entry.newcomer.email } }];
  return entry.id < 0 ? [] : [{ type: "member.remove", group, member: { id: entry.id, found: true } }];
}

async function differenceOf(
  access: Access,
  targetId: number,
  { plan, storedId = (id) => id }: Outcome,
): Promise<object> {
  // A new user may have come into other groups too, by their rules.
  const own = plan?.effects.members.filter(
    ({ groupId }) => groupId === targetId || !plan.draft.groups.known(groupId).filter,
  );
  const changes = (own ?? []).map(({ memberId, after }) => ({
    id: storedId(memberId),
    stays: !!after,
  }));
  const ids = changes.map(({ id }) => id);
  const [people, groups] = await Promise.all([
    peopleWithIds(access, ids).then((found) => new Map(found.map((person) => [person.id, person]))),
    groupsById(access, ids),
  ]);
  const shown = ({ id }: { id: number }): object => {
    const [person, group] = [people.get(id), groups.get(id)];
    return group ? { name: group.name, id, userId: id } : { email: person && loginOf(person), userId: id };
  };
  return {
    newUsers: plan?.effects.people.flatMap(({ before, after }) =>
      before ? [] : { email: after.email, userId: storedId(after.id) },
    ),
    members: {
      added: changes.filter(({ stays }) => stays).map(shown),
      removed: changes.filter(({ stays }) => !stays).map(shown),
    },
  };
}
