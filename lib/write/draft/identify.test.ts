import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, inTransaction } from "@/db/connection";
import { rows } from "@/db/sql";
import { signInLink } from "@/lib/auth/links";
import { checkPassword, hashPassword, storePassword } from "@/lib/auth/passwords";
import { undoChange } from "@/lib/history/undo/undo";
import { why } from "@/lib/read/members/why";
import { signInByClaims } from "@/lib/testing/sign-in";
import {
  accessOf,
  actor,
  attempt,
  codesOf,
  editPerson,
  everything,
  exported,
  given,
  idOf,
  members,
  must,
  newPerson,
  person,
  record,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";

withSite();

const HEADER = "group,email,first name,last name,employee id";
const file = (...rows) => [HEADER, ...rows].join("\n");
const ADA = "finance,ada@example.org,Ada,Byrne,E1";
const givePassword = async (name) =>
  db().execute(sql`insert into account (person_id, password_hash) values (${await idOf(name)}, 'x')`);

test("a known id with a new address is the same person, whose former address still finds them", async () => {
  await upload(file(ADA));
  const { id } = await record("ada");
  await db().execute(sql`insert into link values ('h', ${id}, 'reset', now() + interval '1 day')`);
  const before = await exported();

  const moved = await upload(file("imaging,a.byrne@example.org,Ada,Byrne,E1"));
  expect([codesOf(moved), moved.summary.peopleCreated]).toEqual([["person.addressChanged"], 0]);
  expect(await record("ada")).toMatchObject({ id, email: "a.byrne@example.org", otherAddresses: ["ada@example.org"] });
  expect(await rows(db(), sql`select from link`)).toEqual([]);
  expect((await why(await accessOf(), { path: "imaging" }, person("ada"))).member).toBe(true);

  // A list that is out of date neither makes a second person nor changes the address back.
  for (const stale of [file(ADA), "group,email\nfinance,ada@example.org"]) {
    const again = await upload(stale);
    expect([codesOf(again), again.changeId]).toEqual([["person.byOtherLogin"], null]);
  }
  expect(codesOf(await undoChange(root, moved.changeId))).toEqual([]);
  expect(await exported()).toBe(before);
});

test("nobody signs in by an other address, and no link is mailed to one", async () => {
  await must(root, newPerson("ada"));
  const id = await idOf("ada");
  await inTransaction(async (tx) => storePassword(tx, id, await hashPassword("correct horse battery")));
  await must(root, editPerson("ada", { email: "new@example.org" }));
  expect(await checkPassword("ada@example.org", "correct horse battery")).toBe("wrong");
  expect(await checkPassword("new@example.org", "correct horse battery")).toEqual({ personId: id });
  await expect(signInLink(await accessOf(), { login: "ada@example.org" })).rejects.toMatchObject({
    reason: { code: "person.notFound" },
  });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  await saveSettings(await accessOf("sys"), { oidcCreatesPeople: true });
  expect(
    await signInByClaims("https://idp.example.org", { sub: "1", email: "ada@example.org", email_verified: true }),
  ).toBe("notCreated");
});

test.each([
  ["the names differ", "x,new@example.org,Ada,Okafor,E1", async () => {}],
  ["they have a site role", "x,new@example.org,Ada,Byrne,E1", () => must(root, editPerson("ada", { siteRole: "pi" }))],
  ["they can sign in", "x,new@example.org,,,E1", () => givePassword("ada")],
  ["they can sign in", "x,new@example.org,Ada,,E1", () => givePassword("ada")],
])("a known id with a new address is a question where %s", async (doubt, row, prepare) => {
  await upload(file(ADA));
  await prepare();
  const before = await everything();
  const asked = await upload(file(row));
  expect(asked.problems).toMatchObject([
    { code: "person.sameId", row: 2, column: "employee id", message: expect.stringMatching(`${doubt}.*person=2=same`) },
  ]);
  expect(await everything()).toEqual(before);

  expect((await upload(file(row), { people: { 2: "same" } }, { dryRun: true })).summary).toMatchObject({
    peopleCreated: 0,
    peopleChanged: 1,
  });
  expect((await upload(file(row), { people: { 2: "other" } })).summary).toMatchObject({
    peopleCreated: 1,
    peopleChanged: 0,
  });
  // Two people now have the id, and the address says which is meant.
  expect(await upload(file(row, ADA))).toMatchObject({ problems: [], changeId: null });
  expect(codesOf(await upload("group,employee id\ny,E1"))).toEqual(["person.idShared"]);
  expect(await members("x")).toEqual(["new"]);
});

test("a known address with another id is a question, and a newcomer inherits nothing", async () => {
  await upload(file(ADA));
  const [before, { id }] = [await exported(), await record("ada")];
  const reissued = file("imaging,ada@example.org,Ada,Novak,E7", "optics,ada@example.org,Ada,Novak,E7");
  expect(codesOf(await upload(reissued))).toEqual(["person.sameLogin", "person.sameLogin"]);
  expect(codesOf(await upload(file("finance,ada@example.org,Ada,Novak,E7"), { mode: "remove" }))).toEqual([
    "person.sameLogin",
  ]);

  const passed = await upload(reissued, { people: { 3: "other" } });
  expect(codesOf(passed)).toEqual(["person.loginPassed"]);
  expect([await members("finance"), await members("imaging"), await members("optics")]).toEqual([
    ["E1"],
    ["ada"],
    ["ada"],
  ]);
  expect(await record("E1")).toMatchObject({ id, email: null, otherAddresses: [] });
  expect(codesOf(await undoChange(root, passed.changeId))).toEqual([]);
  expect(await exported()).toBe(before);

  expect(codesOf(await upload(reissued, { people: { all: "same" } }))).toEqual(["person.idChanged"]);
  expect(await record("ada")).toMatchObject({ id, externalId: "E7" });
});

test("an other address passes to a newcomer with a different id, and only a sysadmin gives it to one without", async () => {
  await upload(file(ADA));
  await must(root, editPerson("ada", { email: "byrne@example.org" }), newPerson("admin", { siteRole: "admin" }));
  const before = await exported();
  expect(codesOf(await attempt(await actor("admin"), newPerson("ada")))).toEqual(["person.otherLoginTaken"]);

  const passed = await upload(file("imaging,ada@example.org,Ada,Novak,E7"));
  expect([codesOf(passed), (await record("byrne")).otherAddresses, (await record("ada")).lastName]).toEqual([
    ["person.loginPassed"],
    [],
    "Novak",
  ]);
  expect(codesOf(await undoChange(root, passed.changeId))).toEqual([]);
  expect(await exported()).toBe(before);
});

test("one person's id with another's address is a question, which moves no login", async () => {
  await upload(file(ADA, "finance,bo@example.org,Bo,Li,"));
  const crossed = file("x,bo@example.org,,,E1");
  expect(codesOf(await upload(crossed))).toEqual(["person.idOrLogin"]);
  expect(codesOf(await upload(crossed, { people: { 2: "same" } }))).toEqual(["person.loginKept"]);
  expect([await members("x"), (await record("bo")).lastName]).toEqual([["ada"], "Li"]);
});

test("a PI's file finds someone by their id, changes no login, and gives none away", async () => {
  await upload(file(ADA));
  await given({ lab: ["pat:pi"] });
  const asPi = async (row, options) => upload(file(row), options, {}, await actor("pat"));
  expect(codesOf(await asPi("lab,new@example.org,Ada,Byrne,E1"))).toEqual(["person.loginKept"]);
  expect([await members("lab"), await record("new")]).toEqual([["ada", "pat:pi"], undefined]);
  const asked = await asPi("lab,ada@example.org,Ada,Novak,E7");
  expect([codesOf(asked), JSON.stringify(asked.problems).includes("E1")]).toEqual([["person.sameLogin"], false]);
  expect(codesOf(await asPi("lab,ada@example.org,Ada,Novak,E7", { people: { 2: "other" } }))).toEqual([
    "forbidden.sysadmin",
  ]);
});

test("to someone who may not search people, an id tells nothing", async () => {
  await upload(file(ADA, "finance,bo@example.org,,,"));
  const bo = await actor("bo");
  await must(bo, { type: "group.create", folder: { id: 1 }, fields: { name: "mine" } });
  const codes = async (row) => codesOf(await upload(file(row), {}, { dryRun: true }, bo));
  expect(await codes("mine,new@example.org,,,E1")).toEqual(await codes("mine,new@example.org,,,E2"));
  expect(await codes("mine,ada@example.org,,,E2")).toEqual([]);
});

test("Muster's uuid decides before any other id, and its own JSON goes by login alone", async () => {
  await upload(file(ADA));
  const { uuid } = await record("ada");
  await upload(`group,uuid\na,${uuid.toUpperCase()}`);
  await upload(`group,member\nb,${uuid}`);
  await upload(`group,email,uuid,employee id\nc,new@example.org,${uuid},E9`);
  expect([await members("a"), await members("b"), await members("c")]).toEqual([["new"], ["new"], ["new"]]);

  const people = [
    { email: "new@example.org", externalId: "E2" },
    { email: "twin@example.org", externalId: "E2" },
  ];
  expect(await upload({ format: "muster", version: 1, people })).toMatchObject({
    problems: [],
    summary: { peopleCreated: 1, peopleChanged: 1 },
  });
});

test("an id that only fills a gap joins nobody, and one that keeps turning up is asked about", async () => {
  expect(
    (await upload(file("x,a@example.org,,,TBD", "x,b@example.org,,,TBD", "x,c@example.org,,,0", "x,d@example.org,,,0")))
      .summary.peopleCreated,
  ).toBe(4);
  const repeated = await upload(file("y,e@example.org,,,99", "z,f@example.org,,,99", "w,g@example.org,,,99"));
  expect(codesOf(repeated)).toEqual(["person.addressChanged", "person.sameId"]);
});

test("two changes that bring one new id at once make one person", async () => {
  for (let round = 0; round < 5; round++) {
    const outcomes = await Promise.all(
      ["a", "b"].map((name) => upload(file(`${name},${name}${round}@example.org,Ada,Byrne,R${round}`))),
    );
    expect(outcomes.map(({ summary }) => summary.peopleCreated).sort()).toEqual([0, 1]);
  }
});

test("a former address with a new id and another name is a question, though its holder has no id", async () => {
  await upload(file("x,n1@example.org,Nora,Noid,"));
  await must(root, editPerson("n1", { email: "n2@example.org" }));
  const stranger = file("y,n1@example.org,Kim,Park,N9");
  expect(codesOf(await upload(stranger))).toEqual(["person.sameLogin"]);
  for (const [rows, options] of [
    [stranger, { people: { 2: "same" } }],
    [file("y,n1@example.org,Nora,Noid,N9"), {}],
  ])
    expect((await upload(rows, options, { dryRun: true })).summary).toMatchObject({
      peopleCreated: 0,
      peopleChanged: 1,
    });
  expect(codesOf(await upload(stranger, { people: { 2: "other" } }))).toEqual(["person.loginPassed"]);
  expect([await record("n2"), await members("y")]).toMatchObject([{ firstName: "Nora", externalId: null }, ["n1"]]);
});

test("a PI is told that an id is left as it is, and who can pass a former address on", async () => {
  await upload(file(ADA));
  await given({ lab: ["pat:pi"] });
  const asPi = async (options) => upload(file("lab,ada@example.org,Ada,Novak,E7"), options, {}, await actor("pat"));
  expect(codesOf(await asPi({ people: { 2: "same" } }))).toEqual(["person.idKept"]);
  await must(root, editPerson("ada", { email: "byrne@example.org" }));
  expect((await asPi({})).problems).toMatchObject([
    { code: "person.otherLoginTaken", message: expect.stringContaining("system administrator") },
  ]);
});
