// Assigning and reading a group's own attributes, each of which has one value.
import { z } from "zod";
import { listOf, Text } from "@/lib/base/lenient";
import { mapItems } from "@/lib/base/pacing";
import { REQUIRED_GROUPS } from "@/lib/files/bodies/grouper";
import { refuseTooLarge } from "@/lib/files/import/limits";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { has } from "@/lib/model/rights";
import { BY_PATH, equals } from "@/lib/read/query/condition";
import { type GroupRecord, lookUpGroups, requireRight, searchGroups } from "@/lib/read/query/groups";
import { tidyAttribute } from "@/lib/write/operations/groups/attribute";
import { runBatch } from "./batch";
import type { Call } from "./call";
import { parseFields, wordOf } from "./fields";
import { listIn } from "./lists";
import { GroupLookup, groupFinder, groupNotFound, required } from "./lookups";
import { type Assign, referredTo, wsAttributeAssign } from "./show-attributes";
import { type Answer, cannotHonour, Failure, flag, invalid, SUCCESS, type Wire } from "./status";

const OnAttributes = z.object({
  attributeAssignType: Text,
  wsOwnerGroupLookups: listOf(GroupLookup),
  wsAttributeDefNameLookups: listOf(z.object({ name: Text })),
});
const GetAttributeAssignments = OnAttributes.extend({ theValue: Text });
const AssignAttributes = OnAttributes.extend({
  attributeAssignOperation: Text,
  attributeAssignValueOperation: Text,
  values: listOf(z.object({ valueSystem: Text })),
});

const MOST_NAMES = 1000;
const MOST_ASSIGNS = 25_000;

type Named = { groups: GroupRecord[]; names: string[] };

async function namedIn({ access }: Call, request: z.infer<typeof OnAttributes>): Promise<Named> {
  const { attributeAssignType, wsOwnerGroupLookups: owners = [], wsAttributeDefNameLookups: attributes = [] } = request;
  if (attributeAssignType?.toLowerCase() !== "group") cannotHonour("attributeAssignType", "It must be group.");
  if (attributes.length > MOST_NAMES) refuseTooLarge("wsAttributeDefNameLookups", MOST_NAMES, "items");
  if (owners.length > MOST_ASSIGNS) refuseTooLarge("wsOwnerGroupLookups", MOST_ASSIGNS, "items");
  const names = attributes.map(({ name }) => tidyAttribute(name ?? invalid("An attribute's lookup needs a name."))[0]);
  const find = await groupFinder(access, owners);
  const groups = owners.map((lookup) => find(lookup) ?? groupNotFound(lookup, "wsOwnerGroupLookups"));
  return { groups: [...new Set(groups)], names: [...new Set(names)] };
}

export async function getAttributeAssignments(call: Call): Promise<Answer> {
  const request = await parseFields(GetAttributeAssignments, call.fields);
  const { groups: owners, names } = await namedIn(call, request);
  if (owners.length + names.length === 0) invalid("Give at least one group or one attribute's name.");
  const groups =
    owners.length > 0 ? owners.map((group) => requireRight(group, "attrRead")) : await groupsWith(call, names);
  const [wanted, { theValue }] = [new Set(names), request];
  // No attribute is ever disabled.
  const assigns = (listIn(call).enabled === "F" ? [] : groups).flatMap((group) =>
    Object.entries(group.attributes)
      .filter(([name, value]) => (wanted.size === 0 || wanted.has(name)) && (!theValue || value === theValue))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, value]): Assign => ({ group, name, value })),
  );
  const wsAttributeAssigns = await mapItems(assigns, (assign) => wsAttributeAssign(call, assign));
  return { status: SUCCESS, body: { wsAttributeAssigns, ...(await referredTo(call, assigns)) } };
}

async function groupsWith({ access }: Call, names: string[]): Promise<GroupRecord[]> {
  const isNamed = { any: names.map((name) => equals({ column: "name" }, name)) };
  return (await searchGroups(access, { where: { some: "attributes", where: isNamed }, order: BY_PATH })).rows;
}

type Edit = Pick<IntentOf<"group.attribute">, "action" | "value">;

