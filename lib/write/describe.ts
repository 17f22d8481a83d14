// Effects in words, the same for a preview and for History.

import type { Access } from "@/lib/access/access";
import { keepsPeople } from "@/lib/access/policy";
import { showBound } from "@/lib/base/dates";
import type { GrantEffect, MemberEffect, RecordEffect } from "@/lib/model/effects";
import { cutsAccess, memberAction, personAction } from "@/lib/model/effects";
import { ATTRIBUTE_FIELDS } from "@/lib/model/fields/attribute";
import type { FieldTable } from "@/lib/model/fields/field";
import { FOLDER_FIELDS } from "@/lib/model/fields/folder";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { termWords } from "@/lib/model/fields/membership";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import { privilegeLabel } from "@/lib/model/grant";
import type { Composite } from "@/lib/model/group";
import { loginOf, nameOf } from "@/lib/model/person";
import type { RecordedEdit, Subject } from "@/lib/read/changes/recorded";
import { memberEffectOf } from "@/lib/read/changes/recorded";
import type { Named } from "@/lib/read/search/named";
import { loadNames, type Names } from "@/lib/read/search/names";
import type { Draft } from "./draft/draft";
import { changedFields } from "./effects";

/** One effect, in a form that can be stored as JSON. */
export type Entry = RecordedEdit | MemberEffect | GrantEffect;

/** Reads as: subject, verb, place, detail. "Ada Byrne · added to · Ng Lab · as PI". */
export type Line = {
  tone: "add" | "remove" | "change";
  subject: Named;
  verb: string;
  place?: Named;
  detail: string;
  /** It takes access away, or brings its end nearer. */
  cuts?: boolean;
  /** It is about a right, whose holder no sentence in History names. */
  isRight?: true;
};

export function recordEntry(subject: RecordedEdit["subject"], effect: RecordEffect<{ id: number }>): RecordedEdit {
  return { subject, id: effect.after.id, before: effect.before, after: effect.before && changedFields(effect) };
}

function mentioned(entries: Entry[]): { members: number[]; folders: number[] } {
  const ids = { members: [] as number[], folders: [] as number[] };
  for (const entry of entries) {
    if ("groupId" in entry) ids.members.push(entry.groupId, entry.memberId);
    else if ("grant" in entry) {
      ids.members.push(entry.grant.holderId);
      (entry.grant.on === "group" ? ids.members : ids.folders).push(entry.grant.targetId);
    } else {
      (entry.subject === "folder" ? ids.folders : ids.members).push(entry.id);
      if (entry.after?.mergedInto) ids.members.push(Number(entry.after.mergedInto));
      const rule = entry.after?.composite as Composite | null | undefined;
      if (rule) ids.members.push(rule.leftId, rule.rightId);
    }
  }
  return ids;
}

export function plannedName(draft: Draft, id: number): Named | undefined {
  const person = draft.people.edited.get(id);
  if (person) return { type: "person", id: null, name: nameOf(person), hint: loginOf(person) };
  const attribute = draft.attributes.edited.get(id);
  if (attribute) return { type: "attribute", id: null, name: attribute.displayName, hint: attribute.name };
  const group = draft.groups.edited.get(id);
  const row = group ?? (id < 0 ? draft.folders.edited.get(id) : undefined);
  return row && { type: group ? "group" : "folder", id: null, name: row.displayName, hint: row.path };
}

/** Names for what these entries mention and the plan itself creates or restores. */
export function plannedNames(draft: Draft, entries: Entry[]): [number, Named][] {
  const { members, folders } = mentioned(entries);
  return [...new Set([...members, ...folders.filter((id) => id < 0)])].flatMap((id): [number, Named][] => {
    const named = id < 0 || draft.stored.groups.byId.peek(id)?.deleted ? plannedName(draft, id) : undefined;
    return named ? [[id, named]] : [];
  });
}

