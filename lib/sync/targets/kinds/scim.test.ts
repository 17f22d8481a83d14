// The ways in which real services depart from SCIM, as their makers describe them, played by a stand-in.

import { expect, test } from "vitest";
import { startStandIn } from "@/lib/testing/scim-stand-in";
import { add, codesOf, editGroup, given, must, remove, root, withSite } from "@/lib/testing/site";
import { crowd } from "@/lib/testing/sources";
import { withTargets } from "@/lib/testing/targets";

withSite();
const newTarget = withTargets();

const against = (quirks, settings = {}) => newTarget("scim", { start: () => startStandIn(quirks), settings });

const AWS = { cursors: true, pageSize: 100, hidesMembers: true, mostMembers: 100 };
const SERVICES = [
  ["aws", AWS],
  ["generic", AWS],
  ["slack", { pageSize: 10, throttles: 7 }],
  ["github", { pageSize: 30 }],
  ["atlassian", { pageSize: 100 }],
  ["databricks", { pageSize: 10_000 }],
  ["generic", { pageSize: 7, ignoresFilters: true }],
];

test.each(SERVICES)("the preset %s copes with %j", async (preset, quirks) => {
  await given({ "out:lab": crowd(130) });
  const { far, run, push } = await against(quirks, { preset });
  far.plant("theirs", [...crowd(120, "x"), "m7"]);
  expect((await run()).problems).toEqual([]);
  expect([far.namesIn("lab"), far.users.size]).toEqual([crowd(130).sort(), 250]);

  await must(root, remove("out:lab", "m1"));
  await push();
  far.group("lab").members.splice(0, 1, { value: "x0" });
  expect((await run()).summary).toMatchObject({ membersAdded: 1, membersRemoved: 1, peopleCreated: 0 });
  expect(far.namesIn("lab")).toEqual(
    crowd(130)
      .filter((name) => name !== "m1")
      .sort(),
  );
});

test("removal by a list of values is a setting", async () => {
  await given({ "out:lab": ["ada", "bo"] });
  const { far, run, edit } = await against({ refusesFilteredPaths: true });
  await run();
  await must(root, remove("out:lab", "bo"));
  expect([codesOf(await run()), far.namesIn("lab")]).toEqual([["target.personFailed"], ["ada", "bo"]]);
  await edit({ settings: { removal: "values" } });
  expect([codesOf(await run()), far.namesIn("lab")]).toEqual([[], ["ada"]]);
});

test("a list that repeats its page fails the run, and nobody is made twice", async () => {
  await given({ "out:lab": ["x9"] });
  const { far, run } = await against({ pageSize: 3, ignoresFilters: true, ignoresStart: true });
  far.plant("theirs", crowd(10, "x"));
  expect([(await run()).problems[0].message, far.users.size]).toEqual([
    expect.stringContaining("the same page twice"),
    10,
  ]);
});

test("what a preset knows to be impossible is said, and the members still follow", async () => {
  await given({ "out:lab": ["ada"], rest: ["bo", "a-name-that-is-long"] });
  const [atlassian, slack] = [await against({}, { preset: "atlassian" }), await against({}, { preset: "slack" })];
  await atlassian.run();
  await must(
    root,
    add("out:lab", "bo"),
    add("out:lab", "a-name-that-is-long"),
    editGroup("out:lab", { name: "optics" }),
  );
  expect([(await atlassian.run()).problems[0].message, atlassian.far.namesIn("lab").length]).toEqual([
    expect.stringContaining("does not rename"),
    3,
  ]);
  expect([(await slack.run()).problems[0].message, slack.far.namesIn("optics")]).toEqual([
    expect.stringContaining("21 characters"),
    ["ada", "bo"],
  ]);
});

test("a wrong token is said, and is in no message", async () => {
  await given({ "out:lab": ["ada"] });
  const { far, run } = await newTarget("scim", { secret: "hunter2hunter2" });
  expect((await run()).problems[0].message).toContain("Check the token");
  far.intercept = ({ headers }) => ({ status: 401, body: { detail: `No ${headers.authorization}` } });
  expect(JSON.stringify(await run())).not.toContain("hunter2");
});