const ACTIONS = { assign_attr: "ensure", add_attr: "add", remove_attr: "remove" } as const;
const VALUE_ACTIONS = { assign_value: "set", replace_values: "set", add_value: "add", remove_value: "remove" } as const;

const keysOf = <Key extends string>(table: Record<Key, unknown>): Key[] => Object.keys(table) as Key[];

function editIn(request: z.infer<typeof AssignAttributes>): Edit {
  const operation =
    wordOf("attributeAssignOperation", request.attributeAssignOperation, keysOf(ACTIONS)) ??
    invalid("attributeAssignOperation is required.");
  const onValue = wordOf("attributeAssignValueOperation", request.attributeAssignValueOperation, keysOf(VALUE_ACTIONS));
  const [text, second] = request.values?.flatMap(({ valueSystem }) => valueSystem ?? []) ?? [];
  if (second) cannotHonour("values", "An attribute has only one value.");
  if (text && !onValue) cannotHonour("values", "They need an attributeAssignValueOperation.");
  if (text && operation === "remove_attr")
    cannotHonour("values", "remove_attr removes an attribute whatever its value.");
  if (!text && (onValue === "add_value" || onValue === "remove_value"))
    cannotHonour("attributeAssignValueOperation", `${onValue} needs a value.`);
  return { action: ACTIONS[operation], value: onValue && { action: VALUE_ACTIONS[onValue], text: text ?? "" } };
}

export async function assignAttributes(call: Call): Promise<Answer> {
  const request = await parseFields(AssignAttributes, call.fields);
  const edit = editIn(request);
  const { groups, names } = await namedIn(call, request);
  required("wsOwnerGroupLookups", groups);
  if (required("wsAttributeDefNameLookups", names).includes(REQUIRED_GROUPS))
    cannotHonour(
      "wsAttributeDefNameLookups",
      `Set ${REQUIRED_GROUPS} with GroupSave, which also builds the groups for it.`,
    );
  if (groups.length * names.length > MOST_ASSIGNS) refuseTooLarge("The request", MOST_ASSIGNS, "assignments");
  const { outcome, failureAt } = await runBatch(call, [
    groups.flatMap(({ id }) =>
      names.map((name) => ({ type: "group.attribute" as const, group: { id }, name, ...edit })),
    ),
  ]);
  const failure = failureAt(0);
  if (failure) throw new Failure(failure);

  const saved = await lookUpGroups(call.access, { ids: groups.map(({ id }) => id) });
  const pairs = groups.flatMap((group) => names.map((name) => ({ group: saved.byId(group.id) ?? group, name })));
  const planned = outcome.plan?.draft.groups;
  const wsAttributeAssignResults = await mapItems(pairs, ({ group, name }): Wire => {
    const [before, after] = [planned?.before(group.id), planned?.get(group.id)].map((each) => valueIn(each, name));
    const value = after ?? before;
    // Editing attributes is no right to read them.
    const isKnown = has(group.rights, "attrRead") || value === edit.value?.text;
    return {
      changed: flag((before === undefined) !== (after === undefined)),
      valuesChanged: flag(after !== undefined && after !== (before ?? "")),
      deleted: flag(before !== undefined && after === undefined),
      wsAttributeAssigns:
        value === undefined ? [] : [wsAttributeAssign(call, { group, name, value: isKnown ? value : "" })],
    };
  });
  return { status: SUCCESS, body: { wsAttributeAssignResults, ...(await referredTo(call, pairs)) } };
}

const valueIn = (group: Group | null | undefined, name: string): string | undefined =>
  group && Object.hasOwn(group.attributes, name) ? group.attributes[name] : undefined;

/** The Lite answer has one of each where the batch's has a list, except of definitions. */
export function liteAssigned({ wsAttributeAssignResults, wsAttributeDefNames, wsGroups, wsAttributeDefs }: Wire): Wire {
  const [wsAttributeAssignResult, wsAttributeDefName, wsGroup] = [
    wsAttributeAssignResults,
    wsAttributeDefNames,
    wsGroups,
  ].map((list) => [list].flat()[0]);
  return { wsAttributeAssignResult, wsAttributeDefName, wsGroup, wsAttributeDefs };
}
