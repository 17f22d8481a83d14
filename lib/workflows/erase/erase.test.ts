import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { gunzipSync } from "node:zlib";
import { sql } from "drizzle-orm";
import { expect, test, vi } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { writeBackup } from "@/db/backup/backup";
import { db, longDb } from "@/db/connection";
import { rows } from "@/db/sql";
import { checkPassword } from "@/lib/auth/passwords";
import { digest } from "@/lib/auth/secrets";
import { createToken } from "@/lib/auth/tokens";
import { personalData } from "@/lib/files/export/personal";
import { applyUpload, planUpload, uploadFile } from "@/lib/files/import/uploads/run";
import { listUploads, readUpload } from "@/lib/files/import/uploads/store";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { RowsQuery, readChange } from "@/lib/history/read";
import { undoChange } from "@/lib/history/undo/undo";
import { ENTERPRISE_URN } from "@/lib/model/scim-attributes";
import { signInByClaims } from "@/lib/testing/sign-in";
import {
  accessOf,
  actor,
  add,
  codesOf,
  define,
  editGroup,
  editPerson,
  everything,
  exported,
  given,
  idOf,
  members,
  merge,
  must,
  newPerson,
  record,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { erase } from "./erase";

// The locale in which a name is hardest to find, since PostgreSQL left to itself lowers only ASCII.
withSite({ locale: "C" });

/** The whole backup as text, with the stored files in it, which it holds in hexadecimal. */
async function backup() {
  const folder = mkdtempSync(`${tmpdir()}/muster-erase-`);
  await writeBackup(longDb(), `${folder}/backup`);
  const text = gunzipSync(readFileSync(`${folder}/backup`)).toString();
  rmSync(folder, { recursive: true });
  return text.replace(/\\x([0-9a-f]+)/g, (_, hex) => Buffer.from(hex, "hex").toString("latin1").replaceAll("\0", ""));
}

async function throughTheForm(name, bytes, apply) {
  const access = await accessOf("sys");
  const id = await uploadFile(access, { name, bytes: Buffer.from(bytes) });
  const reaches = (status) =>
    vi.waitFor(async () => expect((await readUpload(access, id)).status).toBe(status), { timeout: 30_000 });
  await planUpload(access, id, {});
  await reaches("planned");
  if (apply) {
    await applyUpload(access, id, {
      fingerprint: (await readUpload(access, id)).result.fingerprint,
      skipInvalid: true,
      invite: false,
    });
    await reaches("applied");
  }
  return id;
}

const THEIRS = /xanthe|quillon|marrowby|xq7|E-7741|S-1188|0000-0002|cryptobotany|555 0199|oidc-xq|her-token/i;

test("an erased person is nowhere in a backup, and everyone else is as they were", async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }), define("orcid"), define("supervisor"));
  await throughTheForm(
    "Xanthe Quillon.csv",
    "group,email,first name,last name,employee id,orcid\nlab,xanthe@example.org,Xanthe,Quillon,E-7741,0000-0002\nlab,bo@example.org,Bo,Li,,",
    true,
  );
  await throughTheForm(
    "wide.csv",
    Buffer.from("\ufeffgroup,email\nclub,XANTHE@example.org\nclub,bad@@", "utf16le"),
    true,
  );
  await throughTheForm(
    "book.xlsx",
    await writeWorkbook([
      ["group", "username", "last name", "first name"],
      ["x", "someone", "Quillon", "Xanthe"],
    ]).toBuffer(),
  );
  const unrelated = await throughTheForm("other.csv", "group,email\nclub,max@example.org");

  const { id, uuid } = await record("xanthe");
  const scim = { title: "Reader in cryptobotany", phoneNumbers: [{ value: "555 0199" }] };
  await must(root, editPerson("xanthe", { email: "x.marrowby@example.org", lastName: "Marrowby", extras: { scim } }));
  await must(
    root,
    newPerson("xq7", { username: "xq7", externalId: "S-1188", firstName: "Xanthe" }),
    add("club", "xq7"),
    newPerson("cy"),
  );
  // A mistaken merge leaves her details in someone else's History.
  await undoChange(root, (await must(root, merge("cy", "xanthe"))).changeId);
  await must(root, merge("xanthe", "xq7"));
  await must(
    root,
    editPerson("bo", {
      attributes: { supervisor: "xanthe@example.org" },
      extras: { scim: { [ENTERPRISE_URN]: { manager: { value: uuid, $ref: `../Users/${uuid}` } } } },
    }),
  );
  await must(root, editGroup("lab", { description: "Ask Xanthe Marrowby" }));
  await must(root, editGroup("lab", { description: "Ask Bo" }));
  const own = await must(await actor("sys"), add("lab", "xanthe", { role: "manager" }));
  await must({ personId: id, door: "console" }, add("lab", "cy"));
  await createToken(await accessOf("sys"), { name: "her-token", personId: id, readOnly: true });
  await signInByClaims("idp", { sub: "oidc-xq", email: "xanthe@example.org", email_verified: false });
  await signInByClaims("idp", { sub: "oidc-xq", email: "xanthe@example.org", email_verified: true });
  await db().execute(sql`insert into passkey values ('k', ${id}, 'Xanthe’s phone', '', 0, '{}')`);
  await db().execute(
    sql`insert into job (kind, payload, person_id, error) values ('mail.invitation', '{}', ${id}, '550 xanthe@example.org')`,
  );
  await checkPassword("xanthe@example.org", "wrong");

  const access = await accessOf("sys");
  expect(codesOf(await erase(access, { id }, {}))).toEqual(["erase.notDeleted"]);
  const deletion = await must(root, { type: "person.delete", person: { id } });
  const before = await everything();
  expect(codesOf(await erase(access, { uuid }, { dryRun: true }))).toEqual(["erase.final", "erase.uploads"]);
  expect([await everything(), THEIRS.test(await backup())]).toEqual([before, true]);

  const erased = await erase(access, { uuid }, {});
  expect(erased.summary.peopleErased).toBe(2);
  const lines = (await backup()).split("\n");
  expect(lines.filter((line) => THEIRS.test(line) || line.includes(uuid))).toEqual([]);
  expect(await rows(db(), sql`select from throttle`)).toEqual([]);
  expect([
    await members("lab"),
    (await readUpload(access, unrelated)).status,
    (await listUploads(access, 1)).total,
  ]).toEqual([["bo", "cy"], "planned", 3]);

  const sentences = (await listChanges(access, HistoryQuery.parse({}))).rows.map(({ actor, sentence }) =>
    [actor?.name, ...sentence.map((part) => part.name ?? part)].join(" "),
  );
  expect(sentences.join("\n")).toMatch(/^sys@example.org erased a person$.*^an erased person added/ms);
  for (const { changeId } of [erased, deletion]) {
    const undo = await undoChange(root, changeId);
    expect([undo.status, [...new Set(codesOf(undo))]]).toEqual(["refused", ["undo.erased"]]);
  }
  expect((await undoChange(root, own.changeId)).changeId).toBeNull();
  await expect(erase(access, { uuid }, {})).rejects.toMatchObject({ reason: { code: "person.notFound" } });
});

