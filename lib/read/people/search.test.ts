import { expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import {
  accessOf,
  editPerson,
  emptySite,
  given,
  idOf,
  must,
  newPerson,
  person,
  root,
  withSite,
} from "@/lib/testing/site";
import { listPeople, PeopleQuery } from "./list";
import { likelyMatches } from "./search";

withSite();

const found = async (q, by) =>
  (await listPeople(await accessOf(by), PeopleQuery.parse({ q }))).rows.map(({ login }) => login.split("@")[0]).sort();

async function site() {
  await emptySite();
  await must(
    root,
    newPerson("a", { firstName: "Zoë", lastName: "Quill" }),
    newPerson("b", { firstName: "Zoe", lastName: "Fox" }),
    newPerson("c", { firstName: "Fox", lastName: "Quill" }),
  );
}

test("every word must be in the one person's name or logins", async () => {
  await site();
  expect(await found("uil")).toEqual(["a", "c"]);
  expect(await found("quill, ZOE")).toEqual(["a"]);
  expect(await found("fox c@ex")).toEqual(["c"]);
  expect(await likelyMatches("zoe fox quill", 10)).toEqual([]);
  expect(await likelyMatches(String(await idOf("b")), 10)).toEqual([]);
  expect(await likelyMatches("quill", 2)).toHaveLength(2);
  expect(await likelyMatches("quill", 1)).toBeUndefined();
});

test("a search follows each change at once", async () => {
  await site();
  expect(await found("quill")).toEqual(["a", "c"]);
  await must(root, editPerson("a", { lastName: "Reed" }), newPerson("d", { lastName: "Quill" }));
  expect([await found("quill"), await found("reed")]).toEqual([["c", "d"], ["a"]]);
  const { changeId } = await must(root, { type: "person.delete", person: person("c") });
  expect(await found("quill")).toEqual(["d"]);
  // A nesting has everyone read afresh, and so without the one who is deleted.
  await given({ outer: ["@inner"] });
  expect(await found("quill")).toEqual(["d"]);
  await undoChange(root, changeId, {});
  expect(await found("quill")).toEqual(["c", "d"]);
});

test("readers share what is searched, and find only whom they may see", async () => {
  await site();
  await given({ lab: ["a:manager", "b"] });
  expect(await found("fox")).toEqual(["b", "c"]);
  expect(await found("fox", "a")).toEqual(["b"]);
});
