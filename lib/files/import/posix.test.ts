import { expect, test } from "vitest";
import { withoutSecrets } from "@/lib/files/import/secrets";
import { undoChange } from "@/lib/history/undo/undo";
import { groups, people } from "@/lib/testing/import";
import { accountOf, linesOf, uidOf, user } from "@/lib/testing/posix";
import {
  actor,
  add,
  codesOf,
  define,
  emptySite,
  errorsOf,
  exported,
  given,
  members,
  must,
  record,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { KEYS, SHORT_RSA_KEY } from "@/lib/testing/ssh-keys";

withSite();

const PASSWD = `# accounts
root:x:0:0:root:/root:/bin/bash
chrony:x:993:990::/var/lib/chrony:/sbin/nologin
ada:$6$hunter22:1001:1001:Ada Byrne,Room 4,,:/u/ada:/bin/zsh
bo:x:1002:100:Bo Li:/u/bo:/bin/bash
cy:x:1003:5000::/u/cy:
old:x:500:500:Olive Dunn:/u/old:/bin/sh
`;
const GROUP = "sudo:x:27:ada\nada:x:1001:\nng_lab:x:5000:ada,bo\ndocker:x:1500:bo\n";
const ACCOUNTS = [
  "ada:*:1001:1001:Ada Byrne:/u/ada:/bin/zsh",
  "bo:*:1002:1002:Bo Li:/u/bo:/bin/bash",
  "cy:*:1003:5000:cy:/u/cy:/bin/bash",
];
const found = ({ problems }) => problems.flatMap(({ code, row }) => (code === "file.notice" ? [] : `${row} ${code}`));

test("/etc/passwd and then /etc/group keep every number, and say what is left out", async () => {
  expect(found(await upload(PASSWD))).toEqual(["2 row.skipped", "3 row.skipped", "5 posix.leftOut", "7 posix.leftOut"]);
  expect(found(await upload(GROUP))).toEqual([
    "1 posix.leftOut",
    "2 posix.privateGroup",
    "3 posix.primaryGroup",
    "4 posix.leftOut",
  ]);
  expect(await linesOf("passwd")).toEqual(ACCOUNTS);
  expect(await linesOf("group")).toEqual(["ng_lab:*:5000:ada,bo", "ada:*:1001:", "bo:*:1002:"]);
  expect((await groups()).map(({ path }) => path)).toEqual(["docker", "ng_lab", "sudo"]);
  expect(await uidOf("old")).toBeNull();
  for (const file of [PASSWD, GROUP]) expect(await upload(file)).toMatchObject({ status: "applied", changeId: null });
});

test("in the other order, the file's numbers take the place of those that Muster chose", async () => {
  await upload(GROUP);
  const chosen = await linesOf("passwd");
  const outcome = await upload(PASSWD.replaceAll("\n", "\r\n"));
  expect(codesOf(outcome)).toContain("posix.renumbered");
  expect(await linesOf("passwd")).toEqual(ACCOUNTS);
  expect(codesOf(await undoChange(root, outcome.changeId))).toEqual([]);
  expect(await linesOf("passwd")).toEqual(chosen);
});

test("a passwd file is stored without its hashes, and reads the same; a file of passwords is refused", async () => {
  const stored = await withoutSecrets(
    Buffer.from(`${PASSWD}di:x:1004:1004:Di "Dee" Ray:/u/di:/bin/sh\ncut:hunter22:10`),
    "passwd",
  );
  expect(stored.toString()).not.toContain("hunter22");
  expect(errorsOf(await upload(stored, {}, { skipInvalid: true }))).toMatchObject([{ row: 9 }]);
  expect((await linesOf("passwd")).slice(0, 3)).toEqual(ACCOUNTS);
  expect((await linesOf("passwd"))[3]).toBe("di:*:1004:1004:Di Dee Ray:/u/di:/bin/sh");
  expect(codesOf(await upload("ada:$6$hunter22:19000:0:99999:7:::\n"))).toEqual(["file.unreadable"]);
});

test("in a table the group number is the row's group's, and a bad number is a problem on its row", async () => {
  await upload(
    "group,username,uid_number,gid_number\nbio:Ng Lab,ada,1001,5000\nbio:Ng Lab,bo,,5000\nchem:ng-lab,ada,1001,5001.0",
  );
  expect(await linesOf("group")).toEqual([
    "ng-lab:*:5000:ada,bo",
    "chem-ng-lab:*:5001:ada",
    "ada:*:1001:",
    "bo:*:70000:",
  ]);
  await must(root, { type: "person.delete", person: { username: "ada" } });
  const outcome = await upload(
    "group,username,uid_number,gid_number\na,cy,1001,\nb,di,,5000\nc,ed,12x,\nd,flo,2000,6000\nd,gus,2000,6001\nd,flo,2001,\ne,hal,,5e3",
  );
  expect(errorsOf(outcome).map(({ row, column, code }) => `${row} ${column} ${code}`)).toEqual([
    "2 uid_number posix.numberTaken",
    "3 gid_number posix.numberTaken",
    "4 uid_number row.invalid",
    "6 gid_number posix.twoNumbers",
    "6 uid_number posix.numberTaken",
    "7 uid_number posix.twoNumbers",
    "8 gid_number row.invalid",
  ]);
});

test("undo frees the numbers that a file brought, also after a redo, and none that Muster chose", async () => {
  const file = (name) => `group,username,uid_number,gid_number\n${name}-lab,${name},1001,5000\n${name}-lab,${name}2,,`;
  const undo = async ({ changeId }) => {
    const outcome = await undoChange(root, changeId);
    expect(outcome).toMatchObject({ status: "applied", problems: [] });
    return outcome;
  };
  const last = await undo(await undo(await undo(await upload(file("ada")))));
  expect(errorsOf(await upload(file("bo")))).toEqual([]);
  expect([await uidOf("bo"), await uidOf("bo2")]).toEqual([1001, 70001]);
  expect(codesOf(await undoChange(root, last.changeId))).toContain("posix.numberTaken");
  expect((await linesOf("passwd")).filter((line) => line.includes(":1001:"))).toHaveLength(1);
});

const LDIF = `dn: uid=ada,ou=people,dc=example,dc=org
objectClass: posixAccount
uid: ada
uidNumber: 1001
gidNumber: 1001
homeDirectory: /u/ada
loginShell: /bin/zsh
sshPublicKey: ${KEYS.ed25519.replace("AAAA", "AA\n AA")}
sshPublicKey:: ${Buffer.from(`${KEYS.rsa}\n`).toString("base64")}
sshPublicKey: ${SHORT_RSA_KEY}

dn: cn=ada,ou=groups,dc=example,dc=org
objectClass: posixGroup
gidNumber: 1001

dn: cn=HPC,ou=groups,dc=example,dc=org
objectClass: posixGroup
description: The cluster
gidNumber: 5000
memberUid: ada
`;

test("LDIF brings accounts, groups and keys, which are added to those that someone has", async () => {
  await must(root, user("ada", { sshKeys: [KEYS.ecdsa256] }));
  expect(found(await upload(LDIF))).toEqual(["1 posix.leftOut", "13 posix.privateGroup"]);
  expect(await accountOf("ada")).toBe("1001 1001 /u/ada /bin/zsh");
  expect((await record("ada")).sshKeys).toEqual([KEYS.ecdsa256, KEYS.ed25519, KEYS.rsa]);
  expect(await groups()).toMatchObject([
    { path: "HPC", posixName: "hpc", gidNumber: 5000, description: "The cluster" },
  ]);
  expect((await upload(LDIF, { mode: "add" })).changeId).toBeNull();
});

test("Muster's JSON and its passwd and group files each carry the numbers to another site", async () => {
  await upload(LDIF);
  await must(root, user("bo"), add("HPC", "bo"));
  const files = () => Promise.all(["json", "passwd", "group"].map((format) => exported({ format })));
  const [json, passwd, group] = await files();
  expect((await upload(json)).changeId).toBeNull();
  await emptySite();
  expect(found(await upload(json))).toEqual([]);
  expect(await files()).toEqual([json, passwd, group]);
  await emptySite();
  for (const file of [passwd, group]) expect(errorsOf(await upload(file))).toEqual([]);
  expect([await accountOf("bo"), await exported({ format: "group" })]).toEqual([
    "70000 70000 /home/bo /bin/bash",
    group,
  ]);
});

test("anyone else's file imports as it would without its numbers", async () => {
  await must(root, user("ada"));
  await given({ lab: ["pat:pi"] });
  const pat = await actor("pat");
  const outcome = await upload(
    "group,email,uid_number,gid_number\nlab,ada@example.org,1001,5000\nnew,bo@example.org,1002,5001",
    {},
    {},
    pat,
  );
  expect([outcome.status, codesOf(outcome)]).toEqual(["applied", ["posix.ignored"]]);
  expect(await members("lab")).toEqual(["ada", "pat:pi"]);
  expect(await exported()).not.toMatch(/Number|posixName/);
});

test("a site that keeps the numbers in attributes goes on filling those", async () => {
  await must(root, define("gidNumber"));
  await upload("group,username,gidNumber\nlab,ada,5000\nlab,bo,5001");
  expect((await people()).map(({ attributes }) => attributes.gidNumber)).toEqual(["5000", "5001"]);
  expect(await linesOf("group")).toEqual([]);
});
