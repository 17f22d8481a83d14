// A group's attributes as the objects of Grouper's attribute framework. Each name has a definition of its own.
import { splitPath } from "@/lib/model/folder";
import type { GroupRecord } from "@/lib/read/query/groups";
import type { Call } from "./call";
import { derivedId, groupWriter } from "./show";
import type { Wire } from "./status";
import { bareUuid } from "./subjects";

/** A blank `value` is none. */
export type Assign = { group: GroupRecord; name: string; value: string };

const definitionOf = (name: string): { attributeDefId: string; attributeDefName: string } => ({
  attributeDefId: derivedId("definition", name),
  attributeDefName: `${name}Def`,
});

const nameId = (name: string): string => derivedId("name", name);
const idIndexOf = (uuid: string): string => String(Number.parseInt(uuid.slice(0, 12), 16));

export function wsAttributeAssign({ showTime }: Call, { group, name, value }: Assign): Wire {
  const id = derivedId("assign", group.uuid, name);
  return {
    id,
    attributeAssignType: "group",
    attributeDefNameName: name,
    attributeDefNameId: nameId(name),
    ...definitionOf(name),
    ownerGroupName: group.path,
    ownerGroupId: bareUuid(group.uuid),
    wsAttributeAssignValues: value ? [{ id: derivedId("value", id), valueSystem: value }] : [],
    createdOn: showTime(group.createdAt),
    lastUpdated: showTime(group.changedAt),
    enabled: "T",
    disallowed: "F",
    attributeAssignDelegatable: "FALSE",
    attributeAssignActionId: derivedId("action", name),
    attributeAssignActionName: "assign",
    attributeAssignActionType: "immediate",
  };
}

/** The groups, names and definitions that these refer to, each once. */
export async function referredTo(call: Call, assigns: Omit<Assign, "value">[]): Promise<Wire> {
  const groups = [...new Set(assigns.map(({ group }) => group))];
  const names = [...new Set(assigns.map(({ name }) => name))];
  return {
    wsGroups: groups.map(await groupWriter(call, groups)),
    wsAttributeDefNames: names.map(wsAttributeDefName),
    wsAttributeDefs: names.map(wsAttributeDef),
  };
}

function wsAttributeDefName(name: string): Wire {
  const [uuid, extension] = [nameId(name), splitPath(name).name];
  return {
    uuid,
    idIndex: idIndexOf(uuid),
    name,
    extension,
    displayName: name,
    displayExtension: extension,
    ...definitionOf(name),
  };
}

function wsAttributeDef(attribute: string): Wire {
  const { attributeDefId: uuid, attributeDefName: name } = definitionOf(attribute);
  return {
    uuid,
    idIndex: idIndexOf(uuid),
    name,
    extension: splitPath(name).name,
    attributeDefType: "attr",
    valueType: "string",
    multiValued: "F",
    multiAssignable: "F",
    assignToGroup: "T",
  };
}