/** `now` is when the change is or was made, which tells a renewal from an edit. */
export async function describe(
  access: Access,
  entries: Entry[],
  now: string,
  planned: [number, Named][] = [],
): Promise<Line[]> {
  const lineOf = await wording(access, entries, planned);
  return entries.map((entry) => lineOf(entry, now));
}

/** Reads the names that these entries need, and then words any of them. */
export async function wording(
  access: Access,
  entries: Entry[],
  planned: [number, Named][] = [],
): Promise<(entry: Entry, now: string) => Line> {
  const ids = mentioned(entries);
  const names = await loadNames(access, ids.members, ids.folders, planned);
  return (entry, now) => {
    // An upload that an earlier release planned lacks the terms that have been added since.
    if ("groupId" in entry) return memberLine(memberEffectOf(entry), names, now, access.settings.timeZone);
    return "grant" in entry ? grantLine(entry, names) : recordLine(entry, names, access);
  };
}

function memberLine(effect: MemberEffect, names: Names, now: string, timeZone: string): Line {
  const { before, after } = effect;
  const line = { subject: names.member(effect.memberId), place: names.member(effect.groupId) };
  if (!after) {
    const detail = before
      ? termWords(before, null, timeZone)
          .replace(/^(?:as )?(?=.)/, "was ")
          .replace(/^was reason /, "was there for ")
      : "";
    return { ...line, tone: "remove", verb: "removed from", detail };
  }
  if (memberAction(effect, now) === "added") {
    const ended = before?.endsAt && `had ended on ${showBound(before.endsAt, "end", timeZone)}`;
    return {
      ...line,
      tone: "add",
      verb: "added to",
      detail: [termWords(after, null, timeZone), ended].filter(Boolean).join(", "),
    };
  }
  return {
    ...line,
    tone: "change",
    verb: "changed in",
    detail: termWords(after, before, timeZone),
    cuts: cutsAccess(effect),
  };
}

function grantLine({ grant, held }: GrantEffect, names: Names): Line {
  return {
    tone: held ? "add" : "remove",
    subject: names.member(grant.holderId),
    verb: held ? "given a right on" : "lost a right on",
    place: grant.on === "group" ? names.member(grant.targetId) : names.folder(grant.targetId),
    detail: privilegeLabel(grant.on, grant.privilege),
    isRight: true,
  };
}

export const FIELD_TABLES: Record<Subject, FieldTable> = {
  person: PERSON_FIELDS,
  group: GROUP_FIELDS,
  folder: FOLDER_FIELDS,
  attribute: ATTRIBUTE_FIELDS,
};

const TONES = { created: "add", restored: "add", deleted: "remove", erased: "remove", edited: "change" } as const;

function recordLine(entry: RecordedEdit, names: Names, access: Access): Line {
  const action = personAction(entry);
  const subject = entry.subject === "folder" ? names.folder(entry.id) : names.member(entry.id);
  if (action === "merged")
    return {
      tone: "change",
      subject,
      verb: "merged into",
      place: names.member(Number(entry.after?.mergedInto)),
      detail: "",
    };
  const fields = action === "edited" && subject.type !== "hidden" ? Object.keys(entry.after ?? {}) : [];
  if (fields.join() === "active")
    return {
      tone: "change",
      subject,
      verb: entry.after?.active ? "reactivated" : "deactivated",
      detail: "",
      cuts: !entry.after?.active,
    };
  // A new path says enough, without the old one that it leaves behind.
  const telling = fields.includes("path") ? fields.filter((field) => field !== "formerPaths") : fields;
  const words = telling.flatMap((field) =>
    // A filter may name attributes that only administrators see.
    field === "filter" && entry.after?.filter && !keepsPeople(access)
      ? "rule on attributes"
      : (FIELD_TABLES[entry.subject][field]?.history?.(
          entry.before?.[field] as never,
          entry.after?.[field] as never,
          (id) => names.member(id).name,
          access.settings.timeZone,
        ) ?? []),
  );
  return { tone: TONES[action], subject, verb: action === "edited" ? "changed" : action, detail: words.join("; ") };
}
