import { z } from "zod";
import { quoted } from "@/lib/base/words";
import { AttributeValue, type AttributeValues, differingNames, valueText } from "@/lib/model/attribute";
import type { SiteRole } from "@/lib/model/person";
import { SITE_ROLE_LABELS, SITE_ROLES } from "@/lib/model/person";
import { checkEmail, checkKey } from "@/lib/model/values";
import type { FieldSpec, FieldTable } from "./field";
import { DELETED, EXTERNAL_ID, EXTRAS, ID, identifier, line, UUID_FIELD } from "./kinds";

/** Logins that still find the person, and that nobody signs in or is mailed by. Sorted. */
function otherLogins(about: string, check: (raw: string) => string | null) {
  const words = (verb: string, these: string[], but: string[]): string[] =>
    these.flatMap((login) => (but.includes(login) ? [] : `${verb} by ${quoted(login)}`));
  return {
    blank: [] as string[],
    input: z.array(z.string()).max(200),
    check: (logins: string[]) => logins.flatMap((login) => check(login) ?? []),
    history: (before: string[], after: string[]) =>
      [...words("also found", after, before), ...words("no longer found", before, after)].join("; "),
    confidential: true,
    exported: "admins",
    omitBlank: true,
    about,
  } satisfies FieldSpec;
}

function attributeWords(before: AttributeValues, after: AttributeValues): string {
  const shown = (value?: AttributeValue): string => (value === undefined ? "none" : quoted(valueText(value)));
  return differingNames(before, after)
    .map((name) => `${name} ${shown(before[name])} → ${shown(after[name])}`)
    .join("; ");
}

export const PERSON_FIELDS = {
  id: ID,
  uuid: UUID_FIELD,
  email: { ...identifier("email"), check: (raw: string | null) => checkEmail(raw) },
  username: identifier("username", 254),
  firstName: { ...line("first name"), own: true },
  lastName: { ...line("last name"), own: true },
  /** Blank unless it is something other than the two names together. */
  displayName: { ...line("name"), own: true, omitBlank: true },
  externalId: { ...EXTERNAL_ID, confidential: true, exported: "admins" },
  siteRole: {
    blank: "user" as SiteRole,
    input: z.enum(SITE_ROLES),
    history: (before: SiteRole, after: SiteRole) =>
      `site role ${SITE_ROLE_LABELS[before]} → ${SITE_ROLE_LABELS[after]}`,
    exported: "admins",
  },
  active: {
    blank: true as boolean,
    input: z.boolean(),
    history: (_: boolean, after: boolean) => (after ? "reactivated" : "deactivated"),
    exported: "admins",
  },
  deleted: DELETED,
  otherAddresses: otherLogins(
    "Former and further addresses. They find the person, but nobody signs in or is mailed by one",
    (raw) => checkEmail(raw, "otherAddresses"),
  ),
  otherUsernames: otherLogins("Likewise, the usernames of records that were merged into this one", (raw) =>
    checkKey("otherUsernames", raw, { label: "username", limit: 254 }),
  ),
  /** Each has rights of its own, and its definition says what it takes. */
  attributes: {
    blank: {} as AttributeValues,
    input: z.record(z.string(), AttributeValue.nullable()),
    history: attributeWords,
    exported: "all",
    omitBlank: true,
    about: "By name. One that is left out stays as it is, and null clears it",
  },
  extras: { ...EXTRAS, confidential: true },
  uidNumber: { blank: null as number | null },
  gidNumber: { blank: null as number | null },
  homeDirectory: { blank: null as string | null },
  loginShell: { blank: null as string | null },
  sshKeys: { blank: [] as string[] },
  /** Of a deleted record: whom its ids lead to. */
  mergedInto: { blank: null as number | null, history: () => "merged onward" },
  erased: { blank: false as boolean },
} satisfies FieldTable;
