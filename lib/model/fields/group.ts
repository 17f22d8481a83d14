import { z } from "zod";
import type { Composite, Kind } from "@/lib/model/group";
import { compositeWords, KIND_LABELS, KINDS } from "@/lib/model/group";
import { POSIX_NAME } from "@/lib/model/posix";
import { refuse } from "@/lib/model/problems";
import { checkName, checkText, PARAGRAPHS } from "@/lib/model/values";
import type { FieldSpec, FieldTable } from "./field";
import {
  DELETED,
  DESCRIPTION,
  EXTERNAL_ID,
  EXTRAS,
  ID,
  identifier,
  line,
  MEMBERSHIP_MONTHS,
  NAME_FIELD,
  PATH,
  REVIEW_MONTHS,
  UUID_FIELD,
  withoutValues,
} from "./kinds";
import { MEMBERSHIP_FIELDS } from "./membership";
import { posixNumber } from "./posix";

const ATTRIBUTE_RIGHTS = { seenWith: "attrRead", editedWith: "attrUpdate", exported: "all" } as const;

/** It is written and worded as a membership's is. `withDates` checks it, since that takes the site's time zone. */
function date({ key, blank, input, history }: (typeof MEMBERSHIP_FIELDS)["startsAt" | "endsAt"], about: string) {
  return {
    blank,
    input,
    history: (before: string | null, after: string | null, _: unknown, timeZone: string) =>
      history(after, before, timeZone),
    select: `(select ${key} from group_dates where group_id = g.id and removed_by is null)`,
    exported: "all",
    about: `${about}. An ISO 8601 instant, or a day in the site's time zone`,
  } satisfies FieldSpec;
}

export const GROUP_FIELDS = {
  id: ID,
  uuid: UUID_FIELD,
  folderId: ID,
  /** Left out at creation, it is made from the display name and then follows it. */
  name: NAME_FIELD,
  path: PATH,
  displayName: line("name"),
  nameFollows: {
    blank: true as boolean,
    input: z.boolean(),
    exported: "all",
    about: "The name is made again whenever the display name changes",
  },
  kind: {
    blank: "group" as Kind,
    input: z.enum(KINDS),
    history: (before: Kind, after: Kind) => `${KIND_LABELS[before]} → ${KIND_LABELS[after]}`,
    exported: "all",
  },
  description: DESCRIPTION,
  externalId: EXTERNAL_ID,
  starts: date(MEMBERSHIP_FIELDS.startsAt, "Before this the group has no members"),
  /** The first instant at which it has none. */
  ends: date(MEMBERSHIP_FIELDS.endsAt, "After this the group has no members"),
  membershipMonths: MEMBERSHIP_MONTHS,
  reviewMonths: REVIEW_MONTHS,
  posixName: {
    ...identifier("POSIX name"),
    check: checkPosixName,
    seenWith: "read",
    about: "What hosts call it. Giving one makes it a POSIX group, and null ends that. For sysadmins to set",
  },
  gidNumber: {
    ...posixNumber("group number", "Giving one makes it a POSIX group. It stays when that ends. For sysadmins to set"),
    seenWith: "read",
    exported: "all",
  },
  /** Sorted. */
  types: {
    blank: [] as string[],
    input: z.array(z.string()),
    check: (types: string[], name: string) =>
      [...new Set(types.map((type) => checkText(name, type, { label: "type", required: true })))].sort(),
    history: withoutValues("types"),
    ...ATTRIBUTE_RIGHTS,
  },
  attributes: {
    blank: {} as Record<string, string>,
    input: z.record(z.string(), z.string()),
    check: checkAttributes,
    history: withoutValues("attributes"),
    ...ATTRIBUTE_RIGHTS,
  },
  /** Sorted. */
  formerPaths: {
    blank: [] as string[],
    input: z.array(z.string().describe("Names joined by colons")),
    check: (paths: string[]) =>
      paths.map((path) =>
        path
          .split(":")
          .map((part) => checkName(part))
          .join(":"),
      ),
    history: withoutValues("old paths"),
    select: "array(select path from former_path where group_id = g.id order by path_key)",
    seenWith: "admin",
    exported: "all",
    omitBlank: true,
  },
  composite: {
    blank: null as Composite | null,
    history: (_: Composite | null, rule: Composite | null, groupName: (id: number) => string) =>
      rule
        ? `everyone ${compositeWords(rule.operator, groupName(rule.leftId), groupName(rule.rightId))}`
        : "members kept by hand",
    select: `(select jsonb_build_object('operator', operator, 'leftId', left_id, 'rightId', right_id)
              from composite where group_id = g.id and removed_by is null)`,
    seenWith: "read",
    exported: "all",
  },
  /** `checkFilter` reads it, since that takes the site's attributes. */
  filter: {
    blank: null as string | null,
    input: z.string().nullable(),
    check: (raw: string | null) => (raw === null ? null : checkFilterText(raw)),
    history: (_: string | null, filter: string | null) => (filter ? `everyone with ${filter}` : "members kept by hand"),
    seenWith: "read",
    exported: "all",
    about:
      "A filter on people, in SCIM's syntax. Its members are then the active people who pass it. Null ends that, and they stay. For administrators to set",
  },
  extras: EXTRAS,
  deleted: DELETED,
} satisfies FieldTable;

export const checkFilterText = (raw: string): string =>
  checkText("filter", raw, { label: "filter", required: true, ...PARAGRAPHS });

/** Whether a name is reserved is checked with whether it is taken, since both come with the offer of another. */
function checkPosixName(raw: string | null): string | null {
  const value = raw?.trim() || null;
  return value === null || POSIX_NAME.test(value) ? value : refuse("posix.badName", { value }, "posixName");
}

function checkAttributes(attributes: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [
      checkText("attributeName", name, { label: "attribute’s name", required: true }),
      checkText("attributeValue", value, { label: "attribute’s value", ...PARAGRAPHS }),
    ]),
  );
}
