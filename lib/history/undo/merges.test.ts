// Undo where a merge is the change, or has come after it.
import { expect, test } from "vitest";
import { directory } from "@/lib/testing/import";
import {
  add,
  codesOf,
  deleteGroup,
  editPerson,
  errorsOf,
  everything,
  exported,
  given,
  grant,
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

const undo = ({ changeId }) => undoChange(root, changeId);
const take = (...what) => ({ ...grant(...what), type: "grant.take" });
const holders = async () =>
  JSON.parse(await exported())
    .grants.flatMap(({ person }) => person?.split("@")[0] ?? [])
    .sort();

test("undoing a merge gives back nothing that both held and the survivor has since lost", async () => {
  await given({ lost: ["ada:manager", "bo:manager"], kept: ["ada", "bo"] });
  await must(
    root,
    newPerson("sys", { siteRole: "sysadmin" }),
    ...["ada", "bo"].flatMap((name) => [grant("kept", name, "admin"), editPerson(name, { siteRole: "sysadmin" })]),
  );
  const merged = await must(root, merge("ada", "bo"));
  await must(root, remove("lost", "ada"), take("kept", "ada", "admin"), editPerson("ada", { siteRole: "pi" }));
  expect(codesOf(await undo(merged))).toEqual(Array(3).fill("undo.conflict"));
  expect([await directory(), await holders(), (await record("bo")).siteRole]).toEqual([
    ["kept ada", "kept bo"],
    [],
    "pi",
  ]);
});

test.each([
  ["was deactivated", editPerson("bo", { active: false })],
  ["joined a group", add("other", "bo")],
  ["left a group", remove("lab", "bo")],
  ["was deleted", { type: "person.delete", person: person("bo") }],
  ["was merged into someone else", merge("cy", "bo")],
  ["has lost the survivor", { type: "person.delete", person: person("ada") }],
])("a merge is not redone at all if the other record %s", async (_, meanwhile) => {
  await given({ lab: ["bo"], other: ["ada", "cy"] });
  await must(root, editPerson("bo", { siteRole: "admin" }));
  const parted = await undo(await must(root, merge("ada", "bo")));
  await must(root, meanwhile);
  const before = await everything();
  expect([errorsOf(await undo(parted)).map(({ code }) => code), await everything()]).toEqual([["undo.merge"], before]);
});

test("undoing an addition says so if a merge has passed it on", async () => {
  await must(root, newPerson("real"));
  const changes = [await given({ lab: ["typo"] }), await must(root, grant("lab", "typo", "read"))];
  await must(root, merge("real", "typo"));
  for (const change of changes) {
    const outcome = await undo(change);
    expect([outcome.status, codesOf(outcome)]).toEqual(["refused", expect.arrayContaining(["undo.merged"])]);
  }
  expect([await members("lab"), await holders()]).toEqual([["real"], ["real"]]);
});

test("what an undo gives back to a merged record goes to the survivor, unless it was a leaver's", async () => {
  await given({ lab: ["a1:manager", "b1", "a2", "b2:manager", "b3", "b4", "b5"], other: ["a3", "a4", "a5"] });
  await must(root, grant("lab", "b3", "read"), editPerson("b4", { active: false }));
  const deletion = await must(root, deleteGroup("lab"));
  await must(root, merge("b1", "a1"), ...[2, 3, 4, 5].map((n) => merge(`a${n}`, `b${n}`)));
  await must(root, { type: "person.offboard", person: person("a5") });
  expect(codesOf(await undo(deletion))).toEqual(["undo.merged", "undo.merged"]);
  expect([await members("lab"), await holders()]).toEqual([["a2:manager", "a3", "b1:manager"], ["a3"]]);
});

test("undoing a merge leaves the survivor what a later merge brought too", async () => {
  await given({ lab: ["bo", "cy"], other: ["ada"] });
  await must(root, grant("lab", "bo", "read"), grant("lab", "cy", "read"));
  const first = await must(root, merge("ada", "bo"));
  await must(root, merge("ada", "cy"));
  expect(codesOf(await undo(first))).toContain("undo.conflict");
  expect([await members("lab"), await holders()]).toEqual([
    ["ada", "bo"],
    ["ada", "bo"],
  ]);
});
