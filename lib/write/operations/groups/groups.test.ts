import { describe, expect, test } from "vitest";
import { COPY_PARTS } from "@/lib/model/intents/groups";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { readGroup } from "@/lib/read/groups/read";
import { countRule } from "@/lib/read/groups/structure";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";

withSite();

const read = async (path, reader) => readGroup(await accessOf(reader), { path });
const create = (fields, more = {}) => ({ type: "group.create", folder: { path: "" }, fields, ...more });
const editFolder = (path, more) => ({ type: "folder.update", folder: { path }, fields: {}, ...more });

describe("names and paths", () => {
  test("a name is unique in its folder, ignoring case and Unicode form, and holds no colon", async () => {
    await must(root, create({ name: "Zürich" }));
    expect(codesOf(await attempt(root, create({ name: "ZU\u0308RICH" })))).toEqual(["group.nameTaken"]);
    expect(codesOf(await attempt(root, create({ name: "a:b" })))).toEqual(["name.hasColon"]);
    expect(codesOf(await attempt(root, create({ name: " " })))).toEqual(["value.missing"]);
    expect(codesOf(await attempt(root, create({ name: "a\0b" })))).toEqual(["value.unprintable"]);
  });

  test("a name made from a display name gains a number on a clash, and follows the display name until it is set", async () => {
    for (let copy = 0; copy < 12; copy++)
      await must(root, create({ displayName: "Cohort: 2031" }, { numberOnClash: true }));
    expect((await read("Cohort - 2031 12")).displayName).toBe("Cohort: 2031");
    await must(root, editGroup("Cohort - 2031 12", { displayName: "Optics" }));
    await must(root, editGroup("Optics", { name: "fixed" }));
    await must(root, editGroup("fixed", { displayName: "Lasers" }));
    expect(await read("Optics")).toMatchObject({
      path: "fixed",
      displayName: "Lasers",
      formerPaths: ["Cohort - 2031 12", "Optics"],
    });
  });

  test("an old path resolves and stays reserved until it is freed, unless it was declined", async () => {
    await given({ old: ["ada"], other: [] });
    await must(
      root,
      editGroup("old", { name: "new" }),
      editGroup("other", { name: "another" }, { keepOldPath: false }),
    );
    expect((await read("OLD")).path).toBe("new");
    expect(codesOf(await attempt(root, create({ name: "old" })))).toEqual(["group.pathReserved"]);
    await must(root, create({ name: "other" }), editGroup("new", { formerPaths: [] }), create({ name: "old" }));
    expect(await members("old")).toEqual([]);
  });

  test("the list is searched, filtered and sorted", async () => {
    await given({ "bio:Émile": ["a", "b"], "bio:deep:zeta": ["a:pi"], alpha: ["a", "b", "c"] });
    const paths = async (query) =>
      (await listGroups(await accessOf(), GroupQuery.parse(query))).rows.map(({ path }) => path);
    expect(await paths({})).toEqual(["alpha", "bio:Émile", "bio:deep:zeta"]);
    expect(await paths({ sort: "members", dir: "asc" })).toEqual(["bio:deep:zeta", "bio:Émile", "alpha"]);
    expect(await paths({ q: "emile" })).toEqual(["bio:Émile"]);
    expect(await paths({ kind: "lab", page: 99, sort: "nonsense" })).toEqual(["bio:deep:zeta"]);
  });
});

describe("folders", () => {
  test("a move carries everything beneath, keeps the old paths, and changes what is inherited", async () => {
    await given({ "a:b:c:g": ["x"], "z:other": ["ada", "bo"] });
    await must(root, grant("a:", "ada", "read"), grant("z:", "bo", "read"));
    await must(root, editFolder("a:b", { parent: { path: "z" } }));
    expect((await read("a:b:c:g", "bo")).path).toBe("z:b:c:g");
    await expect(read("z:b:c:g", "ada")).rejects.toThrow("There is no group");
  });

  test("a folder cannot go into itself, take a used name, or be deleted while it holds anything", async () => {
    await given({ "a:b:g": [], "z:g": [] });
    expect(codesOf(await attempt(root, editFolder("a", { parent: { path: "a:b" } })))).toEqual(["folder.intoItself"]);
    expect(codesOf(await attempt(root, editFolder("a", { fields: { name: "Z" } })))).toEqual(["folder.nameTaken"]);
    expect(codesOf(await attempt(root, { type: "folder.delete", folder: { path: "z" } }))).toEqual(["folder.notEmpty"]);
    expect(codesOf(await attempt(root, { type: "folder.delete", folder: { path: "" } }))).toEqual(["folder.isRoot"]);
    await must(root, deleteGroup("z:g"), { type: "folder.delete", folder: { path: "z" } });
  });
});

