import { describe, expect, test } from "vitest";
import { addPasted } from "@/lib/files/import/paste";
import { MAX_DEPTH } from "@/lib/model/group";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  compose,
  editGroup,
  editPerson,
  everything,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  newPerson,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";

withSite();

const explain = async (group, name, at, reader) => why(await accessOf(reader), { path: group }, person(name), at);

describe("direct members", () => {
  test("removing someone leaves their account and their other groups", async () => {
    await given({ a: ["ada", "bo"], b: ["ada"] });
    await must(root, remove("a", "ada"));
    expect([await members("a"), await members("b")]).toEqual([["bo"], ["ada"]]);
  });

  test.each([
    ["child", "parent"],
    ["parent", "child"],
  ])("joining %s and then %s makes two memberships, and removing one leaves the other", async (first, second) => {
    await given({ parent: ["@child"], other: ["ada"] });
    await must(root, add(first, "ada"));
    await must(root, add(second, "ada"));
    await must(root, remove(first, "ada"));
    expect(await members(second)).toContain("ada");
    expect(await members(first)).not.toContain("ada");
  });

  test("editing a person keeps all of their 300 groups, and editing a description keeps the members", async () => {
    await given(Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`g${index}`, ["ada"]])));
    const { summary } = await must(
      root,
      editPerson("ada", { firstName: "Ada" }),
      editGroup("g1", { description: "New" }),
    );
    expect(summary).toMatchObject({ peopleChanged: 1, groupsChanged: 1, membersRemoved: 0 });
    expect((await listGroupsOf(await accessOf(), await idOf("ada"), PersonGroupsQuery.parse({}))).total).toBe(300);
  });

  test("a request that would change nothing succeeds and records nothing", async () => {
    await given({ a: ["ada:manager"], b: ["bo"] });
    const before = await everything();
    expect(await must(root, add("a", "ada"), remove("a", "bo"), editGroup("a", { description: "" }))).toMatchObject({
      status: "applied",
      changeId: null,
    });
    expect(await everything()).toEqual(before);
  });

  test("a paste from a mail header makes two people with whole names, and a bare word makes nobody", async () => {
    await given({ lab: [] });
    const paste = async (text) => addPasted(await accessOf(), { groupId: await idOf("lab"), text, terms: {} }, {});
    await paste("Byrne, Ada <ada@example.org>; Li, Bo <bo@example.org>");
    expect(JSON.parse(await exported()).people).toMatchObject([
      { firstName: "Ada", lastName: "Byrne" },
      { firstName: "Bo", lastName: "Li" },
    ]);
    expect(codesOf(await paste("carol"))).toEqual(["person.notFound"]);
  });

  test("an apostrophe and an accent are found by search without them being typed exactly", async () => {
    await given({ lab: ["sean.o'hara", "bo"] });
    await must(root, editPerson("bo", { lastName: "Sørensen-Müller" }));
    expect(await members("lab", { q: "O’Hara" })).toEqual(["sean.o'hara"]);
    expect(await members("lab", { q: "sorensen-muller" })).toEqual(["bo"]);
    expect(await members("lab", { q: "%" })).toEqual([]);
    await must(root, remove("lab", "sean.o'hara"));
  });
});

describe("dates", () => {
  test("an end day is included, in the site's time zone, and holds exactly through nesting and composites", async () => {
    await must(root, newPerson("sys", { siteRole: "sysadmin" }));
    await saveSettings(await accessOf("sys"), { timeZone: "Pacific/Auckland" });
    await given({ dept: ["@lab"], staff: ["ada"], both: [] });
    await must(root, add("lab", "ada", { ends: "2091-06-30" }), compose("both", "dept", "intersection", "staff"));
    expect((await explain("both", "ada", "2091-06-30T11:59:59.999Z")).member).toBe(true);
    expect(await explain("both", "ada", "2091-06-30T12:00:00.000Z")).toMatchObject({
      member: false,
      obstacles: [
        { type: "missing", factor: { hint: "dept" } },
        { type: "ended", group: { hint: "lab" } },
      ],
    });
    expect(await exported({ format: "csv", group: "lab" })).toContain(",member,,2091-06-30\n");
  });

  test("adding someone whose membership has ended starts a new one", async () => {
    await given({ a: ["ada:manager"] });
    await must(root, add("a", "ada", { ends: "2001-01-01" }));
    expect([await members("a"), await members("a", { view: "ended" })]).toEqual([[], ["ada:manager"]]);
    expect((await must(root, add("a", "ada"))).summary.membersAdded).toBe(1);
    expect(await members("a")).toEqual(["ada"]);
  });

  test.each([
    [{ ends: "2031-02-30" }, "date.invalid"],
    [{ starts: "2031-02-02", ends: "2031-02-01" }, "date.order"],
  ])("%o is refused", async (terms, code) => {
    await given({ a: ["ada"] });
    expect((await attempt(root, add("a", "ada", terms))).problems).toMatchObject([{ code, field: "ends" }]);
  });
});

