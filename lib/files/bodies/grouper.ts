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

/** What `WsRestGroupSaveRequest` holds. */
export const GroupSave = z.looseObject({
  wsGroupToSaves: listOf(GroupToSave),
  params: listOf(z.looseObject({ paramName: Text, paramValue: Text })),
});

/** The groups that Grouper's type `requireInGroups` asks for, or undefined if the detail lacks that type. */
export function requiredGroups({
  typeNames = [],
  attributeNames = [],
  attributeValues = [],
}: Detail): string[] | undefined {
  if (!typeNames.includes("requireInGroups")) return undefined;
  const list = attributeValues[attributeNames.indexOf("requireAlsoInGroups")] ?? "";
  return list
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}
