// Whom a source keeps, whom it lets go, and what it may not touch.

import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { personalData } from "@/lib/files/export/personal";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  deleteGroup,
  editGroup,
  editPerson,
  everything,
  exported,
  given,
  idOf,
  members,
  merge,
  must,
  newPerson,
  person,
  record,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { withSources } from "@/lib/testing/sources";
import { erase } from "@/lib/workflows/erase/erase";
import { deleteSource } from "./edit";
import { countKept } from "./read";

withSite();
const newSource = withSources();

test("it removes only whom it listed, in a group that has dropped out too, and hand-made members and leaders stay", async () => {
  await given({ "reg:lab": ["hand", "adopted", "boss:manager"], "reg:unlisted": ["ada"], other: ["ada"] });
  const source = await newSource();
  await source.must({ lab: ["ada", "bo", "cy", "adopted", "boss", "lead:manager"], old: ["ada", "bo"] });
  await must(root, add("reg:lab", "cy", { role: "manager" }));
  expect((await source.must()).changeId).toBeNull();
  expect(await members("reg:lab")).toEqual([
    "ada",
    "adopted",
    "bo",
    "boss:manager",
    "cy:manager",
    "hand",
    "lead:manager",
  ]);

  const answer = await source.must({ lab: ["ada"] }, { force: true });
  expect(answer.problems.filter(({ code }) => code === "source.leaderStays")).toHaveLength(2);
  expect(await members("reg:lab")).toEqual(["ada", "boss:manager", "cy:manager", "hand"]);
  expect([await members("reg:old"), await members("reg:unlisted"), await members("other")]).toEqual([
    [],
    ["ada"],
    ["ada"],
  ]);
  await must(root, remove("reg:lab", "boss"), deleteGroup("reg:old"));
});

test("a membership goes once no source lists it, and two sources do not undo each other", async () => {
  const [a, b] = [await newSource({ name: "A" }), await newSource({ name: "B" })];
  await a.must({ lab: ["ada:manager:2031-01-01", "bo"] });
  await b.must({ lab: ["ada::2032-01-01", "cy"] });
  for (const source of [a, b, a]) expect((await source.must()).changeId).toBeNull();
  expect((await attempt(root, remove("reg:lab", "ada"))).problems[0].facts.sources).toEqual(["A", "B"]);

  await a.must({ lab: ["bo"] });
  expect(await members("reg:lab")).toEqual(["ada", "bo", "cy"]);
  await b.must({ lab: ["cy"] });
  expect(await members("reg:lab")).toEqual(["bo", "cy"]);
});

test("what a source keeps is not removed or cut short by hand, at any door, until the source is deleted", async () => {
  const source = await newSource();
  const { changeId } = await source.must({ lab: ["ada", "bo", "boss:manager"] });
  const before = await everything();
  const boss = await actor("boss");
  for (const outcome of [
    await attempt(root, remove("reg:lab", "ada")),
    await attempt(boss, remove("reg:lab", "ada")),
    await attempt(boss, add("reg:lab", "ada", { ends: "2020-01-01" })),
    await attempt(boss, add("reg:lab", "ada", { starts: "2099-01-01" })),
    await upload("group,email\nreg:lab,bo@example.org", { mode: "replace" }),
    await upload("group,email\nreg:lab,ada@example.org", { mode: "remove" }),
  ])
    expect(outcome.problems.find(({ severity }) => severity === "error")).toMatchObject({
      code: "member.kept",
      message: expect.stringContaining("“Registry”"),
    });
  expect(codesOf(await attempt(boss, { ...deleteGroup("reg:lab"), evenIfKept: true }))).toEqual(["group.kept"]);
  expect(codesOf(await undoChange(boss, changeId, { part: { groupId: await idOf("reg:lab") } }))).toEqual([
    "forbidden.undo",
  ]);
  expect(await everything()).toEqual(before);

  const seen = await accessOf("boss");
  const [ada] = (await listMembers(seen, await idOf("reg:lab"), MemberQuery.parse({}))).rows;
  expect(ada).toMatchObject({
    keptBy: ["Registry"],
    addedBy: { name: "Registry" },
    may: { remove: false, setDates: false, setRole: true },
  });
  expect((await why(seen, { path: "reg:lab" }, person("ada"))).paths[0][0].group.given.keptBy).toEqual(["Registry"]);
  expect((await listChanges(seen, HistoryQuery.parse({}))).rows).toMatchObject([
    { door: "source", source: "Registry", mayUndo: false },
  ]);

  await deleteSource(await accessOf(), source.id);
  await must(boss, remove("reg:lab", "ada"));
  expect(await members("reg:lab")).toEqual(["bo", "boss:manager"]);
});

