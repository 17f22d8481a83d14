// The groups of an LDAP directory or of Active Directory, with their members, as LDIF.

import { z } from "zod";
import { Dn, LDAP_SETTINGS, withDirectory } from "@/lib/sync/outbound/ldap";
import type { SourceKind } from "@/lib/sync/sources/kind";
import { attributesToRead, ldifOf } from "./ldap-entries";
import { Gathering } from "./ldap-gather";
import { reportOn } from "./ldap-report";

const ALL_GROUPS = `(|${["groupOfNames", "groupOfUniqueNames", "groupOfMembers", "posixGroup", "group"].map((name) => `(objectClass=${name})`).join("")})`;

const Filter = z
  .string()
  .trim()
  .max(10_000)
  .refine(
    (text) => /^\(.+=.*\)$/s.test(text) && text.split("(").length === text.split(")").length,
    "Write a filter in parentheses that match, such as (cn=lab-*).",
  )
  .optional();

const { url, bindDn, ...encryption } = LDAP_SETTINGS;

const settings = {
  url,
  base: Dn.meta({
    title: "Base DN",
    description: "Where to search. The groups’ members are read wherever in the directory they are.",
    examples: ["ou=groups,dc=example,dc=org"],
  }),
  groupFilter: Filter.meta({
    title: "Filter for groups",
    prominent: true,
    description: "Leave it empty for every group beneath the base. Groups inside these come too.",
    examples: ["(&(objectClass=group)(cn=lab-*))"],
  }),
  bindDn,
  peopleFilter: Filter.meta({
    title: "Filter for more people",
    description: "People beneath the base to bring even if they are in no group. It leaves no member out.",
    examples: ["(employeeType=staff)"],
  }),
  idAttribute: z
    .string()
    .trim()
    .regex(/^[a-z][a-z\d-]{0,100}$/i, "Give the name of one attribute, or “none”.")
    .optional()
    .meta({
      title: "Attribute for the external id",
      description:
        "It keeps someone the same person through a change of name or address. If empty, it is their employee number, or else the entry’s own id. “none” brings no id.",
      examples: ["entryUUID"],
    }),
  posix: z.boolean().optional().meta({
    title: "Bring POSIX accounts",
    description: "User and group numbers, home folders and shells.",
  }),
  sshKeys: z.boolean().optional().meta({ title: "Bring SSH keys" }),
  missingAreGone: z.boolean().optional().meta({
    title: "Treat what cannot be found as gone",
    description:
      "Otherwise removals wait for approval while a group lists someone whose entry cannot be read, or the search is referred to another server.",
  }),
  ...encryption,
};

export const ldap: SourceKind<typeof settings> = {
  label: "LDAP or Active Directory",
  about: "The groups in a directory, with their members and the groups inside them.",
  settings,
  secret: { label: "Password", hint: "The bind DN’s password." },

  read: (connection) =>
    withDirectory(connection, async (directory) => {
      const { base, groupFilter, peopleFilter } = connection.settings;
      const found = new Gathering(directory, base, attributesToRead(connection.settings));
      const groups = await found.search(groupFilter || ALL_GROUPS);
      const people = peopleFilter ? await found.search(peopleFilter) : 0;
      await found.findMembers();
      // A misspelt filter finds nothing, and a hidden attribute leaves every group empty. Neither is an error to LDAP.
      const isEmpty = peopleFilter ? people === 0 || (!!groupFilter && groups === 0) : found.people.size === 0;
      const bytes = isEmpty ? Buffer.alloc(0) : await ldifOf(found, connection.settings);
      return { name: "directory.ldif", bytes, ...reportOn(found, connection.settings) };
    }),
};
