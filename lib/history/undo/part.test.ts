import { expect, test } from "vitest";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { RowsQuery, readChange } from "@/lib/history/read";
import {
  accessOf,
  actor,
  add,
  codesOf,
  compose,
  deleteGroup,
  everything,
  exported,
  given,
  idOf,
  members,
  merge,
  must,
  newPerson,
  person,
  record,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { undoChange } from "./undo";

withSite();

const partOf = async (group, member) => ({
  groupId: group && (await idOf(group)),
  memberId: member && (await idOf(member)),
});
const history = async (query, by) => (await listChanges(await accessOf(by), HistoryQuery.parse(query))).rows;

test("a group's part takes that group and its own newcomers, and the rest can still be undone", async () => {
  const empty = await exported();
  const { changeId } = await given({ a: ["ada", "bo"], b: ["bo"], c: ["@a"] });
  const groupId = await idOf("a");
  expect(await history({ group: groupId })).toMatchObject([{ otherGroups: 2, part: { groupId }, mayUndo: true }]);

  expect(await undoChange(root, changeId, { part: { groupId } })).toMatchObject({
    problems: [],
    summary: { groupsDeleted: 1, peopleDeleted: 1 },
  });
  expect([await record("ada"), await members("b"), await members("c")]).toEqual([undefined, ["bo"], []]);
  expect(await history({})).toMatchObject([
    { undoOf: changeId, inPart: true },
    { undoneBy: null, mayUndo: true },
  ]);

  expect((await undoChange(root, changeId)).status).toBe("applied");
  expect(await exported()).toBe(empty);
});

test("a person's part and a single row are undone alone, and never over a later edit", async () => {
  await given({ a: ["ada", "bo"], b: ["ada", "bo"] });
  const { changeId } = await must(root, remove("a", "ada"), remove("b", "ada"), remove("a", "bo"), remove("b", "bo"));
  expect((await history({ person: await idOf("ada") }))[0].part).toEqual({ memberId: await idOf("ada") });
  await undoChange(root, changeId, { part: await partOf(undefined, "ada") });
  const { changeId: row } = await undoChange(root, changeId, { part: await partOf("a", "bo") });
  expect([await members("a"), await members("b")]).toEqual([["ada", "bo"], ["ada"]]);
  const { lines } = await readChange(await accessOf(), changeId, RowsQuery.parse({}));
  expect(lines.rows.flatMap(({ undo }) => undo ?? [])).toEqual([await partOf("b", "bo")]);

  await must(root, add("b", "bo"));
  await must(root, remove("b", "bo"));
  expect(await undoChange(root, changeId, { part: await partOf("b") })).toMatchObject({
    status: "refused",
    problems: [{ code: "undo.conflict" }],
  });
  await undoChange(root, row);
  expect(await members("a")).toEqual(["ada"]);
});

test("a part that is the whole change undoes it, and a merge has no parts", async () => {
  await given({ a: ["ada", "twin"], b: ["twin"] });
  const { changeId } = await must(root, add("b", "ada"));
  const undo = await undoChange(root, changeId, { part: await partOf("b") });
  expect(await history({})).toMatchObject([{ inPart: false }, { undoneBy: undo.changeId }, {}]);
  const merged = await must(root, merge("ada", "twin"));
  expect(codesOf(await undoChange(root, merged.changeId, { part: await partOf("b") }))).toEqual(["undo.whole"]);
});

test("a deletion that ended a rule is not taken apart", async () => {
  await given({ a: ["ada"], b: [], either: [] });
  await must(root, compose("either", "a", "union", "b"));
  const { changeId } = await must(root, { ...deleteGroup("b"), cutRules: true });
  expect(codesOf(await undoChange(root, changeId, { part: await partOf("either") }))).toEqual(["undo.whole"]);
});

test("one leaver's part of an offboarding brings back only them, with their past", async () => {
  await given({ a: ["ada"], b: ["ada"] });
  await must(root, newPerson("cy"));
  const removal = await must(root, remove("b", "ada"));
  const { changeId } = await must(
    root,
    ...["ada", "cy"].map((name) => ({ type: "person.offboard", person: person(name) })),
  );
  for (const query of [{ group: await idOf("a") }, { person: await idOf("cy") }])
    expect((await history(query))[0].part).toBeDefined();
  await undoChange(root, changeId, { part: await partOf(undefined, "ada") });
  expect(codesOf(await undoChange(root, removal.changeId))).toEqual([]);
  expect([await members("b"), (await record("cy")).active]).toEqual([["ada"], false]);
});

test("a PI undoes their lab's part of an administrator's change, and nobody else's", async () => {
  await given({ lab: ["ada:pi", "cy"], other: ["di:pi"], hidden: [] });
  const { changeId } = await must(
    root,
    newPerson("bo"),
    add("lab", "bo"),
    add("other", "bo"),
    add("hidden", "@lab", { starts: "2090-01-01" }),
  );
  const before = await everything();
  for (const [by, part] of [
    ["ada", {}],

    ["cy", await partOf("lab")],
  ])
    expect(codesOf(await undoChange(await actor(by), changeId, { part }))).toEqual(["forbidden.undo"]);
  expect((await undoChange(await actor("ada"), changeId, { part: await partOf("other") })).changeId).toBe(null);
  expect(await everything()).toEqual(before);
  expect((await history({ group: await idOf("lab") }, "ada"))[0].otherGroups).toBe(0);
  await undoChange(await actor("ada"), changeId, { part: await partOf("lab") });
  expect([await members("lab"), await members("other")]).toEqual([
    ["ada:pi", "cy"],
    ["bo", "di:pi"],
  ]);
});