test("deactivating and offboarding work, and no run reverses them", async () => {
  const source = await newSource();
  await source.must({ lab: ["ada", "bo", "cy"] });
  await must(root, editPerson("ada", { active: false }));
  const offboarded = await must(root, { type: "person.offboard", person: person("bo") });
  const answer = await source.must({ lab: ["ada", "bo", "cy"], more: ["bo"] });
  expect(codesOf(answer)).toEqual(["source.deactivated"]);
  expect([await members("reg:lab"), await members("reg:more")]).toEqual([["ada", "cy"], []]);
  expect([(await record("ada")).active, (await record("bo")).active]).toEqual([false, false]);

  await undoChange(root, offboarded.changeId);
  await source.must({ lab: ["ada", "cy"] });
  expect(await members("reg:lab")).toEqual(["ada", "cy"]);
});

test("it sets no site role and no right, reactivates nobody, and edits no administrator", async () => {
  await must(
    root,
    newPerson("adm", { siteRole: "admin", externalId: "7", firstName: "Ad" }),
    newPerson("gone", { active: false }),
  );
  const source = await newSource();
  const answer = await source.must(
    JSON.stringify({
      format: "muster",
      version: 1,
      people: [
        { ...person("adm"), firstName: "Changed", siteRole: "user" },
        { ...person("new"), siteRole: "sysadmin" },
        { ...person("gone"), active: true },
      ],
      groups: [{ path: "lab", formerPaths: ["elsewhere"] }],
      memberships: [{ group: "lab", person: "adm@example.org" }],
      grants: [{ group: "lab", person: "new@example.org", privilege: "admin" }],
    }),
  );
  expect(answer.summary).toMatchObject({ peopleCreated: 1, peopleChanged: 0, membersAdded: 1, grantsGiven: 0 });
  expect(codesOf(answer)).toEqual([
    "source.leftOut",
    "source.administrator",
    "source.deactivated",
    "source.leftOut",
    "source.leftOut",
  ]);
  expect((await record("new")).siteRole).toBe("user");

  const other = await newSource({ folder: "hr" });
  await other.must("group,external_id,email\nstaff,7,thief@example.org", { answers: { people: { all: "same" } } });
  expect([(await record("adm")).email, await record("thief")]).toEqual(["adm@example.org", undefined]);
});

test("a group that has left the folder is left alone, and the source follows its folder when that moves", async () => {
  const source = await newSource();
  await source.must({ lab: ["ada", "bo"], club: ["cy"] });
  await must(root, editGroup("reg:lab", {}, { folder: { path: "" } }));
  const held = await source.run({ lab: ["ada", "new"], club: ["cy"] });
  expect([held.held, [...new Set(codesOf(held))]]).toEqual([true, ["source.outside"]]);
  await source.must({ club: ["cy"] });
  expect(await members("lab")).toEqual(["ada", "bo"]);
  await must(root, remove("lab", "bo"), {
    type: "folder.update",
    folder: { path: "reg" },
    fields: { name: "registry" },
  });
  await source.must({ club: ["cy", "dee"] });
  expect([(await source.show()).folder, await members("registry:club")]).toEqual(["registry", ["cy", "dee"]]);
});

test("a PI is one only with the site role, and a lab's last stays until it has another", async () => {
  await must(root, newPerson("prof", { siteRole: "pi" }), newPerson("next", { siteRole: "pi" }));
  const source = await newSource();
  const first = await source.must({ lab: ["prof:pi", "ada", "bo"], club: ["cy:pi"] });
  expect(codesOf(first)).toEqual(["source.notPi", "source.notLab"]);
  expect([await members("reg:club"), (await record("cy")).siteRole]).toEqual([["cy:manager"], "user"]);
  expect(JSON.parse(await exported()).groups.map(({ kind }) => kind)).toEqual(["group", "lab"]);

  expect(codesOf(await source.must({ lab: ["ada"], club: ["cy:pi"] }))).toContain("source.piStays");
  expect(await members("reg:lab")).toEqual(["ada", "prof:pi"]);
  await must(root, add("reg:lab", "next", { role: "pi" }));
  await source.must();
  expect(await members("reg:lab")).toEqual(["ada", "next:pi"]);
});

