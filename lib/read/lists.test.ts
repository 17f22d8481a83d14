// What the lists of members, people and groups have in common: order, filters, and files of exactly what they show.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { dayAfter, today } from "@/lib/base/dates";
import { fileOf, printed } from "@/lib/files/export/sheet";
import { sheetOf } from "@/lib/files/export/sheets";
import {
  accessOf,
  add,
  editPerson,
  emptySite,
  given,
  grant,
  idOf,
  must,
  newPerson,
  person,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { dismissPair } from "@/lib/write/dismiss-pair";
import { needsAttention } from "./attention";
import { GroupQuery, listGroups, matchingGroups } from "./groups/list";
import { listPeople, PeopleQuery } from "./people/list";

withSite();

const names = async (params, by) =>
  (await printed(await sheetOf(await accessOf(by), params))).rows.map(([name]) => name.split("@")[0]);
const inDays = (days) => dayAfter(today("UTC"), { days });

test("numbers sort as numbers, and people by either name, however it is written", async () => {
  await given({ "group-10": ["s10", "s9"], "group-2": [], "Group-1b": [] });
  expect(await names({ list: "groups" })).toEqual(["Group-1b", "group-2", "group-10"]);
  await must(
    root,
    newPerson("a", { firstName: "Zoe", lastName: "Éclair" }),
    newPerson("b", { firstName: "Al", lastName: "Fox" }),
    newPerson("w", { firstName: "小明", lastName: "王" }),
  );
  await must(root, ...["a", "b", "w"].map((name) => add("group-10", name)));
  for (const list of [{ list: "people" }, { list: "members", of: await idOf("group-10") }]) {
    expect(await names({ ...list, sort: "name" })).toEqual(["Al Fox", "s9", "s10", "Zoe Éclair", "王小明"]);
    expect(await names({ ...list, sort: "lastName" })).toEqual(["Zoe Éclair", "Al Fox", "s9", "s10", "王小明"]);
    for (const q of ["王小明", "小明王", "小明 王"]) expect(await names({ ...list, q })).toEqual(["王小明"]);
  }
});

test("members are narrowed by role and by end, and a file of the list imports as it stands", async () => {
  await given({ lab: ["ada:pi", "bo", "cy", "di", "@inner"] });
  await must(root, add("lab", "bo", { ends: inDays(30), reason: "=1+1" }), add("lab", "cy", { ends: inDays(31) }));
  const list = { list: "members", of: await idOf("lab") };
  expect(await names({ ...list, role: "member" })).toEqual(["bo", "cy", "di"]);
  expect(await names({ ...list, ends: "30" })).toEqual(["bo"]);
  expect(await names({ ...list, ends: inDays(31) })).toEqual(["bo", "cy"]);
  expect(await names({ ...list, ends: "never", role: "member" })).toEqual(["di"]);
  expect(await names({ list: "ending", ends: "90", q: "cy lab" })).toEqual(["cy"]);
  expect(await names({ list: "ending", ends: "90" }, "cy")).toEqual(["cy"]);

  for (const format of ["csv", "xlsx"]) {
    const { name, body } = fileOf(await sheetOf(await accessOf(), list), format);
    const bytes = Buffer.from(await new Response(body).arrayBuffer());
    expect(name).toBe(`lab-${today("UTC")}.${format}`);
    expect(await upload(bytes, { mode: "replace" })).toMatchObject({
      status: "applied",
      changeId: null,
      summary: { unchanged: 5 },
    });
    if (format === "csv") expect(bytes.toString()).toContain(",'=1+1");
  }
});

test("Home's counts are those of their lists, and follow every change, dismissal and date", async () => {
  await given({
    lab: ["ada:pi", "bo"],
    club: ["cy:manager"],
    plain: ["bo"],
    owned: ["bo"],
    empty: [],
    outer: ["@empty"],
  });
  await must(
    root,
    grant("owned", "bo", "admin"),
    ...["di", "ed"].map((name) => newPerson(name, { firstName: "Di", lastName: "Oz" })),
  );
  const attention = async () => {
    const { counts, abandoned } = await needsAttention(await accessOf());
    return { ...counts, abandoned: abandoned.map(({ path }) => path) };
  };
  expect(await attention()).toEqual({ ending: 0, unled: 3, empty: 2, groupless: 2, duplicates: 1, abandoned: [] });
  expect(await names({ list: "groups", show: "unled" })).toEqual(["empty", "outer", "plain"]);

  await dismissPair(await accessOf(), [await idOf("di"), await idOf("ed")], true);
  expect((await attention()).duplicates).toBe(0);
  await must(root, editPerson("ada", { active: false }), { type: "person.offboard", person: person("cy") });
  expect(await attention()).toMatchObject({ unled: 5, empty: 3, abandoned: ["club", "lab"] });

  const ends = new Date(Date.now() + 1500).toISOString();
  await must(root, add("empty", "di", { ends }));
  await attention();
  await sleep(Date.parse(ends) - Date.now() + 10);
  expect(await attention()).toMatchObject({ empty: 3, groupless: 2 });
});

test("a search finds the same people, in the same order, whether few match or many", async () => {
  const crowd = Array.from({ length: 1100 }, (_, index) => `crowd${index}`);
  await given({ hall: crowd, room: ["host:manager", "crowd7", "crowd1099"] });
  const found = async (params, by) => {
    const { total, rows } = await listPeople(await accessOf(by), PeopleQuery.parse(params));
    return [total, ...rows.slice(0, 3).map(({ login }) => login.split("@")[0])];
  };
  expect(await found({ q: "crowd" })).toEqual([1100, "crowd0", "crowd1", "crowd2"]);
  expect(await found({ q: "crowd10", dir: "desc" })).toEqual([111, "crowd1099", "crowd1098", "crowd1097"]);
  expect(await found({ q: "crowd" }, "host")).toEqual([2, "crowd7", "crowd1099"]);
  expect(await found({ q: "crowd10" }, "host")).toEqual([1, "crowd1099"]);
  expect(await found({ q: "nobody" })).toEqual([0]);
  await must(root, { type: "person.delete", person: person("crowd500") });
  expect(await found({ q: "crowd500" })).toEqual([0]);
  expect(await found({ q: "crowd500", show: "deleted" })).toEqual([1, "crowd500"]);
});

test("the pages of groups by size are cut from the whole list, through ties and empty groups", async () => {
  await emptySite();
  const members = ["ada", "bo", "cy"];
  await given(Object.fromEntries(Array.from({ length: 120 }, (_, n) => [`g${n}`, members.slice(0, n % 4)])));
  const access = await accessOf();
  const query = (page) => GroupQuery.parse({ sort: "members", dir: "desc", page });
  const pages = await Promise.all(["1", "2", "3"].map((page) => listGroups(access, query(page))));
  expect(pages.flatMap(({ rows }) => rows.map(({ id }) => ({ id })))).toEqual(await matchingGroups(access, query("1")));
});