test("an erasure takes a provider's refusals of the person from the security log, and nobody else's", async () => {
  await must(root, newPerson("wei", { firstName: "Wei", lastName: "He", username: "wei" }));
  const id = await idOf("wei");
  await must(root, { type: "person.delete", person: { id } });
  for (const upn of ["wei@example.org", "wei", "weimar@example.org"])
    await signInByClaims("idp", { sub: upn, upn }, { matchClaim: "upn" });
  await erase(await accessOf(), { id }, {});
  expect(await rows(db(), sql`select detail from security_event`)).toEqual([
    { detail: "Nobody here matches. upn was weimar@example.org." },
  ]);
});

test("an erasure spares a namesake and a reissued address, says what still mentions the person, and undo passes them over", async () => {
  const names = { firstName: "Ada", lastName: "Byrne" };
  const { changeId } = await given({ lab: ["ada", "bo"] });
  await must(
    root,
    editPerson("ada", { ...names, otherAddresses: ["old@example.org"] }),
    editGroup("lab", { description: "Write to old@example.org" }),
  );
  const id = await idOf("ada");
  const removal = await must(root, remove("lab", "ada"), remove("lab", "bo"));
  await must(root, { type: "person.delete", person: { id } });
  await must(
    root,
    define("notes"),
    newPerson("ada", { ...names, attributes: { notes: "Ada Byrne, ada@example.org, not bold@example.org" } }),
  );
  const before = await exported();

  const erased = await erase(await accessOf(), { id }, {});
  expect([erased.problems.at(-1).facts, await exported()]).toEqual([{ groups: ["lab"] }, before]);
  expect([codesOf(await undoChange(root, removal.changeId)), await members("lab")]).toEqual([["undo.erased"], ["bo"]]);
  expect(
    (await readChange(await accessOf(), changeId, RowsQuery.parse({}))).lines.rows.map(({ subject }) => subject.name),
  ).toContain("an erased person");
});

test("people can download what is held about them, with no secret and no hidden group", async () => {
  await given({ lab: ["ada"], secret: ["ada"] });
  await must(
    root,
    define("grade"),
    editPerson("ada", { attributes: { grade: "B" }, email: "new@example.org" }),
    remove("secret", "ada"),
  );
  const token = await createToken(await accessOf("new"), { name: "mine", readOnly: true });
  const data = await personalData(await accessOf("new"), await idOf("new"));
  expect(data).toMatchObject({
    person: { email: "new@example.org", otherAddresses: ["ada@example.org"], attributes: { grade: "B" } },
    memberships: [
      { group: "lab", removedAt: null },
      { group: "a group you can’t see", removedAt: expect.any(String) },
    ],
    edits: [{ before: { email: "ada@example.org" } }],
    tokens: [{ name: "mine" }],
  });
  expect(JSON.stringify(data)).not.toMatch(new RegExp(`${token}|${digest(token)}|secret`));
});

