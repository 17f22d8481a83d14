import { z } from "zod";
import { Text } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { OracleGroup } from "@/lib/files/bodies/oracle";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { type Reason, reason } from "@/lib/model/problems";
import { recordedIn } from "@/lib/model/recorded-roles";
import { nameFrom, pathOfNamed, renamedTo } from "@/lib/read/query/group-names";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import { bodyOf, type Call, detailsOf, NonBlank, submitBatch } from "./call";
import { type Fault, fault, noGroup } from "./codes";
import { childrenIn, explainingMembers, isAboutMembers, joining } from "./members";
import { identityOf, idIn, resolveNames } from "./names";
import { PREDEFINED, readOnly, roleNamed } from "./predefined";

const NamedGroups = z.object({ groups: z.array(OracleGroup.extend({ groupname: NonBlank })).min(1) });
const Updates = z.object({ groups: z.array(OracleGroup.extend({ identity: NonBlank, type: Text })).min(1) });

function groupFault(task: string, { code, message }: Reason): Fault {
  return code === "group.nameTaken" || code === "group.pathReserved"
    ? fault("groupExists", `Failed to ${task} group. Group already exists in System. Provide different group name.`)
    : fault("groupsMalformed", `Failed to ${task} group. ${message}`);
}

export async function addGroups(call: Call): Promise<object> {
  const { groups } = await bodyOf(call, NamedGroups);
  const names = await resolveNames(
    call,
    groups.flatMap((entry) => [entry.groupname, ...childrenIn(entry)]),
  );
  const items = groups.map((entry): Item => {
    const { groupname: displayName, description } = entry;
    const group = { path: pathOfNamed(call.home.path, displayName) };
    const members = joining(call, group, entry, names);
    // Planning cannot see this clash when the name is a predefined one, or the path of a deeper group.
    const isTaken = names.existing.has(displayName) || roleNamed(displayName);
    return {
      fault: isTaken ? reason("group.nameTaken", { path: displayName }) : members.fault,
      intents: [
        { type: "group.create", folder: { id: call.home.id }, fields: { displayName, description } },
        ...members.intents,
        // Changes nothing, and makes the group the item's subject.
        { type: "group.ensure", group },
      ],
    };
  });
  const batch = await submitBatch(call, items);
  const explain = await explainingMembers(call, "add", groups, names, batch);
  const details = detailsOf(groups, batch, (entry, why, item) => ({
    groupname: entry.groupname,
    ...(isAboutMembers(why) ? explain(entry, why, item) : groupFault("add", why)),
  }));
  return details.failed > 0 ? { ...details, items: null } : details;
}

export async function updateGroups(call: Call): Promise<object> {
  const { groups } = await bodyOf(call, Updates);
  const found = await lookUpGroups(call.access, { ids: groups.map(({ identity }) => idIn(identity)) });
  const names = await resolveNames(call, groups.flatMap(childrenIn));
  const entries = groups.map((entry) => {
    const stored = found.byId(idIn(entry.identity));
    const role = stored ? recordedIn(stored) : PREDEFINED.find((each) => identityOf(each) === entry.identity);
    return {
      ...entry,
      stored,
      role,
      groupname: entry.groupname ?? role ?? (stored ? nameFrom(call.home.path, stored) : entry.identity),
    };
  });
  const items = entries.map((entry): Item => {
    const { stored, role, identity, groupname, type = "EPM" } = entry;
    if (role) return { intents: [], fault: readOnly(role) };
    if (!stored) return { intents: [], fault: reason("group.notFound", { group: identity }) };
    if (type.toUpperCase() !== "EPM")
      return { intents: [], fault: reason("input.invalid", { reason: "The type must be EPM." }) };
    if (roleNamed(groupname) && keyOf(groupname) !== keyOf(nameFrom(call.home.path, stored)))
      return { intents: [], fault: reason("group.nameTaken", { path: groupname }) };
    const members = joining(call, { id: stored.id }, entry, names);
    return { ...members, intents: [...editing(call, stored, entry), ...members.intents] };
  });
  const batch = await submitBatch(call, items);
  const explain = await explainingMembers(call, "update", entries, names, batch);
  return detailsOf(entries, batch, (entry, why, item) => ({
    groupname: entry.groupname,
    ...(!entry.stored && !entry.role
      ? noGroup(entry.identity)
      : isAboutMembers(why)
        ? explain(entry, why, item)
        : groupFault("update", why)),
  }));
}

/** Nothing if the fields are sent back as they were listed, so that someone who only edits members can do that. */
function editing({ home }: Call, stored: GroupRecord, sent: { groupname: string; description?: string }): Intent[] {
  const { groupname, description = stored.description } = sent;
  const renamed = groupname === nameFrom(home.path, stored) ? undefined : renamedTo(home.path, stored, groupname);
  if (!renamed && description === stored.description) return [];
  return [{ type: "group.update", group: { id: stored.id }, fields: { ...renamed, description }, keepOldPath: false }];
}

export async function removeGroups(call: Call): Promise<object> {
  const names = (await bodyOf(call, NamedGroups)).groups.map(({ groupname }) => groupname);
  const { refTo, roleCalled } = await resolveNames(call, names);
  const batch = await submitBatch(
    call,
    names.map((name): Item => {
      const role = roleCalled(name);
      return { intents: [{ type: "group.delete", group: refTo(name) }], fault: role && readOnly(role) };
    }),
  );
  return detailsOf(names, batch, (groupname, { code, message }) => {
    const cause = code === "group.notFound" ? `Group ${groupname} does not exist. Provide a valid groupname.` : message;
    return { groupname, ...fault("groupNotRemoved", `Failed to remove group. ${cause}`) };
  });
}
