import { z } from "zod";
import { Text } from "@/lib/base/lenient";
import { OracleGroup } from "@/lib/files/bodies/oracle";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { type Reason, reason } from "@/lib/model/problems";
import { nameFrom, pathOfNamed, renamedTo } from "@/lib/read/query/group-names";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import { bodyOf, type Call, detailsOf, NonBlank, submitBatch } from "./call";
import { type Fault, fault, noGroup } from "./codes";
import { childrenIn, explainingMembers, isAboutMembers, joining } from "./members";
import { idIn, resolveNames } from "./names";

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
    return {
      // Planning cannot see this clash when the name is the path of a deeper group.
      fault: names.existing.has(displayName) ? reason("group.nameTaken", { path: displayName }) : undefined,
      intents: [
        { type: "group.create", folder: { id: call.home.id }, fields: { displayName, description } },
        ...joining(group, entry, names),
        // Changes nothing, and makes the group the item's subject.
        { type: "group.ensure", group },
      ],
    };
  });
  const batch = await submitBatch(call, items);
  const explain = await explainingMembers(call, "add", groups, batch);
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
    return {
      ...entry,
      stored,
      groupname: entry.groupname ?? (stored ? nameFrom(call.home.path, stored) : entry.identity),
    };
  });
  const items = entries.map((entry): Item => {
    const { stored, identity, type = "EPM" } = entry;
    if (!stored) return { intents: [], fault: reason("group.notFound", { group: identity }) };
    if (type.toUpperCase() !== "EPM")
      return { intents: [], fault: reason("input.invalid", { reason: "The type must be EPM." }) };
    return { intents: [...editing(call, stored, entry), ...joining({ id: stored.id }, entry, names)] };
  });
  const batch = await submitBatch(call, items);
  const explain = await explainingMembers(call, "update", entries, batch);
  return detailsOf(entries, batch, (entry, why, item) => ({
    groupname: entry.groupname,
    ...(!entry.stored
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
  const { refTo } = await resolveNames(call, names);
  const batch = await submitBatch(
    call,
    names.map((name) => ({ intents: [{ type: "group.delete", group: refTo(name) }] })),
  );
  return detailsOf(names, batch, (groupname, { code, message }) => {
    const cause = code === "group.notFound" ? `Group ${groupname} does not exist. Provide a valid groupname.` : message;
    return { groupname, ...fault("groupNotRemoved", `Failed to remove group. ${cause}`) };
  });
}