async function deleteAndErase(name) {
  const id = await idOf(name);
  await must(root, { type: "person.delete", person: { id } });
  return erase(await accessOf(), { id }, {});
}
const factsOf = ({ problems }, code) => problems.find((problem) => problem.code === code)?.facts;

test("the plan names the other deleted records that have the person's login", async () => {
  const file = "group,email,first name,last name\nlab,xanthe@example.org,Xanthe,Quillon";
  const first = await upload(file);
  const { uuid } = await record("xanthe");
  await undoChange(root, first.changeId);
  await upload(file);
  expect(factsOf(await deleteAndErase("xanthe"), "erase.otherRecords")).toEqual({
    people: [`Xanthe Quillon (${uuid})`],
  });
  expect(codesOf(await erase(await accessOf(), { uuid }, {}))).toEqual(["erase.final"]);
  expect(await backup()).not.toMatch(THEIRS);
});

test("an erasure takes telling usernames and ids out of attributes and choices, and lists the doubtful ones", async () => {
  await given({ "xquillon-lab": [], club: [], other: [] });
  const theirs = { username: "xquillon", otherUsernames: ["reed"], externalId: "77" };
  await must(
    root,
    newPerson("xanthe", { firstName: "Xanthe", lastName: "Quillon", ...theirs }),
    define("mentor", { choices: ["Xanthe Quillon", "Bo Li"] }),
    define("notes"),
    define("room"),
    newPerson("bo", {
      attributes: { mentor: "Xanthe Quillon", notes: "Ask xquillon", room: "77" },
      extras: { scim: { [ENTERPRISE_URN]: { manager: { value: "77", $ref: "../Users/77" } } } },
    }),
    newPerson("cy", { attributes: { notes: "Studies the reed warbler" } }),
    editGroup("club", { description: "Run by reed" }),
    editGroup("other", { description: "Breeding, in room 77" }),
  );
  const erased = await deleteAndErase("xanthe");
  expect([factsOf(erased, "erase.mentioned"), factsOf(erased, "erase.inAttributes")]).toEqual([
    { groups: ["club", "xquillon-lab"] },
    { people: ["cy@example.org"] },
  ]);
  const gone = "an erased person";
  expect([(await record("bo")).attributes, (await record("cy")).attributes]).toEqual([
    { mentor: gone, notes: `Ask ${gone}`, room: "77", manager: gone },
    { notes: "Studies the reed warbler" },
  ]);
  expect(await backup()).not.toMatch(/Xanthe|Users\/77/i);
});

test("what a merge lent to someone else leaves their History", async () => {
  await must(
    root,
    define("orcid"),
    define("room"),
    newPerson("bo"),
    newPerson("xanthe", { lastName: "Quillon", otherUsernames: ["xq7"], attributes: { orcid: "0000-0002" } }),
  );
  const merged = await must(root, merge("bo", "xanthe"));
  const moved = await must(root, editPerson("bo", { attributes: { room: "1" } }));
  await must(root, editPerson("bo", { lastName: "Li", email: "li@example.org" }));
  await undoChange(root, merged.changeId);
  await deleteAndErase("xanthe");
  expect(await backup()).not.toMatch(THEIRS);
  expect([codesOf(await undoChange(root, moved.changeId)), (await record("li")).attributes]).toEqual([[], {}]);
});

test("an address stays in the History of whoever had it before, and undo restores no stand-in", async () => {
  await must(root, define("mentor"), newPerson("jsmith", { externalId: "J1" }));
  const reissue = await upload("email,employee id\njsmith@example.org,J2", { people: { all: "other" } });
  await must(root, newPerson("bo", { attributes: { mentor: "jsmith@example.org" } }));
  const edit = await must(root, editPerson("bo", { firstName: "Bo", attributes: { mentor: "Cy" } }));
  await deleteAndErase("jsmith");

  await undoChange(root, reissue.changeId);
  expect(await record("jsmith")).toMatchObject({ email: "jsmith@example.org", externalId: "J1" });
  expect(codesOf(await undoChange(root, edit.changeId))).toEqual(["undo.erased"]);
  expect(await record("bo")).toMatchObject({ firstName: "", attributes: { mentor: "Cy" } });
});

test("a name with accents is found in another case", async () => {
  await given({ lab: ["bo"] });
  await must(root, newPerson("ao", { firstName: "Åsa", lastName: "Öberg" }));
  await must(root, editGroup("lab", { description: "Ask åsa öberg" }));
  await must(root, editGroup("lab", { description: "Ask Bo" }));
  const id = await idOf("ao");
  await must(root, { type: "person.delete", person: { id } });
  expect(await backup()).toMatch(/öberg/);
  expect((await erase(await accessOf(), { id }, {})).status).toBe("applied");
  expect(await backup()).not.toMatch(/öberg/i);
});