describe("composites", () => {
  test("the count before saving is the count after", async () => {
    await given({ a: ["p", "q", "r"], b: ["r", "s"], c: [] });
    for (const [operator, size] of [
      ["union", 4],
      ["intersection", 1],
      ["complement", 2],
    ]) {
      expect(await countRule(await accessOf(), operator, await idOf("a"), await idOf("b"))).toBe(size);
      await must(root, compose("c", "a", operator, "b"));
      expect(await members("c", { view: "everyone" })).toHaveLength(size);
    }
  });

  test("a composite has no direct members, a service identity none at all, and a factor cannot be deleted", async () => {
    await given({ a: ["p"], b: [], c: [], bot: [] });
    await must(root, compose("c", "a", "union", "b"), editGroup("bot", { kind: "entity" }), add("a", "@bot"));
    const refusals = await Promise.all(
      [add("c", "p"), add("bot", "p"), deleteGroup("b"), compose("a", "b", "union", "bot")].map(
        async (intent) => codesOf(await attempt(root, intent))[0],
      ),
    );
    expect(refusals).toEqual(["group.isComposite", "group.isEntity", "group.isFactor", "group.hasMembers"]);
  });

  test("requiring groups keeps the hand-kept list beside the group, and its manager in charge of both", async () => {
    await given({ keys: ["ada:manager", "bo", "cy"], staff: ["ada", "bo", "cy"], trained: ["ada", "bo"] });
    await must(await actor("ada"), {
      type: "group.require",
      group: { path: "keys" },
      required: [{ path: "trained" }, { path: "staff" }],
    });
    expect(await members("keys_systemOfRecord")).toEqual(["ada:manager", "bo", "cy"]);
    expect(await members("keys", { view: "everyone" })).toEqual(["ada", "bo"]);
    await must(root, remove("staff", "bo"));
    expect(await members("keys", { view: "everyone" })).toEqual(["ada"]);
    expect((await read("keys", "ada")).may.admin).toBe(true);
  });
});

test.each(COPY_PARTS)("a copy with only the switch %s copies that and nothing else", async (part) => {
  await given({ source: ["ada"], parent: ["@source"], elsewhere: [] });
  await must(
    root,
    grant("source", "ada", "update"),
    grant("elsewhere", "@source", "read"),
    editGroup("source", { attributes: { room: "1" } }),
  );
  await must(root, {
    type: "group.copy",
    group: { path: "source" },
    folder: { path: "" },
    fields: { name: "copy" },
    parts: [part],
  });
  const { groups, memberships, grants } = JSON.parse(await exported());
  const copied = {
    members: memberships.some(({ group }) => group === "copy"),
    parents: memberships.some(({ memberGroup }) => memberGroup === "copy"),
    grantsOn: grants.some(({ group }) => group === "copy"),
    grantsHeld: grants.some(({ holderGroup }) => holderGroup === "copy"),
    attributes: groups.find(({ path }) => path === "copy").attributes.room === "1",
  };
  expect(COPY_PARTS.filter((each) => copied[each])).toEqual([part]);
});

test("a creator gets admin on a new group, unless they lead it or have that right already", async () => {
  await given({ "bio:x": ["ada", "bo", "cy"] });
  await must(root, editPerson("bo", { siteRole: "pi" }), grant("bio:", "cy", "admin"));
  await must(await actor("ada"), create({ name: "club" }));
  await must(await actor("bo"), create({ name: "lab", kind: "lab" }), add("lab", "bo", { role: "pi" }));
  await must(await actor("cy"), create({ name: "y" }, { folder: { path: "bio" } }));
  expect(JSON.parse(await exported()).grants.filter(({ group }) => group)).toEqual([
    { group: "club", person: "ada@example.org", privilege: "admin" },
  ]);
});

test("requiring other groups keeps a lasting manager in charge, and gives nothing to one whose term is limited", async () => {
  await given({ team: ["ada:manager"], trained: ["bo", "cy"] });
  await must(
    root,
    add("team", "bo", { role: "manager", ends: "2090-01-01" }),
    add("team", "cy", { role: "manager", starts: "2090-01-01" }),
  );
  await must(root, { type: "group.require", group: { path: "team" }, required: [{ path: "trained" }] });
  expect(JSON.parse(await exported()).grants.map(({ group, person }) => `${group} ${person}`)).toEqual([
    "team ada@example.org",
    "team_systemOfRecord ada@example.org",
  ]);
});

test("a manager's rights end with their term", async () => {
  await given({ pool: ["ada", "bo"] });
  const create = (name) => ({ type: "group.create", folder: { id: 1 }, fields: { name } });
  await must(await actor("ada"), create("team"), add("team", "bo", { role: "manager", ends: "2090-01-01" }));
  expect(JSON.parse(await exported()).grants).toEqual([
    { group: "team", person: "ada@example.org", privilege: "admin" },
  ]);
  await must(root, { ...add("team", "bo", { ends: "2001-01-01" }), type: "member.update" });
  expect(codesOf(await attempt(await actor("bo"), add("team", "ada")))).toEqual(["group.notFound"]);
});