test("a run is undone whole, which pauses the source, and leaves it keeping what it kept before", async () => {
  await given({ "reg:lab": ["hand"] });
  const source = await newSource({ schedule: "0 5 * * *", deactivateAfterDays: 1 });
  await source.must({ lab: ["ada:manager", "bo", "cy"] });
  const before = await exported();
  const { changeId } = await source.must({ lab: ["ada", "bo", "dee", "hand"], fresh: ["dee"] });
  const undone = await undoChange(root, changeId);
  expect([undone.status, undone.problems, await exported()]).toEqual(["applied", [], before]);
  expect(await source.show()).toMatchObject({ pausedBy: "undo", dueAt: null });
  expect(await countKept(await accessOf(), source.id)).toMatchObject({ memberships: 3, missing: 0 });
  await expect(source.run()).rejects.toMatchObject({ reason: { code: "source.paused" } });
  expect(codesOf(await attempt(root, remove("reg:lab", "cy")))).toEqual(["member.kept"]);

  await source.edit({ paused: false });
  expect((await source.show()).dueAt).toMatch(/T05:00/);
  await source.must({ lab: ["bo"] });
  expect(await members("reg:lab")).toEqual(["bo", "hand"]);
});

test("a merge passes the listing on, so that the survivor goes when the source drops them", async () => {
  await must(root, newPerson("survivor"));
  const source = await newSource();
  await source.must({ lab: ["twin", "bo"] });
  await must(root, merge("survivor", "twin"));
  expect(codesOf(await attempt(root, remove("reg:lab", "survivor")))).toEqual(["member.kept"]);
  await source.must({ lab: ["bo"] });
  expect(await members("reg:lab")).toEqual(["bo"]);
});

test("a source of people deactivates those missing for long enough, but no administrator, and nobody whom another lists", async () => {
  await must(root, newPerson("adm", { siteRole: "admin" }));
  const file = (...names) => ["email,first_name", ...names.map((name) => `${name}@example.org,${name}`)].join("\n");
  const [source, other] = [await newSource({ deactivateAfterDays: 30 }), await newSource()];
  await source.must(file("ada", "bo", "back", "moved", "adm"));
  await other.must(file("moved"));
  await source.must(file("ada"));
  const pass = (days) =>
    db().execute(sql`update listed_person set missing_since = missing_since - make_interval(days => ${days}::int)`);
  await pass(29);
  expect((await source.must()).changeId).toBeNull();
  await pass(1);

  expect((await source.run(`${file("ada")}\nbo@@example.org,Bo`, { skipInvalid: true })).summary.peopleChanged).toBe(0);
  expect((await source.must(file("ada", "back"))).summary.peopleChanged).toBe(1);
  const active = async (name) => (await record(name)).active;
  expect(await Promise.all(["bo", "back", "moved", "adm"].map(active))).toEqual([false, true, true, true]);
  await must(root, editPerson("bo", { active: true }));
  expect((await source.must()).changeId).toBeNull();
});

test("erasing someone warns that a source still lists them, and takes them out of its notes and its plan", async () => {
  const source = await newSource();
  await source.must({ lab: ["zelda", "bo"] });
  const id = await idOf("zelda");
  expect((await personalData(await accessOf(), id)).sources).toEqual([{ source: "Registry", missingSince: null }]);
  expect((await source.run({ lab: ["zelda:member:soon", "bo", "zelda"] })).held).toBe(true);
  await db().execute(sql`update source_run set notes = '["zelda@example.org is listed twice."]'`);
  await must(root, { type: "person.delete", person: { id } });

  expect(codesOf(await erase(await accessOf(), { id }, {}))).toContain("erase.stillListed");
  const tables = ["source", "source_run", "import_job", "import_page"].map((name) => `select t::text from ${name} t`);
  const left = await db().execute(
    sql.raw(`${tables.join(" union all ")} union all select convert_from(content, 'utf8') from import_chunk`),
  );
  expect(JSON.stringify(left)).not.toContain("zelda");
});