describe("nesting", () => {
  test("a loop is refused and spelled out, through nesting or a composite", async () => {
    await given({ a: ["@b"], b: ["@c"], x: [], y: [] });
    expect((await attempt(root, add("c", "@a"))).problems[0].message).toBe(
      "That would make a loop: c would contain a, which contains b, which contains c. Take one of those links away first.",
    );
    await must(root, compose("x", "a", "union", "y"));
    expect((await attempt(root, add("c", "@x"))).problems[0].facts.loop).toEqual(["c", "x", "a", "b", "c"]);
    expect(codesOf(await attempt(root, compose("c", "a", "union", "y")))).toEqual(["group.cycle"]);
    expect(codesOf(await attempt(root, add("a", "@a")))).toEqual(["group.cycle"]);
  });

  test("renewing a nesting that has ended is checked for loops again", async () => {
    await given({ a: [], b: [] });
    await must(root, add("a", "@b", { ends: "2001-01-01" }), add("b", "@a"));
    expect(codesOf(await attempt(root, add("a", "@b")))).toEqual(["group.cycle"]);
  });

  test("groups nest to the stated depth and no deeper", async () => {
    await given({
      ...Object.fromEntries(Array.from({ length: MAX_DEPTH }, (_, level) => [`g${level}`, [`@g${level + 1}`]])),
      [`g${MAX_DEPTH}`]: ["ada"],
      top: [],
    });
    expect((await explain("g0", "ada")).paths[0]).toHaveLength(MAX_DEPTH + 1);
    expect(codesOf(await attempt(root, add("top", "@g0")))).toEqual(["group.tooDeep"]);
  });

  test("a role does not pass through nesting", async () => {
    await given({ parent: ["@child", "bo"], child: ["ada:manager"] });
    expect(codesOf(await attempt(await actor("ada"), remove("parent", "bo")))).toEqual(["forbidden.group"]);
  });

  test("a group that a manager may not read is refused as a member exactly as one that does not exist", async () => {
    await given({ mine: ["ada:manager"], secret: [], glimpsed: [] });
    await must(root, grant("glimpsed", "ada", "view"));
    for (const name of ["secret", "glimpsed", "absent"])
      expect((await attempt(await actor("ada"), add("mine", `@${name}`))).problems).toMatchObject([
        { code: "group.notFound", message: `There is no group “${name}”.` },
      ]);
  });
});

describe("Why?", () => {
  test("counts every path of a graph that has a billion, and lists twenty", async () => {
    const level = (n) => [`@l${n}`, `@r${n}`];
    await given({
      top: level(0),
      ...Object.fromEntries(
        Array.from({ length: 30 }, (_, n) =>
          ["l", "r"].map((side) => [side + n, n === 29 ? ["ada"] : level(n + 1)]),
        ).flat(),
      ),
    });
    const { paths, pathCount } = await explain("top", "ada");
    expect([paths.length, pathCount]).toEqual([20, 2 ** 30]);
  });

  test("masks the groups that the reader may not view", async () => {
    await given({ top: ["bo:manager", "@secret"], secret: ["ada"] });
    const answer = await explain("top", "ada", undefined, "bo");
    expect(answer.paths).toMatchObject([[{ group: { type: "hidden", id: null } }, { group: { hint: "top" } }]]);
    expect(JSON.stringify(answer)).not.toContain("secret");
  });

  test("gives the reason for a non-member", async () => {
    await given({ all: ["ada", "bo", "cy", "di"], banned: ["ada"], allowed: [], other: ["eve"] });
    await must(
      root,
      compose("allowed", "all", "complement", "banned"),
      editPerson("bo", { active: false }),
      add("all", "di", { starts: "2090-01-01" }),
      remove("all", "cy"),
    );
    const reasons = async (name) => (await explain("allowed", name)).obstacles.map(({ type }) => type);
    expect(await Promise.all(["ada", "bo", "cy", "di", "eve"].map(reasons))).toEqual([
      ["excluded"],
      ["inactive"],
      ["missing", "removed"],
      ["missing", "notStarted"],
      ["missing"],
    ]);
  });
});

test("a long list is paged in the same order with and without a search, however it is sorted", async () => {
  const names = Array.from({ length: 130 }, (_, n) => `p${(n * 37) % 130}`);
  await given({ big: [...names.map((name, n) => (n % 40 === 39 ? `${name}:manager` : name)), "@x.org"] });
  await must(
    root,
    ...names.slice(0, 9).map((name, n) => add("big", name, { ends: n % 3 ? `209${n}-01-01` : "2001-01-01" })),
  );
  for (const sort of ["role", "name", "lastName", "ends"])
    for (const dir of ["asc", "desc"])
      for (const page of [1, 3]) {
        const list = async (q) =>
          listMembers(await accessOf(), await idOf("big"), MemberQuery.parse({ sort, dir, page, q }));
        expect(await list("")).toEqual(await list(".org"));
        expect((await list("")).total).toBe(128);
      }
});

test("a replace neither removes nor counts a membership that has ended", async () => {
  await given({ team: ["ada", "bo", "cy"] });
  await must(root, add("team", "ada", { ends: "2020-01-01" }));
  const replace = await upload("group,email\nteam,bo@example.org", { mode: "replace" });
  expect([replace.summary.membersRemoved, await members("team"), await members("team", { view: "ended" })]).toEqual([
    1,
    ["bo"],
    ["ada"],
  ]);
  await must(root, { type: "member.prune", group: { path: "team" }, people: true, groups: true });
  expect([await members("team"), await members("team", { view: "ended" })]).toEqual([[], ["ada"]]);

  await given({ left: [], right: [] });
  expect((await must(root, compose("team", "left", "union", "right"))).summary.membersRemoved).toBe(1);
});
