import { beforeEach, expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  editGroup,
  editPerson,
  everything,
  given,
  members,
  must,
  newPerson,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";

withSite();
beforeEach(async () => {
  await given({ lab: ["ada:pi", "bo:manager", "cy"] });
  await must(root, newPerson("di", { siteRole: "pi" }));
});

const flagged = async () => (await listGroups(await accessOf(), GroupQuery.parse({ kind: "needsPi" }))).total;

test.each([
  ["removal", () => attempt(root, remove("lab", "ada")), "lab.needsPi"],
  ["demotion", () => attempt(root, add("lab", "ada", { role: "manager" })), "lab.needsPi"],
  ["an end date", () => attempt(root, add("lab", "ada", { ends: "2099-01-01" })), "lab.needsPi"],
  ["a later start", () => attempt(root, add("lab", "ada", { starts: "2099-01-01" })), "lab.needsPi"],
  [
    "a successor who is leaving",
    () => attempt(root, add("lab", "di", { role: "pi", ends: "2099-01-01" }), remove("lab", "ada")),
    "lab.needsPi",
  ],
  ["a file that makes them a member", () => upload("group,email,role\nlab,ada@example.org,member"), "lab.needsPi"],
  [
    "a replace",
    () =>
      upload("group,email,role\nlab,bo@example.org,manager\nlab,cy@example.org,member", {
        mode: "replace",
        force: true,
      }),
    "lab.needsPi",
  ],
  ["a file of removals", () => upload("group,email\nlab,ada@example.org", { mode: "remove" }), "lab.needsPi"],
  ["a changed site role", () => attempt(root, editPerson("ada", { siteRole: "user" })), "lab.stillLeads"],
])("a lab cannot lose its last PI by %s", async (_, route, code) => {
  const before = await everything();
  expect(await route()).toMatchObject({ status: "refused", problems: [{ code, facts: { lab: "lab" } }] });
  expect(await everything()).toEqual(before);
});

test("nor by an undo", async () => {
  const { changeId } = await must(root, add("lab", "di", { role: "pi" }));
  await must(root, remove("lab", "ada"));
  expect(await undoChange(root, changeId)).toMatchObject({ status: "refused", problems: [{ code: "lab.needsPi" }] });
  expect(await members("lab")).toContain("di:pi");
});

test("a PI hands the lab over in one change, in either order, to someone with the site role", async () => {
  expect(codesOf(await attempt(await actor("ada"), add("lab", "cy", { role: "pi", promote: true })))).toEqual([
    "lab.piNeedsSiteRole",
  ]);
  await must(await actor("ada"), remove("lab", "ada"), add("lab", "di", { role: "pi" }));
  expect(await members("lab")).toEqual(["bo:manager", "cy", "di:pi"]);
});

test("a new lab needs its PI in the same change", async () => {
  expect(
    codesOf(await attempt(root, { type: "group.create", folder: { path: "" }, fields: { name: "new", kind: "lab" } })),
  ).toEqual(["lab.needsPi"]);
});

test.each([
  editPerson("ada", { active: false }),
  { type: "person.offboard", person: person("ada") },
  { type: "person.delete", person: person("ada") },
])("$type of the last PI succeeds and flags the lab, which can still be edited and given a new PI", async (intent) => {
  await must(root, intent);
  expect(await flagged()).toBe(1);
  await must(await actor("bo"), remove("lab", "cy"));
  await must(root, add("lab", "di", { role: "pi" }));
  expect(await flagged()).toBe(0);
});

test("its PI cannot escape the rule by making the lab another kind", async () => {
  expect(codesOf(await attempt(await actor("ada"), editGroup("lab", { kind: "group" })))).toEqual(["forbidden.folder"]);
});
