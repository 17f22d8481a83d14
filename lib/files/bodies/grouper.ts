import { z } from "zod";
import { Flag, listOf, Text } from "@/lib/base/lenient";

const Factor = z.looseObject({ name: Text, uuid: Text }).nullish();

const Detail = z.looseObject({
  typeNames: listOf(z.string()),
  attributeNames: listOf(z.string()),
  attributeValues: listOf(Text),
  hasComposite: Flag,
  compositeType: Text,
  leftGroup: Factor,
  rightGroup: Factor,
});
export type Detail = z.infer<typeof Detail>;

export const GroupLookup = z.looseObject({ groupName: Text, uuid: Text, idIndex: Text });

const GroupToSave = z.looseObject({
  wsGroupLookup: GroupLookup.nullish(),
  wsGroup: z
    .looseObject({
      name: Text,
      uuid: Text,
      displayExtension: Text,
      description: Text,
      typeOfGroup: Text,
      idIndex: Text,
      alternateName: Text,
      enabledTime: Text,
      disabledTime: Text,
      detail: Detail.nullish(),
    })
    .nullish(),
  saveMode: Text,
  createParentStemsIfNotExist: Flag,
});
export type GroupToSave = z.infer<typeof GroupToSave>;

export const Params = listOf(z.looseObject({ paramName: Text, paramValue: Text }));

/** What `WsRestGroupSaveRequest` holds. */
export const GroupSave = z.looseObject({
  wsGroupToSaves: listOf(GroupToSave),
  params: Params,
});

export const REQUIRED_GROUPS = "requireAlsoInGroups";

/** What Grouper's types `requireInGroups` and `addIncludeExclude` ask to have built, or undefined if the detail has neither. */
export function helpersAskedFor({
  typeNames = [],
  attributeNames = [],
  attributeValues = [],
}: Detail): { required: string[]; withExceptions: boolean } | undefined {
  const [requires, withExceptions] = [typeNames.includes("requireInGroups"), typeNames.includes("addIncludeExclude")];
  if (!requires && !withExceptions) return undefined;
  const list = (requires && attributeValues[attributeNames.indexOf(REQUIRED_GROUPS)]) || "";
  const required = list
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  return { required, withExceptions };
}
