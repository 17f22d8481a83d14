import { expect, test } from "vitest";
import { exportDirectory } from "@/lib/files/export/export";
import { undoChange } from "@/lib/history/undo/undo";
import { findGroup, readGroup } from "@/lib/read/groups/read";
import { readStructure, StructureQuery } from "@/lib/read/groups/structure";
import { listUses } from "@/lib/read/groups/uses";
import { listEffective } from "@/lib/read/members/effective";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import { lookUpGroups } from "@/lib/read/query/groups";
import { peopleInGroups } from "@/lib/read/query/memberships";
import { personHolds } from "@/lib/read/rights/privileges";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  compose,
  deleteGroup,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  person,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { reportOf } from "@/lib/write/report";
import { submitIntents } from "@/lib/write/submit";

withSite();

const create = (name) => ({ type: "group.create", folder: { id: 1 }, fields: { name } });
const use = async (type, outer) => ({ type, group: { path: "bio:lab" }, outerId: await idOf(outer) });

/** Bo, a plain member of the lab, uses it in groups of his own. */
async function borrowed(...intents) {
  await given({ "bio:lab": ["ada:pi", "bo"], pool: ["cy", "di"] });
  await must(await actor("bo"), create("own"), add("own", "di"), create("mine"), ...intents);
}

const leaveAndJoin = async () => must(await actor("ada"), remove("bio:lab", "bo"), add("bio:lab", "cy"));

async function everyoneIn(path, reader, at = undefined) {
  const csv = await exported({ format: "csv", effective: true, group: path, at }, await accessOf(reader));
  return csv.match(/\w+(?=@)/g) ?? [];
}

const statesOfUses = async () =>
  (await listUses(await accessOf("ada"), await idOf("bio:lab"), 1)).rows.map(({ state }) => state);

test("a borrowed group shows its people, by any way of reading, only while the borrower may read it", async () => {
  await borrowed(add("mine", "@bio:lab"), add("mine", "@own"));
  expect([await everyoneIn("mine", "bo"), await statesOfUses()]).toEqual([["ada", "bo", "di"], ["borrowed"]]);

  const { at } = await leaveAndJoin();
  const [bo, mine, cy] = [await accessOf("bo"), await idOf("mine"), await idOf("cy")];
  const [group] = (await lookUpGroups(bo, { ids: [mine] })).all;
  const preview = await reportOf(
    await submitIntents(bo.actor, [create("wider"), add("wider", "@mine")], { dryRun: true }),
  );
  expect(await everyoneIn("mine", "bo")).toEqual(["di"]);
  expect((await listMembers(bo, mine, MemberQuery.parse({ view: "everyone" }))).total).toBe(1);
  expect((await readStructure(bo, mine, StructureQuery.parse({}))).people).toBe(1);
  expect((await peopleInGroups(bo, [group], { indirect: true }))(mine)).toHaveLength(1);
  expect((await listEffective(bo, { groupIds: [mine] })).map(({ memberId }) => memberId)).not.toContain(cy);
  expect(await listEffective(bo, { memberIds: [cy] })).toEqual([]);
  expect(await personHolds(bo, cy, group, "read")).toBe(false);
  expect(preview.preview.impact.groups.map(({ gained }) => gained.count)).toEqual([1]);
  for (const name of ["cy", "nobody"])
    await expect(why(bo, { id: mine }, person(name))).rejects.toMatchObject({ reason: { code: "forbidden.veiled" } });
  expect((await exportDirectory(bo, { format: "csv", effective: true })).isPartial).toBe(true);
  expect([(await readGroup(bo, { id: mine })).lapsed.hidesPeople, await statesOfUses()]).toEqual([true, ["lapsed"]]);

  // Who is a member has not changed.
  expect([await everyoneIn("mine"), await everyoneIn("mine", "cy")]).toEqual([
    ["ada", "cy", "di"],
    ["ada", "cy", "di"],
  ]);

  await must(bo.actor, { type: "member.prune", group: { id: mine }, people: true, groups: true }, deleteGroup("mine"));
  expect(await exported({ format: "csv", effective: true, at }, await accessOf("bo"))).not.toContain("cy@");
});

test.each([
  ["union", "own", "bio:lab", ["di"]],
  ["intersection", "own", "bio:lab", []],
  ["complement", "bio:lab", "own", []],
  ["complement", "own", "bio:lab", []],
])("a rule tells nothing of a lapsed group: %s of %s and %s", async (operator, left, right, shown) => {
  await borrowed(compose("mine", left, operator, right));
  await leaveAndJoin();
  await must(await actor("bo"), add("own", "cy"));
  const expected = shown.length > 0 ? ["cy", ...shown] : [];
  expect(await everyoneIn("mine", "bo")).toEqual(expected);
  const upward = await listEffective(await accessOf("bo"), {
    groupIds: [await idOf("mine")],
    memberIds: [await idOf("cy"), await idOf("di")],
  });
  expect(upward).toHaveLength(expected.length);
});

test("moving or copying a lapsed use does not make it show anyone, and neither does undoing its removal", async () => {
  await borrowed(add("mine", "@bio:lab"));
  await leaveAndJoin();
  const bo = await actor("bo");
  await undoChange(bo, (await must(bo, deleteGroup("mine"))).changeId);
  expect([await everyoneIn("mine", "bo"), await everyoneIn("mine")]).toEqual([[], ["ada", "cy"]]);
  await must(bo, {
    type: "group.copy",
    group: { path: "mine" },
    folder: { id: 1 },
    fields: { name: "copy" },
    parts: ["members"],
  });
  await must(bo, { type: "group.require", group: { path: "mine" }, required: [] });
  for (const path of ["mine", "copy", "mine_systemOfRecord"]) expect(await everyoneIn(path, "bo")).toEqual([]);
});

