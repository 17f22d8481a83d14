import { z } from "zod";
import { quoted } from "@/lib/base/words";
import { AttributeValue, type AttributeValues, differingNames, valueText } from "@/lib/model/attribute";
import type { SiteRole } from "@/lib/model/person";
import { SITE_ROLE_LABELS, SITE_ROLES } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { checkSshKey, distinctSshKeys, MOST_SSH_KEYS, readSshKey, type SshKey } from "@/lib/model/ssh-key";
import { checkEmail, checkKey } from "@/lib/model/values";
import type { FieldSpec, FieldTable } from "./field";
import { DELETED, EXTERNAL_ID, EXTRAS, ID, identifier, line, UUID_FIELD } from "./kinds";
import { posixNumber, posixPath } from "./posix";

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

const OF_ACCOUNT = { confidential: true, exported: "admins" } as const;

function checkSshKeys(lines: string[]): string[] {
  const keys = distinctSshKeys(lines.map(checkSshKey));
  if (keys.length > MOST_SSH_KEYS)
    refuse("sshKey.invalid", { reason: `A person can have at most ${MOST_SSH_KEYS} SSH keys.` }, "sshKeys");
  return keys;
}

function sshKeyWords(before: string[], after: string[]): string {
  const [old, next] = [before.map(readSshKey), after.map(readSshKey)];
  const words = (verb: string, these: SshKey[], but: SshKey[]): string[] =>
    these.flatMap(({ type, fingerprint }) =>
      but.some((key) => key.fingerprint === fingerprint) ? [] : `SSH key ${verb}: ${type} ${fingerprint}`,
    );
  return [...words("added", next, old), ...words("removed", old, next)].join("; ") || "comments or order of SSH keys";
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
  uidNumber: { ...posixNumber("user number", "Given on first being in a POSIX group, and kept"), ...OF_ACCOUNT },
  gidNumber: { ...posixNumber("primary group number", "By default a private one"), ...OF_ACCOUNT },
  homeDirectory: { ...posixPath("home", "Null sets it to the site's default"), ...OF_ACCOUNT },
  loginShell: { ...posixPath("shell", "Null sets it to the site's default"), ...OF_ACCOUNT },
  sshKeys: {
    blank: [] as string[],
    input: z.array(z.string()).max(200),
    check: checkSshKeys,
    history: sshKeyWords,
    own: true,
    omitBlank: true,
    about: "Public keys, each as one line of OpenSSH without options. The list replaces the one that they have",
    ...OF_ACCOUNT,
  },
  /** Of a deleted record: whom its ids lead to. */
  mergedInto: { blank: null as number | null, history: () => "merged onward" },
  erased: { blank: false as boolean },
} satisfies FieldTable;
