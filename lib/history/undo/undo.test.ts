import { sql } from "drizzle-orm";
import { expect, test, vi } from "vitest";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { startSession } from "@/lib/auth/sessions";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { RowsQuery, readChange } from "@/lib/history/read";
import {
  accessOf,
  actor,
  add,
  codesOf,
  deleteGroup,
  editGroup,
  editPerson,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { submitIntents } from "@/lib/write/submit";
import { mayUndoOwn, undoChange } from "./undo";

withSite();

test("undoing an import removes the people it created, unless they have signed in or joined something else", async () => {
  await given({ other: [] });
  const { changeId } = await given({ "new:team": ["ada", "bo", "cy"] });
  await startSession(await idOf("ada"), "password");
  await must(root, add("other", "bo"));
  const undo = await undoChange(root, changeId);
  expect(undo).toMatchObject({
    status: "applied",
    summary: { membersRemoved: 3, peopleDeleted: 1, groupsDeleted: 1, foldersDeleted: 1 },
  });
  expect(undo.problems.map(({ message }) => message)).toEqual([
    "ada@example.org stays: they have signed in since.",
    "bo@example.org stays: they still belong somewhere.",
  ]);
});

test("what was edited again is reported and left alone, even if it was set to the same", async () => {
  await given({ a: [], pool: ["ada", "bo", "cy"] });
  const { changeId } = await must(
    root,
    add("a", "ada"),
    add("a", "bo"),
    add("a", "cy"),
    editGroup("a", { description: "first" }),
  );
  await must(root, add("a", "ada", { role: "manager" }), remove("a", "bo"), editGroup("a", { description: "second" }));
  await must(root, add("a", "bo"));
  expect(codesOf(await undoChange(root, changeId))).toEqual(["undo.conflict", "undo.conflict", "undo.conflict"]);
  expect(await members("a")).toEqual(["ada:manager", "bo"]);
  expect(await exported()).toContain("second");
});

test("folders come back, and go again, whichever of them is the older", async () => {
  await given({ "old:team": ["ada"], "young:other": [] });
  await must(root, { type: "folder.update", folder: { path: "old" }, fields: {}, parent: { path: "young" } });
  const before = await exported();
  const deletion = await must(
    root,
    deleteGroup("young:old:team"),
    deleteGroup("young:other"),
    ...["young:old", "young"].map((path) => ({ type: "folder.delete", folder: { path } })),
  );
  const after = await exported();

  const undo = await undoChange(root, deletion.changeId);
  expect([undo.problems, await exported()]).toEqual([[], before]);
  const redo = await undoChange(root, undo.changeId);
  expect([redo.problems, await exported()]).toEqual([[], after]);
});

test("a run of changes can be undone one by one from the last, and undoing twice does nothing more", async () => {
  const before = await exported();
  const changes = [
    await given({ a: ["ada"] }),
    await must(root, add("a", "ada", { role: "manager" }), editPerson("ada", { firstName: "Ada" })),
    await must(root, editGroup("a", { name: "b" })),
  ];
  for (const { changeId } of changes.toReversed()) expect((await undoChange(root, changeId)).problems).toEqual([]);
  expect(await exported()).toBe(before);
  expect((await undoChange(root, changes[0].changeId)).changeId).toBeNull();
});

test("a PI brings back their deleted lab with its id, members and grants, but not its place in a group that they do not manage", async () => {
  await given({ "bio:lab": ["ada:pi", "bo", "@hidden"], hidden: [], "bio:all": ["@bio:lab"] });
  await must(root, grant("bio:lab", "bo", "update"));
  const id = await idOf("bio:lab");
  const { changeId } = await must(await actor("ada"), deleteGroup("bio:lab"));
  expect(codesOf(await undoChange(await actor("ada"), changeId))).toEqual(["undo.hidden"]);
  expect([await idOf("bio:lab"), await members("bio:lab"), await members("bio:all")]).toEqual([
    id,
    ["@hidden", "ada:pi", "bo"],
    [],
  ]);
  expect(JSON.parse(await exported()).grants).toHaveLength(1);
});

test("a deleted group does not come back onto a name that has been taken", async () => {
  await given({ a: ["ada"] });
  const { changeId } = await must(root, deleteGroup("a"));
  await given({ a: ["bo"] });
  const undo = await undoChange(root, changeId);
  expect([undo.status, codesOf(undo)[0], await members("a")]).toEqual(["refused", "group.nameTaken", ["bo"]]);
});

test("a PI undoes their own import, new people and all, but not a change that reaches beyond their lab", async () => {
  await given({ lab: ["ada:pi"], other: [] });
  const before = await exported();
  const own = await upload("group,email\nlab,new@example.org", {}, {}, await actor("ada"));
  await undoChange(await actor("ada"), own.changeId);
  expect(await exported()).toBe(before);
  const wide = await given({ lab: ["bo"], other: ["bo"] });
  expect(codesOf(await undoChange(await actor("ada"), wide.changeId))).toEqual(["forbidden.undo"]);
});

test("History words each change, for each reader only as far as they may see", async () => {
  await given({ lab: ["ada:pi"], other: ["bo", "cy"] });
  await must(await actor("ada"), add("lab", "bo"), add("lab", "cy"));
  await must(root, remove("lab", "bo"), remove("other", "bo"));
  await must(root, editPerson("cy", { active: false }));
  const { changeId } = await must(root, editGroup("other", { name: "moved" }));
  await undoChange(root, changeId);
  const sentences = async (reader, query = {}) =>
    (await listChanges(await accessOf(reader), HistoryQuery.parse(query))).rows.map(({ sentence }) =>
      sentence
        .map((part) => part.name ?? part)
        .join("")
        .replaceAll("@example.org", ""),
    );
  expect(await sentences()).toEqual([
    "renamed other",
    "renamed other",
    "deactivated cy",
    "removed 2 members from 2 groups",
    "added 2 people to lab",
    "created 2 groups and added 3 members",
  ]);
  expect(await sentences("ada")).toEqual(["removed bo from lab", "added 2 people to lab", "created lab and added ada"]);
  expect(await sentences(undefined, { door: "console" })).toEqual(["added 2 people to lab"]);
  expect(await sentences(undefined, { person: await idOf("cy") })).toHaveLength(3);
  expect(await sentences(undefined, { group: await idOf("lab"), from: "2001-01-01" })).toHaveLength(3);
  expect(await sentences(undefined, { to: "2001-01-01" })).toEqual([]);
});

test("an old undo leaves alone a right that was given again since", async () => {
  await given({ a: [], b: ["ada"] });
  const { changeId } = await must(root, grant("a", "ada", "read"));
  await undoChange(root, changeId);
  await must(root, grant("a", "ada", "read"));
  expect(codesOf(await undoChange(root, changeId))).toEqual(["undo.conflict"]);
});

test("creating a group again, by undoing the undo of its creation, takes the right to create it", async () => {
  await given({ "bio:a": ["ada"] });
  const right = await must(root, grant("bio:", "ada", "create"));
  const creation = await must(await actor("ada"), { type: "group.ensure", group: { path: "bio:new" } });
  const undo = await undoChange(await actor("ada"), creation.changeId);
  await undoChange(root, right.changeId);
  expect(codesOf(await undoChange(await actor("ada"), undo.changeId))).toEqual(["forbidden.undo"]);
});

test("undoing a group's creation leaves the group if it has since gained members", async () => {
  await given({ pool: ["bo"] });
  const { changeId } = await given({ team: ["ada"] });
  await must(root, add("team", "bo"));
  const undo = await undoChange(root, changeId);
  expect([codesOf(undo), undo.summary.groupsDeleted, await members("team")]).toEqual([["undo.inUse"], 0, ["bo"]]);
});

test("undoing a creation leaves a person, a group or a folder whose details were edited since", async () => {
  const { changeId } = await given({ "kept:team": ["ada"], "named:other": [] });
  await must(root, editPerson("ada", { firstName: "Ada" }), editGroup("kept:team", { description: "Ours" }), {
    type: "folder.update",
    folder: { path: "named" },
    fields: { description: "Ours too" },
  });
  expect((await undoChange(root, changeId)).summary).toMatchObject({
    peopleDeleted: 0,
    groupsDeleted: 1,
    foldersDeleted: 0,
  });
  expect(await idOf("kept:team")).toBeDefined();
});

const record = async (name) => JSON.parse(await exported()).people.find(({ email }) => email.startsWith(name));

test("a field that was changed and changed back since is left alone, and the rest of the change is undone", async () => {
  await given({ a: ["bo"] });
  const first = await must(root, editPerson("bo", { active: false, firstName: "Bo" }));
  const later = [
    await must(root, editPerson("bo", { active: true })),
    await must(root, editPerson("bo", { active: false })),
  ];
  expect(codesOf(await undoChange(root, first.changeId))).toEqual(["undo.conflict"]);
  expect(await record("bo")).toMatchObject({ active: false, firstName: "" });

  for (const { changeId } of [...later.toReversed(), first])
    expect((await undoChange(root, changeId)).problems).toEqual([]);
  expect(await record("bo")).toMatchObject({ active: true });
});

test("an old deletion is not undone over a later one", async () => {
  await given({ a: ["bo"] });
  const { changeId } = await must(root, deleteGroup("a"));
  await undoChange(root, changeId);
  await must(root, deleteGroup("a"));
  expect([(await undoChange(root, changeId)).status, await idOf("a")]).toEqual(["refused", undefined]);
});

test("no undo of an earlier change brings back someone who has been offboarded since, until the offboarding is undone", async () => {
  await given({ a: ["bo"], b: ["bo"] });
  const earlier = [await must(root, remove("a", "bo")), await must(root, editPerson("bo", { active: false }))];
  const offboarding = await must(root, { type: "person.offboard", person: person("bo") });
  for (const { changeId } of earlier) expect(codesOf(await undoChange(root, changeId))).toEqual(["undo.conflict"]);
  expect([(await record("bo")).active, await members("a")]).toEqual([false, []]);

  for (const { changeId } of [offboarding, ...earlier]) await undoChange(root, changeId);
  expect([(await record("bo")).active, await members("a"), await members("b")]).toEqual([true, ["bo"], ["bo"]]);
});

test("an undo that was waiting for a lock sees the offboarding that held it", async () => {
  await given({ a: ["bo"], b: ["bo"] });
  const { changeId } = await must(root, remove("a", "bo"));
  let undoing;
  await submitIntents(root, [{ type: "person.offboard", person: person("bo") }], {
    async beforeCommit() {
      undoing = undoChange(root, changeId);
      await vi.waitUntil(
        () =>
          firstRow(
            db(),
            sql`select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`,
          ),
        { timeout: 30_000, interval: 5 },
      );
    },
  });
  expect([codesOf(await undoing), await members("a")]).toEqual([["undo.conflict"], []]);
});

test("a lab's manager who removes another manager is not offered an undo that would be refused", async () => {
  await given({ lab: ["ada:pi", "bo:manager", "cy:manager"] });
  const removal = await must(await actor("bo"), remove("lab", "cy"));
  const offeredTo = async (name) =>
    (await readChange(await accessOf(name), removal.changeId, RowsQuery.parse({}))).change.mayUndo;
  expect([await offeredTo("bo"), await offeredTo("ada"), await mayUndoOwn(await actor("bo"), removal)]).toEqual([
    false,
    true,
    false,
  ]);
});
