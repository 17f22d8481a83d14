import fc from "fast-check";
import { expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { listPeople, PeopleQuery } from "@/lib/read/people/list";
import {
  accessOf,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  given,
  idOf,
  must,
  newPerson,
  person,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { likelyMatches } from "./likely";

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
  expect(await likelyMatches("people", "zoe fox quill", 10)).toEqual([]);
  expect(await likelyMatches("people", String(await idOf("b")), 10)).toEqual([]);
  expect(await likelyMatches("people", "quill", 2)).toHaveLength(2);
  expect(await likelyMatches("people", "quill", 1)).toBeUndefined();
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

test("a search for groups follows each change at once, and finds only what the reader may view", async () => {
  const paths = async (q, by) =>
    (await listGroups(await accessOf(by), GroupQuery.parse({ q }))).rows.map(({ path }) => path).sort();
  await given({ "bio:reef": ["a:manager"], "bio:dune": [] });
  expect(await paths("reef")).toEqual(["bio:reef"]);
  await given({ "bio:reef-2": [] });
  expect(await paths("reef")).toEqual(["bio:reef", "bio:reef-2"]);
  await must(root, editGroup("bio:dune", { displayName: "Reef edge" }));
  expect(await paths("edge reef")).toEqual(["bio:dune"]);
  await must(root, editGroup("bio:reef-2", { name: "lagoon" }));
  expect(await paths("lagoon")).toEqual(["bio:lagoon"]);
  const { changeId } = await must(root, deleteGroup("bio:dune"));
  // A nesting has every group read afresh, and so without the one that is deleted.
  await given({ outer: ["@inner"] });
  expect(await paths("edge")).toEqual([]);
  await undoChange(root, changeId, {});
  expect(await paths("edge")).toEqual(["bio:dune"]);
  await must(root, { type: "folder.update", folder: { path: "bio" }, fields: { name: "marine" } });
  expect(await paths("marine")).toEqual(["marine:dune", "marine:lagoon", "marine:reef"]);
  expect(await paths("marine", "a")).toEqual(["marine:reef"]);
});

test("among many blocks, any part of a name in any script finds just those who have it", async () => {
  const name = fc.string({ unit: fc.constantFrom(..."bcdfhkжщ王明"), minLength: 4, maxLength: 9 });
  const names = fc.sample(name, { seed: 25, numRuns: 600 });
  await upload(["email,last_name", ...names.map((each, index) => `${index}@example.org,${each}`)].join("\n"));
  for (const [index, each] of names.slice(0, 100).entries()) {
    const part = each.slice(index % 3, 3 + (index % 7));
    const having = names.filter((other) => other.includes(part));
    expect(await likelyMatches("people", part, 1000), part).toHaveLength(having.length);
  }
});
