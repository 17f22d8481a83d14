// The engine, against SCIMMY.

import { expect, test } from "vitest";
import { holdsOn, mirrorsOf } from "@/lib/read/targets";
import {
  accessOf,
  add,
  codesOf,
  deleteGroup,
  editGroup,
  editPerson,
  everything,
  given,
  grant,
  idOf,
  merge,
  must,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { crowd } from "@/lib/testing/sources";
import { withTargets } from "@/lib/testing/targets";
import { countInbox } from "@/lib/workflows/inbox/counts";
import { impactOf } from "@/lib/write/impact";
import { submitIntents } from "@/lib/write/submit";
import { adoptGroups } from "./edit";
import { removeStrangers } from "./run";

withSite();
const newTarget = withTargets();

const writesOf = ({ requests }) => requests.filter(({ method }) => method !== "GET");
const offboard = (name) => ({ type: "person.offboard", person: { email: `${name}@example.org` } });
const inbox = async () => (await countInbox(await accessOf())).connections;

async function mirroring(groups, plant = (_far) => {}) {
  await given(groups);
  const target = await newTarget("scim");
  plant(target.far);
  await target.push();
  return target;
}

test("the preview writes nothing on either side, and the run does what it said", async () => {
  await given({ team: ["cy"], "out:lab": ["ada", "bo", "@team"], "out:a:b": ["ada"] });
  const { far, run } = await newTarget("scim");
  const before = await everything();
  const { summary } = await run({ dryRun: true });
  expect([await everything(), writesOf(far)]).toEqual([before, []]);
  expect(summary).toMatchObject({ peopleCreated: 3, groupsCreated: 2, membersAdded: 4 });
  expect((await run()).summary).toEqual(summary);
  expect([far.namesIn("lab"), far.namesIn("a:b"), far.groups.size]).toEqual([["ada", "bo", "cy"], ["ada"], 2]);
  far.requests.length = 0;
  await run();
  expect(writesOf(far)).toEqual([]);
});

test("one change takes the same requests in a large group as in a small one", async () => {
  const { far, push } = await mirroring({ "out:small": ["ada"], "out:large": crowd(150), "out:spare": ["new"] });
  const cost = async (intent) => {
    far.requests.length = 0;
    await must(root, intent);
    await push();
    return far.requests.map(({ method, body }) => [method, JSON.stringify(body).length]);
  };
  for (const change of [add, remove]) {
    const small = await cost(change("out:small", "new"));
    expect([small.length, await cost(change("out:large", "new"))]).toEqual([1, small]);
  }
});

test("it edits and deactivates only the accounts that it made, and deletes none", async () => {
  const { far, push } = await mirroring({ "out:lab": ["ada", "bo"] }, (far) => far.plant("theirs", ["bo"]));
  const theirs = structuredClone([far.user("bo"), far.group("theirs")]);
  await must(root, editPerson("ada", { firstName: "Ada" }), editPerson("bo", { firstName: "Bo" }));
  await push();
  expect([far.user("ada").name.givenName, far.namesIn("lab")]).toEqual(["Ada", ["ada", "bo"]]);

  const { changeId } = await must(root, offboard("ada"), offboard("bo"));
  const holds = async () => [
    ...(await holdsOn(await accessOf(), { personId: await idOf("ada") })),
    ...(await holdsOn(await accessOf(), { changeId })),
  ];
  expect(await holds()).toMatchObject([{ letGoAt: null }, { letGoAt: null }]);
  await push();
  expect(await holds()).toMatchObject([{ letGoAt: expect.any(String) }, { letGoAt: expect.any(String) }]);
  expect([far.user("ada").active, far.namesIn("lab"), far.user("bo"), far.group("theirs")]).toEqual([
    false,
    [],
    ...theirs,
  ]);

  await must(root, editPerson("ada", { active: true }), add("out:lab", "ada"));
  await push();
  expect([far.user("ada").active, far.users.size, far.requests.some(({ method }) => method === "DELETE")]).toEqual([
    true,
    2,
    false,
  ]);
});

test("a namesake waits to be adopted, and then its many strangers wait for a yes, but a leaver does not", async () => {
  const { id, far, push, run, states } = await mirroring({ "out:lab": ["ada", "bo"], "out:other": ["ada"] }, (far) =>
    far.plant("lab", ["x", "y", "z"]),
  );
  expect([await states(), far.namesIn("lab"), await inbox()]).toEqual([
    { lab: "failed", other: "inStep" },
    ["x", "y", "z"],
    1,
  ]);
  expect(codesOf(await run())).toEqual(["target.namesake"]);

  await adoptGroups(await accessOf(), id, [await idOf("out:lab")]);
  expect(await run({ dryRun: true })).toMatchObject({ held: true });
  expect(await run()).toMatchObject({ held: true, isRefused: true });
  await must(root, remove("out:lab", "bo"));
  await push();
  expect([(await states()).lab, far.namesIn("lab")]).toEqual(["held", ["ada", "x", "y", "z"]]);

  // The yes does not cover someone who has come since.
  far.plant("spare", ["late"]);
  far.group("lab").members.push({ value: "late" });
  await removeStrangers(await accessOf(), id, await idOf("out:lab"));
  expect(far.namesIn("lab")).toEqual(["ada", "late"]);
  await run({ force: true });
  expect([far.namesIn("lab"), await inbox()]).toEqual([["ada"], 0]);
});

test("a person or a group that is refused holds up no other, and is shown with the far side's words", async () => {
  await given({ "out:lab": crowd(9), "out:bad": ["m0"] });
  const { far, run, push, states } = await newTarget("scim");
  const no = (detail) => ({ status: 400, body: { detail } });
  far.intercept = ({ body }) => {
    if (body?.userName === "m3@example.org") return no("No seat is left");
    if (body?.displayName === "bad") return no("That name is reserved");
    return body?.Operations && JSON.stringify(body).includes(far.user("m5")?.id)
      ? no("A guest cannot join")
      : undefined;
  };
  const { problems, isRefused } = await run();
  expect([isRefused, problems.map(({ message }) => message)]).toEqual([
    false,
    [/out:bad.*That name is reserved/, /^m3@.*No seat is left/, /^m5@.*A guest cannot join/].map((words) =>
      expect.stringMatching(words),
    ),
  ]);
  expect([far.namesIn("lab").length, await states()]).toEqual([7, { lab: "failed", bad: "failed" }]);
  far.intercept = undefined;
  await push();
  expect([far.namesIn("lab"), await states()]).toEqual([crowd(9), { lab: "inStep", bad: "inStep" }]);
});

test("the comparison in full mends what other hands did", async () => {
  const { far, run } = await mirroring({ "out:lab": crowd(6), "out:gone": ["m0"] });
  far.plant("theirs", ["x"]);
  far.groups.delete(far.group("gone").id);
  far.user("m1").active = false;
  far.group("lab").members.splice(2, 2, { value: "x" });
  far.users.delete(far.user("m3").id);
  await run();
  expect([far.namesIn("lab"), far.namesIn("gone"), far.user("m1").active, far.namesIn("theirs")]).toEqual([
    crowd(6),
    ["m0"],
    true,
    ["x"],
  ]);
});

test("a renamed group keeps its id there, a deleted one is emptied, and a merged person's account is let go", async () => {
  const { far, push } = await mirroring({ "out:lab": ["ada", "twin"], "out:old": ["ada"] });
  const { id } = far.group("lab");
  await must(root, editGroup("out:lab", { name: "optics" }), deleteGroup("out:old"), merge("ada", "twin"));
  await push();
  expect([far.group("optics").id, far.namesIn("optics"), far.namesIn("old"), far.user("twin").active]).toEqual([
    id,
    ["ada"],
    [],
    false,
  ]);
});

test("a far side that is away fails the run, loses nothing, and is left alone for as long as it asks", async () => {
  const { far, push, run, show } = await mirroring({ "out:lab": ["ada", "bo"] });
  far.intercept = () => "drop";
  await must(root, remove("out:lab", "bo"));
  expect(await run()).toMatchObject({ isRefused: true, held: false });
  expect([await mirrorsOf(await accessOf(), await idOf("out:lab")), await inbox()]).toMatchObject([
    [{ state: "failed" }],
    1,
  ]);

  far.intercept = () => ({ status: 429, headers: { "retry-after": "600" } });
  await push();
  far.intercept = undefined;
  await push();
  expect(far.namesIn("lab")).toEqual(["ada", "bo"]);
  await run();
  expect([far.namesIn("lab"), (await show()).error, await inbox()]).toEqual([["ada"], null, 0]);
});

test("a paused target sends nothing, and a new address starts afresh and needs the secret again", async () => {
  const { far, push, edit } = await mirroring({ "out:lab": ["ada", "bo"] });
  await edit({ paused: true });
  await must(root, remove("out:lab", "bo"));
  await push();
  const other = await newTarget("scim", { paused: true });
  await expect(edit({ settings: { url: other.far.url } })).rejects.toThrow(/secret/);
  await edit({ settings: { url: other.far.url }, secret: "t0ken", paused: false });
  await push();
  expect([far.namesIn("lab"), other.far.namesIn("lab")]).toEqual([["ada", "bo"], ["ada"]]);
});

test("a plan names the targets that it would reach, as far as its maker may see", async () => {
  await mirroring({ team: ["bo"], apart: ["cy", "di"], "out:lab": ["ada", "@team"] });
  const reach = async (intent, by = root) =>
    (await impactOf((await submitIntents(by, [intent], { dryRun: true })).plan)).targets;
  const reaching = [
    add("out:lab", "di"),
    add("team", "di"),
    offboard("ada"),
    editPerson("ada", { active: false }),
    editPerson("ada", { firstName: "A" }),
    deleteGroup("out:lab"),
  ];
  for (const intent of reaching) expect(await reach(intent), JSON.stringify(intent)).toEqual(["scim"]);
  for (const intent of [add("apart", "ada"), editGroup("out:lab", { description: "Optics" }), offboard("di")])
    expect(await reach(intent)).toEqual([]);

  await must(root, grant("team", "cy", "update"));
  const cy = (await accessOf("cy")).actor;
  expect(await reach(add("team", "di"), cy)).toEqual([]);
  await must(root, grant("out:lab", "cy", "read"));
  expect(await reach(add("team", "di"), cy)).toEqual(["scim"]);
});
