import { GROUP_FIELDS } from "@/lib/model/fields/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { requireGroup } from "@/lib/write/draft/resolve";
import { updateGroup } from "./edit";

/** An attribute's name and value as they would be stored. */
export function tidyAttribute(name: string, value = ""): [name: string, value: string] {
  return Object.entries(GROUP_FIELDS.attributes.check({ [name]: value }))[0] ?? [name, value];
}

export function editAttribute(draft: Draft, intent: IntentOf<"group.attribute">): number {
  const group = requireGroup(draft, intent.group, "attrUpdate");
  const [name, text] = tidyAttribute(intent.name, intent.value?.text);
  const attributes = new Map(Object.entries(group.attributes));
  const held = attributes.get(name) ?? "";
  if (intent.action === "add" && attributes.has(name))
    refuse("input.invalid", { reason: `${group.path} has the attribute ${name} already, and can have it only once.` });
  if (intent.value?.action === "add" && held && held !== text)
    refuse("input.invalid", { reason: `The attribute ${name} of ${group.path} cannot have a second value.` });

  if (intent.action === "remove") attributes.delete(name);
  else if (intent.value?.action === "remove") attributes.set(name, held === text ? "" : held);
  else attributes.set(name, intent.value ? text : held);
  return updateGroup(draft, { group: { id: group.id }, fields: { attributes: Object.fromEntries(attributes) } });
}
