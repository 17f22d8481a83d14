// Where a membership comes from, as the member list, Why?, History and the access report each tell it.
import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { writeDb } from "@/db/connection";
import { reportSheet } from "@/lib/files/export/history-sheets";
import { personalData } from "@/lib/files/export/personal";
import { fileOf, printed } from "@/lib/files/export/sheet";
import { sheetOf } from "@/lib/files/export/sheets";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  compose,
  editPerson,
  everything,
  exported,
  given,
  grant,
  idOf,
  merge,
  must,
  newPerson,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { erase } from "@/lib/workflows/erase/erase";
import { reportOf } from "@/lib/write/report";
import { submitIntents } from "@/lib/write/submit";
import { listMovements } from "./indirect";
import { HistoryQuery, listChanges } from "./list";
import { RowsQuery, readChange } from "./read";
import { sentenceText } from "./sentence";
import { undoChange } from "./undo/undo";

withSite();

const short = (named) => named?.name.split("@")[0] ?? null;
const rowOf = async (group, name, view, by) =>
  (await listMembers(await accessOf(by), await idOf(group), MemberQuery.parse({ view, q: `${name}@` }))).rows[0];
const report = async (query, by) =>
  (await new Response(fileOf(await reportSheet(await accessOf(by), query), "json").body).json()).items;

async function site() {
  await given({
    lab: ["ada:pi", "max:manager"],
    dept: ["@lab", "head:manager"],
    trained: ["coach:manager"],
    users: [],
  });
  await must(root, newPerson("bo"), compose("users", "dept", "intersection", "trained"));
  return must(await actor("max"), add("lab", "bo", { reason: "Thesis", ends: "2090-01-01" }));
}

test("a member keeps who added them through a change of role, and not through an end", async () => {
  const { at } = await site();
  await must(await actor("ada"), add("lab", "bo", { role: "manager" }));
  expect(await rowOf("lab", "bo")).toMatchObject({
    since: at,
    addedBy: { name: "max@example.org" },
    reason: "Thesis",
    role: "manager",
  });
  await must(root, add("lab", "bo", { ends: "2020-01-01" }));
  const again = await must(await actor("ada"), add("lab", "bo"));
  expect(await rowOf("lab", "bo")).toMatchObject({
    since: again.at,
    addedBy: { name: "ada@example.org" },
    reason: null,
  });
  const gone = await must(await actor("max"), remove("lab", "bo"));
  expect((await rowOf("lab", "bo", "ended")).removed).toMatchObject({ at: gone.at, by: { name: "max@example.org" } });
});

test("an inherited member has a way, an end and a giver, whom only a reader of that group is told", async () => {
  await site();
  const { at } = await must(await actor("coach"), add("trained", "bo", { ends: "2080-01-01" }));
  const both = await rowOf("users", "bo", "everyone");
  expect([both.via.map(short), both.since, short(both.addedBy), both.endsAt]).toEqual([
    ["dept", "trained"],
    at,
    "coach",
    "2080-01-02T00:00:00.000Z",
  ]);
  expect(await rowOf("dept", "bo", "everyone")).toMatchObject({
    addedBy: { name: "max@example.org" },
    reason: "Thesis",
  });
  expect(await rowOf("dept", "bo", "everyone", "head")).toMatchObject({
    addedBy: null,
    reason: null,
    via: [{ type: "hidden" }],
  });
  const toHead = await Promise.all([
    why(await accessOf("head"), { path: "dept" }, person("bo")),
    report({ group: await idOf("dept"), from: "2000-01-01" }, "head"),
  ]);
  expect(JSON.stringify(toHead[0])).not.toMatch(/Thesis|max@|"lab"/);
  expect(toHead[1].find(({ login }) => login === "bo@example.org")).toMatchObject({
    given_by: null,
    reason: null,
    via: "a group you can’t see",
  });

  const { pathCount, paths } = await why(await accessOf(), { path: "users" }, person("bo"));
  const givers = (steps) =>
    steps.flatMap(({ group, rule }) => [`${group.name} ${short(group.given.by)}`, ...givers(rule?.also ?? [])]);
  expect([pathCount, givers(paths[0]).sort()]).toEqual([
    1,
    ["dept The operator", "lab max", "trained coach", "users The operator"],
  ]);
});

test("a rule group's History and its report say who gained and lost it, and why", async () => {
  await site();
  await must(await actor("coach"), add("trained", "bo"), add("trained", "max"));
  await must(root, { type: "person.offboard", person: person("bo") });
  await must(root, remove("dept", "@lab"));
  const { rows } = await listMovements(await accessOf(), { group: await idOf("users") });
  expect(
    rows.map(({ what, gained, cause, maker }) => [
      what
        .filter(({ name }) => name)
        .map(short)
        .sort()
        .join(),
      gained,
      sentenceText(cause),
      short(maker.by),
    ]),
  ).toEqual([
    ["max", false, "lab was removed from dept", "The operator"],
    ["bo", false, "offboarded", "The operator"],
    ["bo,max", true, "added to trained", "coach"],
  ]);
  expect(await report({ group: await idOf("users") })).toEqual([]);
  expect(await report({ group: await idOf("users"), from: "2000-01-01" })).toMatchObject([
    { login: "bo@example.org", via: "dept and trained", given_by: "coach@example.org", ended_because: "Offboarded" },
    { login: "max@example.org", ended_because: "Lab was removed from dept" },
  ]);
  await expect(report({ from: "2031-01-02", to: "2031-01-01" })).rejects.toThrow("ends before it starts");
  await expect(report({ to: "March" })).rejects.toThrow("is not a date");
});

