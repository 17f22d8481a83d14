// Groups and their members, written into an LDAP directory or Active Directory. It makes no accounts.

import { z } from "zod";
import { quoted } from "@/lib/base/words";
import { fail } from "@/lib/sync/outbound/failure";
import { Dn, LDAP_SETTINGS } from "@/lib/sync/outbound/ldap";
import { readEntry } from "@/lib/sync/outbound/ldap-search";
import type { MirrorKind } from "@/lib/sync/targets/kind";
import { createGroup, findGroup, renameGroup } from "./ldap-groups";
import { changeMembers, membersOf } from "./ldap-members";
import { checkPeople, findPeople } from "./ldap-people";
import { TERMS_IN_FILTER, withSessions } from "./ldap-session";

const { url, bindDn, ...encryption } = LDAP_SETTINGS;

const settings = {
  url,
  base: Dn.meta({
    title: "Base DN for groups",
    description: "Where the groups are made. It must exist, and the bind DN must be able to write there.",
    examples: ["ou=groups,dc=example,dc=org"],
  }),
  peopleBase: Dn.meta({
    title: "Base DN for people",
    description: "Where people are looked for. Muster lists those whom it cannot find, and makes no accounts.",
    examples: ["ou=people,dc=example,dc=org"],
  }),
  groupType: z
    .enum(["groupOfNames", "posixGroup", "ad"])
    .default("groupOfNames")
    .meta({
      title: "Type of group",
      labels: { groupOfNames: "groupOfNames", posixGroup: "posixGroup", ad: "Active Directory security group" },
      prominent: true,
    }),
  bindDn: bindDn.meta({ ...bindDn.meta(), description: "The account that Muster signs in as.", prominent: true }),
  findBy: z
    .enum(["either", "username", "email"])
    .default("either")
    .meta({
      title: "Find people by",
      description: "A username is looked for as uid, or in Active Directory as sAMAccountName, and an address as mail.",
      labels: { either: "Username or address", username: "Username", email: "Address" },
    }),
  ...encryption,
};

export const ldap: MirrorKind<typeof settings> = {
  label: "LDAP or Active Directory",
  about: "Keeps groups in a directory, whose members are people who have an entry there.",
  settings,
  secret: { label: "Password", hint: "The bind DN’s password." },
  isPosix: ({ groupType }) => groupType === "posixGroup",
  place: ["url", "base", "peopleBase", "groupType", "findBy"],

  open: (connection, use) =>
    withSessions(connection, (inSession) =>
      use({
        membersAtOnce: 1000,
        peopleAtOnce: TERMS_IN_FILTER,
        findPeople: inSession(findPeople),
        checkPeople: inSession(checkPeople),
        findGroup: inSession(findGroup),
        createGroup: inSession(createGroup),
        renameGroup: inSession(renameGroup),
        membersOf: inSession(membersOf),
        changeMembers: inSession(changeMembers),
      }),
    ),

  test: (connection) =>
    withSessions(connection, (inSession) =>
      inSession(async ({ directory, settings: { base, peopleBase }, names }) => {
        for (const dn of [base, peopleBase]) {
          const entry = await readEntry(directory, dn, [names.id]);
          if (!entry) fail(`${quoted(dn)} is not in the directory, or this account may not see it.`);
          else if (entry.values.size === 0)
            fail(`${quoted(dn)} shows no ${names.id}. Check the type of group, and that this account may read it.`);
        }
      })(),
    ),
};
