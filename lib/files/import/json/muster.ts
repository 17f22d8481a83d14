import type { z } from "zod";
import { isObject, objectsIn } from "@/lib/base/json";
import { keyOf } from "@/lib/base/normalize";
import { isDue } from "@/lib/base/pacing";
import { isSmall, validate } from "@/lib/base/validate";
import {
  DOCUMENT_VERSION,
  DocumentAttribute,
  DocumentFolder,
  DocumentGrant,
  DocumentGroup,
  DocumentMembership,
  DocumentPerson,
} from "@/lib/files/export/document";
import { badRow } from "@/lib/files/import/parsed";
import type { Place, Roster } from "@/lib/files/import/roster";
import { loginFields } from "@/lib/model/addresses";
import { TERMS, type Terms } from "@/lib/model/fields/membership";
import { issueText } from "@/lib/model/input";
import type { Intent } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import { type JsonObject, type JsonShape, scalar } from "./shape";

const SECTIONS = {
  attributes: DocumentAttribute,
  folders: DocumentFolder,
  people: DocumentPerson,
  groups: DocumentGroup,
  memberships: DocumentMembership,
  grants: DocumentGrant,
};

export const musterDocument: JsonShape = {
  name: "Muster export",
  matches: (body) => body.format === "muster",
  keys: {
    used: {
      "": `format version ${Object.keys(SECTIONS).join(" ")}`,
      ...Object.fromEntries(
        Object.entries(SECTIONS).map(([section, { shape }]) => [section, Object.keys(shape).join(" ")]),
      ),
    },
    unneeded: "$schema",
  },
  async read(roster, bodies, nextRow) {
    for (const body of bodies) await readDocument(roster, body, nextRow);
    const listsMembers = bodies.every((body) => Array.isArray(body.memberships));
    return {
      people: listsMembers,
      groups: listsMembers,
      roles: bodies.some((body) => objectsIn(body.memberships).some((entry) => "role" in entry)),
    };
  },
};

async function readDocument(roster: Roster, body: JsonObject, nextRow: () => number): Promise<void> {
  if (Number(scalar(body.version ?? DOCUMENT_VERSION)) !== DOCUMENT_VERSION)
    refuse("file.unreadable", {
      reason: `The file is in version ${scalar(body.version).slice(0, 20)} of Muster’s format, and this Muster reads version ${DOCUMENT_VERSION}. Upgrade it first.`,
    });

  const each = async <Schema extends z.ZodType>(
    section: string,
    schema: Schema,
    read: (entry: z.infer<Schema>, place: Place) => void,
  ): Promise<void> => {
    const entries = body[section] ?? [];
    if (!Array.isArray(entries)) refuse("file.unreadable", { reason: `“${section}” must be a list.` });
    for (const [index, raw] of (entries as unknown[]).entries()) {
      const place = { row: nextRow() };
      if (isDue()) await roster.pause();
      const given = isObject(raw) ? asWritten(raw) : raw;
      const result = isSmall(given) ? schema.safeParse(given) : await validate(schema, given);
      const groups = !result.success && isObject(raw) && typeof raw.group === "string" ? [roster.group(raw.group)] : [];
      if (result.success) read(result.data, place);
      else
        roster.reject(
          place,
          groups,
          reason("row.invalid", {
            reason: `Entry ${index + 1} of “${section}” is not as expected at ${issueText(result.error)}.`,
          }),
        );
    }
  };
  const groupRef = (path: string) => roster.group(path).ref;
  const defined = new Set<string>();
  const rules: [Place, Intent][] = [];

  await each("attributes", DocumentAttribute, ({ name, ...fields }, place) =>
    roster.other(place, [{ type: "attribute.define", name, fields, overwrite: true }]),
  );
  await each("folders", DocumentFolder, ({ path, ...fields }, place) =>
    roster.other(place, [{ type: "folder.ensure", path: roster.pathOf(path), fields }]),
  );
  await each("people", DocumentPerson, (fields, place) => {
    for (const login of [fields.email, fields.username]) if (login) defined.add(keyOf(login));
    roster.other(place, [roster.person(fields, { overwrite: true, byLogin: true }).ensure]);
  });
  await each("groups", DocumentGroup, ({ path, composite, needsPi, ...fields }, place) => {
    const group = roster.group(path);
    group.ensure.withoutPi = needsPi;
    roster.other(place, [roster.describe(group, fields, true)]);
    roster.list(group);
    if (composite)
      rules.push([
        place,
        {
          type: "group.compose",
          group: group.ref,
          rule: { ...composite, left: groupRef(composite.left), right: groupRef(composite.right) },
        },
      ]);
  });
  // After every group, since a factor may come later in the file than its composite.
  for (const [place, intent] of rules) roster.other(place, [intent]);

  const isNamed = (key: string): boolean => objectsIn(body.memberships).some((entry) => key in entry);

  // In a replace, a term that an entry leaves out is cleared, unless the file knows nothing of roles or of reasons.
  const blanks = TERMS.filter(([, { key, isInstant }]) => roster.mode === "replace" && (isInstant || isNamed(key)));
  const cleared: Terms = Object.fromEntries(blanks.map(([, { key, blank }]) => [key, blank]));
  await each("memberships", DocumentMembership, ({ group, person, memberGroup, ...given }, place) => {
    const terms = { ...cleared, ...given };
    const member = memberGroup
      ? roster.group(memberGroup)
      : roster.person(defined.has(keyOf(person ?? "")) ? { username: person } : loginFields(person ?? ""));
    const fault = !person === !memberGroup ? badRow("A membership names either a person or a memberGroup.") : undefined;
    // Someone whom the file defines is not created a second time, from their login alone, if that entry was refused.
    roster.membership(
      place,
      roster.group(group),
      person && defined.has(keyOf(person)) ? { ref: member.ref } : member,
      terms,
      fault,
    );
  });
  await each("grants", DocumentGrant, ({ group, folder, person, holderGroup, everyone, privilege }, place) => {
    const on = group ? { group: groupRef(group) } : { folder: { path: roster.pathOf(folder ?? "") } };
    const holder = everyone ? "everyone" : holderGroup ? groupRef(holderGroup) : { username: person };
    const isClear =
      (group === undefined) !== (folder === undefined) && [person, holderGroup, everyone].filter(Boolean).length === 1;
    roster.other(
      place,
      [{ type: "grant.give", on, holder, privilege }],
      isClear ? undefined : badRow("A grant names one group or folder, and one holder."),
    );
  });
}

const WORDS = new Set(["role", "siteRole", "kind"]);

/** An entry as export would have written it, where someone has edited the file by hand. */
function asWritten(entry: JsonObject): JsonObject {
  const given = Object.entries(entry).filter(([, value]) => value !== null);
  return Object.fromEntries(
    given.map(([key, value]) => [key, WORDS.has(key) && typeof value === "string" ? keyOf(value) : value]),
  );
}