test("the few whom a rule lets in from a large group are found, and are in its History's file", async () => {
  const students = Array.from({ length: 700 }, (_, index) => `s${index}`);
  await given({ students, trained: ["s698", "s699"], users: [] });
  await must(root, compose("users", "students", "intersection", "trained"));
  await must(root, ...students.map((name) => remove("students", name)));
  await must(root, ...students.map((name) => add("students", name)), add("trained", "@students"));
  const { rows } = await printed(await sheetOf(await accessOf(), { list: "history", group: await idOf("users") }));
  expect(
    rows.slice(-2).map(([, , , what]) =>
      what
        .match(/s\d+|gained|lost/gi)
        .map((word) => word.toLowerCase())
        .sort()
        .join(),
    ),
  ).toEqual(["lost,s698,s699", "gained,s698,s699"]);
  expect(rows.map((cells) => cells[3]).join()).toMatch(/at least \d+ more gained it/);
});

test("the giver outlasts an extension, a reactivation and a merge, and a reason is told as it stood", async () => {
  const { at } = await site();
  await must(await actor("ada"), add("lab", "bo", { ends: "2091-01-01", reason: "Paper" }));
  await must(root, editPerson("bo", { active: false }));
  await must(root, editPerson("bo", { active: true }), newPerson("robert"));
  const of = async (query) =>
    (await report({ ...query, group: await idOf("dept") })).find(({ login }) => /^(bo|robert)@/.test(login));
  expect([await of({}), await of({ to: at })]).toMatchObject([
    { given_by: "max@example.org", reason: "Paper" },
    { reason: "Thesis" },
  ]);
  await must(root, merge("robert", "bo"));
  expect([await of({}), await rowOf("lab", "robert")]).toMatchObject([
    { given_by: "max@example.org" },
    { since: at, reason: "Paper" },
  ]);

  const id = await idOf("robert");
  await must(root, { type: "person.delete", person: { id } });
  expect(await report({ person: id, to: at })).toMatchObject([{ group: "dept" }, { group: "lab" }]);
  await expect(report({ person: id }, "ada")).rejects.toThrow("Nobody matches");
  await expect(sheetOf(await accessOf(), { list: "report", group: "12x" })).rejects.toThrow("no group");
});

test("whoever edits members without seeing them is told no reason", async () => {
  await site();
  await must(root, newPerson("clerk"), grant("lab", "clerk", "update"));
  const run = async (dryRun) => submitIntents(await actor("clerk"), [remove("lab", "bo")], { dryRun });
  const [{ preview }, { changeId }] = [await reportOf(await run(true)), await run(false)];
  const told = async (by) => JSON.stringify(await readChange(await accessOf(by), changeId, RowsQuery.parse({})));
  expect(JSON.stringify(preview) + (await told("clerk"))).toMatch(/^(?!.*Thesis).*removed from/);
  expect(await told("ada")).toContain("Thesis");
});

test("someone who removes themselves has left", async () => {
  await given({ club: ["bo"] });
  await must(root, grant("club", "everyone", "optout"));
  await must(await actor("bo"), remove("club", "bo"));
  expect(sentenceText((await listChanges(await accessOf(), HistoryQuery.parse({}))).rows[0].sentence)).toBe(
    "left club",
  );
});

test("a reason is exported, imported, undone and erased, and outlasts a file that knows of none", async () => {
  await site();
  const { changeId } = await must(root, add("lab", "max", { reason: "Covers for bo@example.org" }));
  const document = JSON.parse(await exported());
  await undoChange(root, changeId);
  expect((await rowOf("lab", "max")).reason).toBe(null);
  await upload(document, { mode: "replace" });
  await upload(
    { ...document, memberships: document.memberships.map(({ reason: _, ...rest }) => rest) },
    { mode: "replace" },
  );
  expect((await rowOf("lab", "max")).reason).toBe("Covers for bo@example.org");
  expect(codesOf(await attempt(root, add("lab", "max", { reason: "x".repeat(256) })))).toEqual(["value.tooLong"]);

  const id = await idOf("bo");
  expect(JSON.stringify(await personalData(await accessOf(), id))).toContain("Thesis");
  await must(root, { type: "person.delete", person: { id } });
  await erase(await accessOf(), { id }, {});
  expect(JSON.stringify(await everything())).not.toMatch(/Thesis|bo@example/);
});

test("a PI names whom they added, until that person signs in, and nobody else", async () => {
  await site();
  const ada = await actor("ada");
  await must(ada, { type: "person.ensure", fields: person("new") }, add("lab", "new"));
  const rename = async (by, name, fields = { firstName: "Nia" }) =>
    attempt(by, { type: "person.update", person: { id: await idOf(name) }, fields });
  const before = await everything();
  for (const refused of [
    await rename(ada, "bo"),
    await rename(await actor("max"), "new"),
    await rename(ada, "new", { firstName: "Nia", email: "x@example.org" }),
  ])
    expect(codesOf(refused)).toEqual(["forbidden.sysadmin"]);
  expect(await everything()).toEqual(before);
  expect((await undoChange(ada, (await rename(ada, "new")).changeId)).status).toBe("applied");
  await writeDb().execute(sql`insert into account (person_id, signed_in_at) values (${await idOf("new")}, now())`);
  expect(codesOf(await rename(ada, "new"))).toEqual(["forbidden.sysadmin"]);
});