test("a use that an admin of the group made does not lapse, and listing a borrowed one again does not make it theirs", async () => {
  await borrowed(add("mine", "@bio:lab"));
  await must(root, add("own", "@bio:lab"), add("mine", "@bio:lab"));
  await leaveAndJoin();
  expect([await everyoneIn("own", "bo"), await everyoneIn("mine", "bo")]).toEqual([["ada", "cy", "di"], []]);
});

test("the group's admins keep a use, undo that, and cut it, without seeing the group that it is in", async () => {
  await borrowed(add("mine", "@bio:lab"), create("apart"), add("apart", "@bio:lab", { starts: "2090-01-01" }));
  await leaveAndJoin();
  const ada = await actor("ada");
  expect((await listUses(await accessOf("ada"), await idOf("bio:lab"), 1)).rows).toMatchObject([
    { outer: { name: "mine" }, by: { hint: "bo@example.org" } },
    { outer: { type: "hidden" }, by: { hint: "bo@example.org" } },
  ]);
  const kept = await must(ada, await use("group.keepUse", "mine"));
  expect([await everyoneIn("mine", "bo"), await statesOfUses()]).toEqual([
    ["ada", "cy"],
    ["lapsed", "kept"],
  ]);
  await undoChange(ada, kept.changeId);
  expect(await everyoneIn("mine", "bo")).toEqual([]);

  await must(ada, await use("group.cutUse", "apart"), await use("group.cutUse", "mine"));
  expect([await members("mine"), await members("apart"), await statesOfUses()]).toEqual([[], [], []]);
  expect(codesOf(await attempt(ada, await use("group.cutUse", "own")))).toEqual(["group.notFound"]);
});

test.each([
  ["union", "own", "bio:lab", ["di"]],
  ["intersection", "own", "bio:lab", []],
  ["complement", "bio:lab", "own", []],
  ["complement", "own", "bio:lab", []],
])(
  "a PI deletes a lab that someone's rule uses, and its group gains nobody: %s of %s and %s",
  async (operator, left, right, remaining) => {
    await borrowed(add("own", "bo"), compose("mine", left, operator, right));
    const before = await exported();
    const deletion = await must(await actor("ada"), deleteGroup("bio:lab"));
    expect(codesOf(deletion)).toEqual(["use.ruleEnded"]);
    expect(await everyoneIn("mine")).toEqual(remaining.length > 0 ? ["bo", ...remaining] : []);

    const undo = await undoChange(root, deletion.changeId);
    expect([undo.problems, await exported()]).toEqual([[], before]);
    await undoChange(root, undo.changeId);
    expect((await undoChange(await actor("ada"), deletion.changeId)).status).toBe("applied");
    expect(await members("bio:lab")).toEqual(["ada:pi", "bo"]);
  },
);

test("emptying a rule's group lets nobody into a rule that excluded it, and an admin's rule gives way only to a preview", async () => {
  await given({ "bio:lab": ["ada:pi"], staff: ["ada", "di"], others: [], inverse: [] });
  await must(
    root,
    compose("others", "staff", "complement", "bio:lab"),
    compose("inverse", "staff", "complement", "others"),
  );
  const ada = await actor("ada");
  expect(codesOf(await attempt(ada, deleteGroup("bio:lab")))).toEqual(["group.isFactor"]);
  const deletion = await must(ada, { ...deleteGroup("bio:lab"), cutRules: true });
  expect([await everyoneIn("others"), await everyoneIn("inverse")]).toEqual([[], []]);
  expect(JSON.stringify(deletion.problems)).not.toContain("others");
});

const requiring = (path) => ({ type: "group.require", group: { path }, required: [] });
const namesIn = async (outcome) => JSON.stringify((await reportOf(await outcome)).preview);

test("a lapsed use stays lapsed when it is moved twice in one change, and no preview of a move or an undo names its people", async () => {
  await borrowed(add("mine", "@bio:lab"), add("own", "@mine"));
  await leaveAndJoin();
  const bo = await actor("bo");
  const twice = [requiring("mine"), requiring("mine_systemOfRecord")];
  expect(await namesIn(submitIntents(bo, twice, { dryRun: true }))).not.toContain("cy@");

  const deletion = await must(bo, deleteGroup("mine"));
  expect(await namesIn(undoChange(bo, deletion.changeId, { dryRun: true }))).not.toContain("cy@");
  await undoChange(bo, deletion.changeId);

  await must(bo, ...twice);
  expect([await everyoneIn("mine", "bo"), await everyoneIn("mine"), await statesOfUses()]).toEqual([
    [],
    ["ada", "cy"],
    ["lapsed"],
  ]);
});

test("whoever undoes a cut without administering the group has borrowed it, even if it had been kept", async () => {
  await borrowed();
  await must(root, add("mine", "@bio:lab"));
  await must(await actor("ada"), await use("group.keepUse", "mine"));
  const cut = await must(await actor("ada"), await use("group.cutUse", "mine"));
  expect((await undoChange(await actor("bo"), cut.changeId)).status).toBe("applied");
  await leaveAndJoin();
  expect([await everyoneIn("mine", "bo"), await statesOfUses()]).toEqual([[], ["lapsed"]]);
});

test("a right that someone gave to a group does not tell them who is in it once they cannot read it", async () => {
  await borrowed(grant("mine", "@bio:lab", "read"));
  await leaveAndJoin();
  const holdsFor = async (asker) => {
    const access = await accessOf(asker);
    return personHolds(access, await idOf("cy"), await findGroup(access, { path: "mine" }, "admin"), "read");
  };
  expect([await holdsFor("bo"), await holdsFor()]).toEqual([false, true]);
});
