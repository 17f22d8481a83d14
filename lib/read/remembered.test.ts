// Kept answers are brought up to date from the changes since. On generated histories they must equal fresh ones.
import { sql } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { joinsAndLeaves } from "@/lib/history/home";
import { undoChange } from "@/lib/history/undo/undo";
import { OPERATORS } from "@/lib/model/group";
import {
  accessOf,
  actor,
  add,
  attempt,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  given,
  grant,
  idOf,
  merge,
  must,
  newPerson,
  person,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { GroupQuery, listGroups, unledGroups } from "./groups/list";
import { lackingUsernames } from "./groups/posix";
import { emptyGroups } from "./groups/sizes";
import { listDuplicates } from "./people/duplicates";
import { grouplessPeople } from "./people/list";
import { remembered } from "./remembered";

withSite();

const GROUPS = ["a:one", "a:two", "a:outer", "a:top", "b:lent", "b:other"];
const PEOPLE = ["p0", "p1", "p2", "p3"];
/** Stands for a date that comes before the next step. */
const SOON = "soon";

const among = (values) => fc.constantFrom(...values);
const [group, someone] = [among(GROUPS), among(PEOPLE)];
const dates = among([{ ends: "2001-01-01" }, { starts: "2090-01-01" }, { ends: SOON }, { starts: SOON }]);
const made = (weight, make, ...parts) => ({ weight, arbitrary: fc.tuple(...parts).map((each) => make(...each)) });
const either = (weight, ...intents) => made(weight, (intent) => intent, among(intents));
const takeBack = (intent) => ({ ...intent, type: "grant.take" });
const READS_LENT = grant("b:lent", "keeper", "read");

const step = fc.oneof(
  made(8, (path, name, role) => add(path, name, { role }), group, someone, among(["member", "manager"])),
  made(6, remove, group, someone),
  made(2, add, group, someone, dates),
  made(4, (name, active) => editPerson(name, { active }), someone, fc.boolean()),
  made(3, (name, lastName) => editPerson(name, { firstName: "Jo", lastName }), someone, among(["Ng", "Oz"])),
  made(1, (name) => newPerson(name, { firstName: "Jo", lastName: "Ng" }), among([...PEOPLE, "p.0", "p-1"])),
  made(1, (name, type) => ({ type, person: person(name) }), someone, among(["person.delete", "person.offboard"])),
  made(2, (name, has) => editPerson(name, { username: has ? name : null }), someone, fc.boolean()),
  made(1, merge, someone, someone),
  made(2, (path, name) => grant(path, name, "admin"), group, someone),
  made(1, (path, inner, edit) => edit(path, `@${inner}`), group, group, among([add, remove])),
  made(1, compose, among(["a:rule"]), group, among(OPERATORS), group),
  made(2, editGroup, group, fc.oneof(dates, among([{ starts: null, ends: null }, { kind: "role" }]))),
  made(1, (path, to) => editGroup(path, {}, { folder: { path: to } }), group, among(["a", "b"])),
  made(1, deleteGroup, group),
  made(1, (path) => ({ type: "group.ensure", group: { path } }), among([...GROUPS, "a:new"])),
  either(1, READS_LENT, takeBack(READS_LENT), grant("b:", "keeper", "read")),
  made(4, (back) => ({ type: "undo", back }), fc.nat(3)),
);

let top;

/** The keeper administers one folder, and has borrowed a group from the other. */
async function furnish() {
  await emptySite();
  await given({
    "a:one": ["p0:manager"],
    "a:two": ["p1"],
    "a:outer": ["@a:one"],
    "a:top": ["@a:outer", "@a:two"],
    "a:rule": [],
    "b:lent": ["p2"],
    "b:other": ["p3"],
  });
  await must(root, newPerson("keeper"), grant("a:", "keeper", "admin"), READS_LENT);
  await must(root, compose("a:rule", "a:outer", "complement", "a:two"), grant("a:two", "p3", "admin"));
  await must(await actor("keeper"), add("a:outer", "@b:lent"));
  top = await idOf("a:top");
}

async function answersOf(access) {
  const sorted = (list) => list.toSorted((a, b) => a.id - b.id);
  const [byName, bySize, unled, empty, groupless, weeks, duplicates, lacking] = await Promise.all([
    listGroups(access, GroupQuery.parse({})),
    listGroups(access, GroupQuery.parse({ sort: "members" })),
    unledGroups(access).then(sorted),
    emptyGroups(access).then(sorted),
    grouplessPeople(access).then(sorted),
    joinsAndLeaves(access),
    access.sysadmin && listDuplicates(access).then(({ pairs }) => new Set(pairs)),
    access.sysadmin && lackingUsernames(access, top),
  ]);
  return { byName, bySize, unled, empty, groupless, weeks, duplicates, lacking };
}

let stranger = 0;

/** The same reader with answers of their own, and a right on no group that they did not have before. */
const afresh = (access) => ({
  ...access,
  actor: { ...access.actor, folderId: 0 },
  groups: new Map([...access.groups, [--stranger, 0]]),
});

const readers = () => Promise.all([accessOf(), accessOf("keeper")]);

async function take(intent) {
  if (intent.type === "undo") {
    const [{ last }] = await rows(db(), sql`select max(number) as last from change`);
    // Never the furnishing, without which there is no keeper.
    if (last - intent.back > 4) await undoChange(root, last - intent.back, {});
    return;
  }
  const soon = new Date(Date.now() + 150).toISOString();
  const text = JSON.stringify(intent);
  await attempt(root, JSON.parse(text.replace(SOON, soon)));
  if (!text.includes(SOON)) return;
  await Promise.all((await readers()).map(answersOf));
  await db().execute(sql`select pg_sleep_until(${soon}::text::timestamptz)`);
}

test("kept answers equal fresh ones after any changes, undos and passing dates", async () => {
  const rounds = fc.array(fc.array(step, { minLength: 1, maxLength: 2 }), { minLength: 20, maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(rounds, async (history) => {
      await furnish();
      for (const steps of [[], ...history]) {
        for (const intent of steps) await take(intent);
        for (const access of await readers()) expect(await answersOf(access)).toEqual(await answersOf(afresh(access)));
      }
    }),
    { seed: 18, numRuns: 5, endOnFailure: true },
  );
});

test("only a change that reshapes the site, or the reader's rights, takes a pass over the whole", async () => {
  await furnish();
  const question = { whole: async () => "whole", update: async () => "updated" };
  const after = async (...intents) => {
    await must(root, ...intents);
    return remembered(await accessOf("keeper"), "how", question);
  };
  expect(await after()).toBe("whole");
  expect(await after(add("a:one", "p1"), remove("a:two", "p1"))).toBe("updated");
  expect(await after(newPerson("p4"), editPerson("p0", { active: false }))).toBe("updated");
  expect(await after(editGroup("a:one", { description: "First" }))).toBe("updated");
  expect(await after(add("a:two", "@b:other"))).toBe("whole");
  expect(await after(add("a:one", "p2"))).toBe("updated");
  expect(await after(grant("b:", "keeper", "read"))).toBe("whole");
});
