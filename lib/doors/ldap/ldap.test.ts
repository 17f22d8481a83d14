import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { Attribute, Change, Control, EqualityFilter } from "ldapts";
import { beforeEach, expect, test } from "vitest";
import { db } from "@/db/connection";
import { hashPassword, storePassword } from "@/lib/auth/passwords";
import { viewAgain } from "@/lib/auth/replica-view";
import { listTokens, revokeToken } from "@/lib/auth/tokens";
import { undoChange } from "@/lib/history/undo/undo";
import { UUID } from "@/lib/model/refs";
import { checkIn } from "@/lib/read/replica/check";
import { dropReplica } from "@/lib/read/replica/current";
import { dnOf, found, GROUPS, PEOPLE, resultOfLdap, tokenOf, withLdap } from "@/lib/testing/ldap";
import { optIn } from "@/lib/testing/posix";
import {
  accessOf,
  actor,
  add,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  folderId,
  given,
  grant,
  idOf,
  merge,
  must,
  newPerson,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { KEYS } from "@/lib/testing/ssh-keys";

withSite();
const serve = withLdap();
let ldap;

beforeEach(async () => {
  await given({
    "bio:lab": ["pi:pi", "ada", "bo"],
    "bio:all": ["@bio:lab", "@vault:inner"],
    "bio:empty": [],
    "vault:inner": ["cy"],
    "vault:other": ["ada", "dee"],
  });
  await must(
    root,
    newPerson("sys", { siteRole: "sysadmin" }),
    newPerson("svc"),
    grant("bio:", "svc", "read"),
    editPerson("bo", { username: "Bo+hpc", firstName: "Bö", lastName: "Li" }),
    editGroup("bio:lab", { description: "100% cells" }),
  );
  ldap = await serve();
});

const LAB = `cn=bio:lab,${GROUPS}`;
const BO = `uid=Bo\\+hpc,${PEOPLE}`;
const entryAt = async (client, dn, attributes = []) =>
  (await client.search(dn, { scope: "base", attributes })).searchEntries[0];

test("a bind takes a DN or a bare login, and that person's own password or token", async () => {
  await storePassword(db(), await idOf("bo"), await hashPassword("the right one"), "test");
  const [token, client] = [await tokenOf("bo"), ldap.client()];
  const whoAmI = async () => (await client.exop("1.3.6.1.4.1.4203.1.11.3")).value ?? "";
  for (const name of [BO, "UID=bo\\2Bhpc , OU=People,DC=Muster", "bo+hpc", "BO@example.org"])
    for (const secret of ["the right one", token]) {
      await client.bind(name, secret);
      expect(await whoAmI()).toBe(`dn:${BO}`);
    }

  const refusals = [
    [dnOf("ada"), token, 49],
    [BO, "wrong", 49],
    [dnOf("nobody"), "the right one", 49],
    ["uid=bo\\+hpc,dc=elsewhere", token, 49],
    ["", token, 49],
    [BO, "", 53],
    ["uid=a,,", token, 34],
    [BO, await tokenOf("bo", { readOnly: true }), 49],
    [BO, await tokenOf("bo", { folderId: await folderId("bio") }), 49],
  ];
  for (const [name, secret, code] of refusals) {
    await client.bind(BO, token);
    expect([name, await resultOfLdap(client.bind(name, secret)), await whoAmI()]).toEqual([name, code, ""]);
  }
  expect(await resultOfLdap(client.bind("EXTERNAL"))).toBe(7);
  expect(await resultOfLdap(client.bind(BO, await tokenOf("bo", { readOnly: true, forLdap: true })))).toBe(0);

  await db().execute(sql`update account set code_secret = 'x'`);
  expect(await resultOfLdap(client.bind(BO, "the right one"))).toBe(49);
  await must(root, editPerson("bo", { active: false }));
  expect(await resultOfLdap(client.bind(BO, token))).toBe(49);
});

test("the anonymous see the root DSE and the schema, which has every attribute and class that is served", async () => {
  const client = ldap.client();
  expect(await entryAt(client, "", ["*", "subschemaSubentry"])).toMatchObject({
    namingContexts: "dc=muster",
    subschemaSubentry: "cn=Subschema",
    supportedLDAPVersion: "3",
    supportedControl: "1.2.840.113556.1.4.319",
  });
  for (const base of ["dc=muster", dnOf("ada"), dnOf("nobody")])
    expect(await resultOfLdap(client.search(base))).toBe(50);
  expect(await resultOfLdap(client.compare(LAB, "cn", "bio:lab"))).toBe(50);

  const { attributeTypes, objectClasses } = await entryAt(client, "cn=subschema", ["+"]);
  const { searchEntries } = await (await ldap.boundAs("sys")).search("dc=muster", { attributes: ["*", "+"] });
  expect(searchEntries).toHaveLength(15);
  for (const { dn: _, "*": _all, "+": _operational, ...entry } of searchEntries) {
    for (const name of Object.keys(entry)) expect(attributeTypes.join()).toContain(`'${name}'`);
    for (const name of entry.objectClass) expect(objectClasses.join()).toContain(`NAME '${name}'`);
  }
});

test("entries have effective members, and only what is asked for", async () => {
  const client = await ldap.boundAs("svc");
  expect(await entryAt(client, BO)).toEqual({
    dn: BO,
    objectClass: ["top", "person", "organizationalPerson", "inetOrgPerson"],
    distinguishedName: BO,
    uid: "Bo+hpc",
    cn: "Bö Li",
    displayName: "Bö Li",
    sn: "Li",
    givenName: "Bö",
    mail: "bo@example.org",
    memberOf: [LAB, `cn=bio:all,${GROUPS}`],
  });
  expect(await entryAt(client, dnOf("cy"))).toMatchObject({ cn: "cy@example.org", sn: "cy@example.org" });
  const all = await entryAt(client, `cn=BIO:ALL,${GROUPS}`);
  expect(all.memberUid.sort()).toEqual(["Bo+hpc", "ada@example.org", "cy@example.org", "pi@example.org"]);
  expect([all.member.sort(), all.uniqueMember.sort()]).toEqual(
    Array(2).fill([BO, dnOf("ada"), dnOf("cy"), dnOf("pi")]),
  );
  expect(Object.keys(await entryAt(client, `cn=bio:empty,${GROUPS}`))).toEqual([
    "dn",
    "objectClass",
    "distinguishedName",
    "cn",
  ]);
  expect(await entryAt(client, LAB, ["entryUUID", "userPassword", "modifyTimestamp"])).toEqual({
    dn: LAB,
    entryUUID: expect.stringMatching(UUID),
    userPassword: [],
    modifyTimestamp: [],
  });
});

test("scopes and filters", async () => {
  const client = await ldap.boundAs("svc");
  const everyone = ["Bo\\+hpc", "ada", "cy", "pi", "svc"];
  expect(await found(client, "(objectClass=*)", "dc=muster", { scope: "one" })).toEqual(["groups", "people"]);
  expect(await found(client, "(objectClass=*)", PEOPLE, { scope: "one" })).toEqual(everyone);
  expect(await found(client, "(objectClass=*)", LAB, { scope: "one" })).toEqual([]);
  const cases = {
    "(uid=BO+HPC)": ["Bo\\+hpc"],
    "(uid=bo@example.org)": [],
    "(mail=BO@example.org)": ["Bo\\+hpc"],
    "(cn=b*l*i)": ["Bo\\+hpc"],
    "(cn=b* *)": ["Bo\\+hpc"],
    "(description=*%*)": ["bio:lab"],
    "(|(cn=bio:_ab)(cn=bio%))": [],
    "(cn=bio:lab*ab)": [],
    "(&(objectClass=groupOfNames)(cn>=bio:e)(cn<=bio:f))": ["bio:empty"],
    "(&(objectClass=groupofnames)(!(member=*)))": ["bio:empty"],
    "(memberUid=CY@example.org)": ["bio:all"],
    [`(|(member=${dnOf("ada")})(uniqueMember=${dnOf("ada")}))`]: ["bio:all", "bio:lab"],
    [`(&(objectClass=person)(!(memberOf=${LAB})))`]: ["cy", "svc"],
    [`(memberof:1.2.840.113556.1.4.1941:=${LAB})`]: ["Bo\\+hpc", "ada", "pi"],
    "(&(ou:dn:=people)(uid=*))": everyone,
    "(userAccountControl:1.2.840.113556.1.4.803:=2)": [],
    "(!(userAccountControl:1.2.840.113556.1.4.803:=2))": [],
    "(!(shoeSize=9))": [],
    "(!(|(shoeSize=9)(uid=ada@example.org)))": [],
    "(&(uid=a*)(!(&(shoeSize=9)(uid=cy@example.org))))": ["ada"],
    "(|(shoeSize=9)(uid=ada@example.org))": ["ada"],
    "(!(uidNumber=many))": [],
    "(!(member=no DN))": [],
  };
  for (const [filter, names] of Object.entries(cases))
    expect([filter, await found(client, filter)]).toEqual([filter, names]);
  expect(
    await found(client, new EqualityFilter({ attribute: "member", value: "UID = bo\\2bhpc, ou=people, dc=muster" })),
  ).toEqual(["bio:all", "bio:lab"]);
});

test("a caller sees only what they may, in filters and memberOf too, and what is hidden is missing", async () => {
  await must(root, grant("vault:other", "svc", "view"));
  const client = await ldap.boundAs("svc");
  const [inner, other] = [`cn=vault:inner,${GROUPS}`, `cn=vault:other,${GROUPS}`];
  expect(await found(client, "(cn=vault*)")).toEqual(["vault:other"]);
  expect((await entryAt(client, other)).member).toBeUndefined();
  expect((await entryAt(client, dnOf("ada"))).memberOf).not.toContain(other);
  for (const filter of [
    `(memberOf=${inner})`,
    `(memberOf=${other})`,
    "(memberOf=*vault*)",
    "(uid=dee*)",
    "(memberUid=dee@example.org)",
    "(&(cn=vault*)(member=*))",
  ])
    expect([filter, await found(client, filter)]).toEqual([filter, []]);
  const failures = await Promise.all(
    [inner, `cn=vault:none,${GROUPS}`, dnOf("dee"), dnOf("none")].map((dn) => client.search(dn).catch(String)),
  );
  expect(new Set(failures)).toEqual(new Set([expect.stringContaining("NoSuchObject")]));

  expect(await found(await ldap.boundAs("dee"), "(objectClass=person)")).toEqual(["ada", "dee"]);
  expect(
    await found(
      await ldap.boundAs("sys", { folderId: await folderId("vault"), forLdap: true }),
      "(objectClass=groupOfNames)",
    ),
  ).toEqual(["vault:inner", "vault:other"]);
});

test("an account and its keys are for those who read a folder or a POSIX group of theirs, and a group's number for its readers", async () => {
  await must(
    root,
    editPerson("ada", { username: "ada", uidNumber: 5001, sshKeys: [KEYS.ed25519] }),
    optIn("bio:lab", { gidNumber: 6001 }),
    grant("bio:lab", "dee", "view"),
  );
  const ofAccount = [
    "(objectClass=posixAccount)",
    "(objectClass=ldapPublicKey)",
    "(uidNumber=5001)",
    "(uidNumber=*)",
    "(&(uid=*)(gidNumber=*))",
    "(homeDirectory=*)",
    "(loginShell=*)",
    "(gecos=*)",
    "(sshPublicKey=*)",
  ];
  const ofGroup = ["(objectClass=posixGroup)", "(gidNumber=6001)", "(&(!(uid=*))(gidNumber=*))"];
  const cases = [
    ["sys", ["ada"], ["lab"]],
    ["svc", ["ada"], ["lab"]],
    ["ada", ["ada"], ["lab"]],
    ["pi", ["ada"], ["lab"]],
    ["dee", [], []],
  ];
  for (const [login, people, groups] of cases) {
    const client = await ldap.boundAs(login);
    expect(await found(client, "(|(uid=ada)(cn=lab))")).toEqual(["ada", "lab"]);
    for (const filter of [...ofAccount, ...ofGroup])
      expect([login, filter, await found(client, filter)]).toEqual([
        login,
        filter,
        ofGroup.includes(filter) ? groups : people,
      ]);
  }
});

test("a borrowed group shows nobody once its borrower may no longer read it, to LDAP and to check", async () => {
  await must(root, grant("vault:other", "pi", "read"));
  await must(await actor("pi"), add("bio:lab", "@vault:other"));
  const client = await ldap.boundAs("svc");
  const quickly = async () => checkIn(await viewAgain(await actor("svc")), "bio:lab", "dee@example.org");
  expect([await found(client, `(memberOf=${LAB})`), await quickly()]).toEqual([
    expect.arrayContaining(["dee"]),
    { member: true, pathCount: 1, paths: [[null, "bio:lab"]] },
  ]);
  await must(root, { ...grant("vault:other", "pi", "read"), type: "grant.take" });
  expect([await found(client, `(|(memberOf=${LAB})(uid=dee*))`), await quickly()]).toEqual([
    ["Bo\\+hpc", "ada", "pi"],
    undefined,
  ]);
  expect(await found(await ldap.boundAs("sys"), `(memberOf=${LAB})`)).toContain("dee");
});

test("no answer is stale: a change, a date that passes, a lost right and a revoked token show in the next read", async () => {
  const client = await ldap.boundAs("svc");
  const inAll = () => found(client, `(memberOf=cn=bio:all,${GROUPS})`);
  await must(root, remove("bio:lab", "ada"), editPerson("bo", { active: false }));
  expect([await inAll(), await found(client, "(mail=bo*)")]).toEqual([["cy", "pi"], []]);

  const soon = (ms) => new Date(Date.now() + ms).toISOString();
  const [first, second] = [soon(4000), soon(6000)];
  await must(
    root,
    add("bio:lab", "dee", { starts: first }),
    add("bio:lab", "ada", { ends: first }),
    editGroup("vault:inner", { ends: second }),
  );
  const before = await inAll();
  if (soon(0) < first) expect(before).toEqual(["ada", "cy", "pi"]);
  await sleep(Date.parse(first) - Date.now() + 2);
  expect((await inAll()).filter((name) => name !== "cy")).toEqual(["dee", "pi"]);
  await sleep(Date.parse(second) - Date.now() + 2);
  expect(await inAll()).toEqual(["dee", "pi"]);

  await must(
    root,
    merge("cy", "dee"),
    { type: "folder.update", folder: { path: "vault" }, fields: {}, parent: { path: "bio" } },
    deleteGroup("bio:empty"),
  );
  expect(await found(client, "(objectClass=groupOfNames)")).toEqual([
    "bio:all",
    "bio:lab",
    "bio:vault:inner",
    "bio:vault:other",
  ]);
  expect(await inAll()).toEqual(["cy", "pi"]);
  await must(root, { ...grant("bio:", "svc", "read"), type: "grant.take" });
  expect(await inAll()).toEqual([]);

  await revokeToken(await accessOf("svc"), (await listTokens(await accessOf("svc")))[0].id);
  expect(await resultOfLdap(inAll())).toBe(50);
  const ada = await ldap.boundAs("ada");
  await must(root, editPerson("ada", { active: false }));
  expect(await resultOfLdap(ada.search("dc=muster"))).toBe(50);
});

test("after each kind of change, a replica that has caught up serves what a new one does", async () => {
  const client = await ldap.boundAs("sys");
  const served = async () => (await client.search("dc=muster", { attributes: ["*", "+"] })).searchEntries;
  const steps = [
    [editPerson("ada", { username: "ada", sshKeys: [KEYS.ed25519] }), optIn("bio:all", { gidNumber: 6001 })],
    [
      {
        type: "group.copy",
        group: { path: "bio:lab" },
        folder: { path: "vault" },
        fields: { name: "twin" },
        parts: ["members", "parents"],
      },
    ],
    [merge("dee", "ada")],
    [editPerson("pi", { email: "other@example.org" }), editPerson("cy", { username: "cy" })],
    [{ type: "folder.update", folder: { path: "vault" }, fields: { name: "safe" } }],
    [compose("bio:empty", "bio:all", "complement", "safe:other")],
    [deleteGroup("safe:inner"), { type: "person.delete", person: { email: "bo@example.org" } }],
  ];
  const changeIds = [];
  const works = [
    ...steps.map((intents) => async () => changeIds.push((await must(root, ...intents)).changeId)),
    ...steps.map(() => () => undoChange(root, changeIds.pop())),
  ];
  let before = await served();
  for (const work of works) {
    await work();
    const caughtUp = await served();
    expect(caughtUp).not.toEqual(before);
    dropReplica();
    before = await served();
    expect(caughtUp).toEqual(before);
  }
});

test("compare, and what is refused", async () => {
  await must(root, compose("bio:empty", "bio:all", "complement", "bio:lab"));
  const client = await ldap.boundAs("svc");
  const rule = `cn=bio:empty,${GROUPS}`;
  expect([await client.compare(rule, "member", dnOf("cy")), await client.compare(rule, "member", dnOf("ada"))]).toEqual(
    [true, false],
  );
  const change = new Change({ operation: "replace", modification: new Attribute({ type: "cn", values: ["x"] }) });
  const codes = [
    [16, () => client.compare(dnOf("ada"), "userPassword", "x")],
    [32, () => client.compare(dnOf("dee"), "uid", "x")],
    [32, () => client.search("dc=elsewhere")],
    [34, () => client.search("no DN")],
    [2, () => client.exop("1.3.6.1.4.1.4203.1.11.1")],
    [2, () => client.startTLS()],
    [12, () => client.search(LAB, {}, new Control("1.2.3", { critical: true }))],
    [0, () => client.search(LAB, {}, new Control("1.2.3"))],
    [53, () => client.modify(LAB, change)],
    [53, () => client.add(`cn=new,${GROUPS}`, { cn: "new" })],
    [53, () => client.del(LAB)],
    [53, () => client.modifyDN(LAB, "cn=new")],
  ];
  for (const [code, work] of codes) expect([String(work), await resultOfLdap(work())]).toEqual([String(work), code]);
});

// Last, since so many people are slow to clear away.
test("pages miss nobody, even across a change too large to catch up with, and a filter may name everyone", async () => {
  const names = (prefix, count) => Array.from({ length: count }, (_, n) => `${prefix}${n}`);
  await given({ "bio:big": names("m", 2500) });
  const client = await ldap.boundAs("svc");
  const seen = [];
  for await (const { searchEntries } of client.searchPaginated("dc=muster", {
    filter: "(uid=m*)",
    attributes: ["uid"],
    paged: { pageSize: 1000 },
  })) {
    if (seen.length === 0) await given({ "bio:later": names("x", 10_100) });
    seen.push(searchEntries.map(({ uid }) => uid));
  }
  expect([seen.map((page) => page.length), new Set(seen.flat()).size]).toEqual([[1000, 1000, 500], 2500]);
  expect((await entryAt(client, `cn=bio:later,${GROUPS}`, ["member"])).member).toHaveLength(10_100);
  const each = names("x", 10_100).map((name) => `(&(objectClass=inetOrgPerson)(uid=${name}@example.org))`);
  expect(await found(client, `(|${each.join("")})`)).toHaveLength(10_100);
  expect(await resultOfLdap(found(client, `(|${"(member=*zz*)".repeat(100)})`))).toBe(11);
});
