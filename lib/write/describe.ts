// Effects in words, the same for a preview and for History.
import type { Access } from "@/lib/access/access";
import { showBound } from "@/lib/base/dates";
import { quoted } from "@/lib/base/words";
import type { Effects, GrantEffect, MemberEffect, RecordEffect } from "@/lib/model/effects";
import { memberAction, recordAction } from "@/lib/model/effects";
import { privilegeLabel } from "@/lib/model/grant";
import { type Composite, compositeWords, KIND_LABELS, type Kind } from "@/lib/model/group";
import { type Membership, ROLE_LABELS } from "@/lib/model/membership";
import { loginOf, nameOf, SITE_ROLE_LABELS, type SiteRole } from "@/lib/model/person";
import type { RecordedEdit } from "@/lib/read/changes/recorded";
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
  /** It is about a right, whose holder no sentence in History names. */
  isRight?: true;
};

export function recordEntry(subject: RecordedEdit["subject"], effect: RecordEffect<{ id: number }>): RecordedEdit {
  return { subject, id: effect.after.id, before: effect.before, after: effect.before && changedFields(effect) };
}

export function firstEntries(effects: Effects, limit: number): Entry[] {
  return [
    ...effects.folders.slice(0, limit).map((effect) => recordEntry("folder", effect)),
    ...effects.groups.slice(0, limit).map((effect) => recordEntry("group", effect)),
    ...effects.people.slice(0, limit).map((effect) => recordEntry("person", effect)),
    ...effects.members.slice(0, limit),
    ...effects.grants.slice(0, limit),
  ].slice(0, limit);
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
      const rule = entry.after?.composite as Composite | null | undefined;
      if (rule) ids.members.push(rule.leftId, rule.rightId);
    }
  }
  return ids;
}

export function plannedName(draft: Draft, id: number): Named | undefined {
  const person = draft.people.edited.get(id);
  if (person) return { type: "person", id: null, name: nameOf(person), hint: loginOf(person) };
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
    if ("groupId" in entry) return memberLine(entry, names, now, access.settings.timeZone);
    return "grant" in entry ? grantLine(entry, names) : recordLine(entry, names);
  };
}

function memberLine(effect: MemberEffect, names: Names, now: string, timeZone: string): Line {
  const action = memberAction(effect, now);
  const line = { subject: names.member(effect.memberId), place: names.member(effect.groupId) };
  if (!effect.after)
    return {
      ...line,
      tone: "remove",
      verb: "removed from",
      detail: termWords(effect.before, null, timeZone).replace(/^(?:as )?(?=.)/, "was "),
    };
  if (action === "added")
    return { ...line, tone: "add", verb: "added to", detail: termWords(effect.after, null, timeZone) };
  return { ...line, tone: "change", verb: "changed in", detail: termWords(effect.after, effect.before, timeZone) };
}

/** The terms that differ from `before`, or from a plain membership. */
function termWords(terms: Membership | null, before: Membership | null, timeZone: string): string {
  if (!terms) return "";
  const words: string[] = [];
  if (terms.role !== (before?.role ?? "member"))
    words.push(before ? `${ROLE_LABELS[before.role]} → ${ROLE_LABELS[terms.role]}` : `as ${ROLE_LABELS[terms.role]}`);
  if (terms.startsAt !== (before?.startsAt ?? null))
    words.push(terms.startsAt ? `from ${showBound(terms.startsAt, "start", timeZone)}` : "no start date");
  if (terms.endsAt !== (before?.endsAt ?? null))
    words.push(terms.endsAt ? `until ${showBound(terms.endsAt, "end", timeZone)}` : "no end date");
  return words.join(", ");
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

const TONES = { created: "add", restored: "add", deleted: "remove", edited: "change" } as const;

function recordLine(entry: RecordedEdit, names: Names): Line {
  const action = recordAction(entry);
  const subject = entry.subject === "folder" ? names.folder(entry.id) : names.member(entry.id);
  const fields = action === "edited" && subject.type !== "hidden" ? Object.keys(entry.after ?? {}) : [];
  if (fields.join() === "active")
    return { tone: "change", subject, verb: entry.after?.active ? "reactivated" : "deactivated", detail: "" };
  // A new path says enough, without the old one that it leaves behind.
  const telling = fields.includes("path") ? fields.filter((field) => field !== "formerPaths") : fields;
  const words = telling.flatMap((field) => fieldWords(field, entry.before?.[field], entry.after?.[field], names) || []);
  return { tone: TONES[action], subject, verb: action === "edited" ? "changed" : action, detail: words.join("; ") };
}

const QUOTED_FIELDS: Record<string, string> = {
  displayName: "name",
  path: "path",
  email: "email",
  username: "username",
  firstName: "first name",
  lastName: "last name",
};

/** Said without their values, which are long or need a right of their own. */
const NAMED_FIELDS: Record<string, string> = {
  description: "description",
  types: "types",
  attributes: "attributes",
  externalId: "external id",
  formerPaths: "old paths",
  extras: "details kept for an API",
};

function fieldWords(field: string, before: unknown, after: unknown, names: Names): string | undefined {
  const show = (value: unknown): string => (value ? quoted(String(value)) : "none");
  if (field in QUOTED_FIELDS) return `${QUOTED_FIELDS[field]} ${show(before)} → ${show(after)}`;
  if (field === "active") return after ? "reactivated" : "deactivated";
  if (field === "kind") return `${KIND_LABELS[before as Kind]} → ${KIND_LABELS[after as Kind]}`;
  if (field === "siteRole")
    return `site role ${SITE_ROLE_LABELS[before as SiteRole]} → ${SITE_ROLE_LABELS[after as SiteRole]}`;
  if (field !== "composite") return NAMED_FIELDS[field];
  const rule = after as Composite | null;
  return rule
    ? `everyone ${compositeWords(rule.operator, names.member(rule.leftId).name, names.member(rule.rightId).name)}`
    : "members kept by hand";
}
