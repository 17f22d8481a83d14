// What a source makes of the intents of an import. It acts as a sysadmin does, within these bounds.

import type { AnyIntent, IntentOf } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import { isFolderOf, isInFolderOf, type RunningSource } from "@/lib/model/source";
import type { Draft } from "@/lib/write/draft/draft";
import { listMember } from "./list-member";

type Operate = (draft: Draft, intent: AnyIntent) => number;

/** Whatever is not named here is refused, so that a new operation is not a source's by oversight. */
export function operateAsSource(draft: Draft, intent: AnyIntent, source: RunningSource, operate: Operate): number {
  switch (intent.type) {
    case "member.add":
      return listMember(draft, intent, source);
    case "person.ensure": {
      const id = operate(draft, intent);
      draft.listings.name(id);
      return id;
    }
    case "group.ensure":
      return operate(draft, withinFolder(draft, intent, source));
    case "folder.ensure":
      if (!isInFolderOf(source, intent.path) && !isFolderOf(source, intent.path))
        refuse("source.outside", { path: intent.path }, "folder");
      return operate(draft, intent);
    case "group.compose":
    case "group.require":
    case "source.release":
    case "source.deactivate":
      return operate(draft, intent);
    case "grant.give":
      return leftOut(draft, "rights");
    case "attribute.define":
      return leftOut(draft, "definitions of attributes");
    default:
      return refuse("forbidden.sysadmin", { action: "do that, and not a source" });
  }
}

function leftOut(draft: Draft, what: string): number {
  draft.warnOnce(reason("source.leftOut", { what }));
  return 0;
}

function withinFolder(draft: Draft, intent: IntentOf<"group.ensure">, source: RunningSource): AnyIntent {
  if (!isInFolderOf(source, intent.group.path)) refuse("source.outside", { path: intent.group.path }, "group");
  if (!intent.fields?.formerPaths?.length && intent.fields?.filter === undefined) return intent;
  // A former path would reserve a name anywhere on the site, and only an administrator writes a filter.
  const { formerPaths, filter, ...fields } = intent.fields;
  if (formerPaths?.length) leftOut(draft, "former paths of groups");
  if (filter) leftOut(draft, "rules on attributes");
  return { ...intent, fields };
}
