// A saved group's `detail`, which is the whole of its types, attributes and composite.

import { type Detail, helpersAskedFor } from "@/lib/files/bodies/grouper";
import { OPERATORS } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { Intent } from "@/lib/model/intents/intent";
import type { GroupRef } from "@/lib/model/refs";
import type { GroupRecord } from "@/lib/read/query/groups";
import { wordOf } from "./fields";
import { groupNotFound, type Lookup } from "./lookups";
import { refTo, type Saves } from "./saving";
import { invalid } from "./status";

export const factorsOf = (detail: Detail | null | undefined): Lookup[] =>
  [detail?.leftGroup, detail?.rightGroup].map((factor) => ({ uuid: factor?.uuid }));

export function detailFields({ typeNames = [], attributeNames = [], attributeValues = [] }: Detail): GroupFields {
  if (attributeNames.length !== attributeValues.length)
    invalid("attributeNames and attributeValues must have the same length.");
  return {
    types: typeNames.filter(Boolean),
    attributes: Object.fromEntries(attributeNames.map((name, index) => [name, attributeValues[index] ?? ""])),
  };
}

export function detailIntents(path: string, detail: Detail, saves: Saves<GroupRecord>): Intent[] {
  const group = { path };
  const helpers = helpersAskedFor(detail);
  const requiring: Intent[] = helpers
    ? [{ type: "group.require", group, ...helpers, required: helpers.required.map((name) => ({ path: name })) }]
    : [];
  const operator = wordOf("compositeType", detail.compositeType, OPERATORS);
  if (!!detail.hasComposite !== !!operator)
    invalid("compositeType must be given when hasComposite is T, and only then.");
  if (!operator) return helpers ? requiring : [{ type: "group.compose", group, rule: null }];

  // A name is left for the planner, since it may be that of the hand-kept group, which this very item creates.
  const factor = (field: "leftGroup" | "rightGroup"): GroupRef => {
    const { name, uuid } = detail[field] ?? {};
    if (name) return { path: name };
    if (!uuid) invalid(`${field} needs a name or a uuid.`);
    return refTo(saves.find({ uuid }) ?? groupNotFound({ uuid }, field));
  };
  return [
    ...requiring,
    { type: "group.compose", group, rule: { operator, left: factor("leftGroup"), right: factor("rightGroup") } },
  ];
}
