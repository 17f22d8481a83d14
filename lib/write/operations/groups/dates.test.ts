import { expect, test } from "vitest";
import { accessReport } from "@/lib/history/access-report";
import { findChange } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { readGroup } from "@/lib/read/groups/read";
import { listUses } from "@/lib/read/groups/uses";
import { why } from "@/lib/read/members/why";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  editGroup,
  emptySite,
  errorsOf,
  everything,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { reportOf } from "@/lib/write/report";
import { submitIntents } from "@/lib/write/submit";

withSite();

const ENDED = { ends: "2001-06-30" };
const END = "2001-07-01T00:00:00.000Z";
const everyone = (path, at) => members(path, { view: "everyone", at });
const groupsIn = async (request, access) => JSON.parse(await exported(request, access)).groups;

test("an ended group passes on no rights, and its admins keep theirs", async () => {
  await given({ course: ["ada:manager", "bo"], other: ["cy"] });
  await must(root, grant("other", "@course", "update"), grant("course", "cy", "admin"));
  const before = await everything();
  expect(codesOf(await attempt(await actor("bo"), editGroup("course", ENDED)))).toEqual(["forbidden.group"]);
  expect(await everything()).toEqual(before);

  await must(await actor("ada"), editGroup("course", ENDED));
  for (const name of ["ada", "bo"])
    expect(codesOf(await attempt(await actor(name), remove("other", "cy")))).toEqual(["group.notFound"]);
  await must(await actor("ada"), add("course", "cy"));
  expect(await members("course")).toEqual(["ada:manager", "bo", "cy"]);
  await must(await actor("cy"), editGroup("course", { ends: null }));
  await must(await actor("bo"), remove("other", "cy"));
});

test("a borrower who has come to manage a group can still read it once it has ended, so their use does not lapse", async () => {
  await given({ course: ["bo"], club: ["bo:manager"] });
  await must(await actor("bo"), add("club", "@course"));
  const state = async () => (await listUses(await accessOf(), await idOf("course"), 1)).rows[0].state;
  await must(root, editGroup("course", ENDED));
  expect(await state()).toBe("lapsed");
  await must(root, add("course", "bo", { role: "manager", promote: true }));
  expect(await state()).toBe("borrowed");
});

test("the preview, Why? and the access report each give the dates as the cause", async () => {
  await given({ course: ["bo"], all: ["@course"] });
  const { preview } = await reportOf(await submitIntents(root, [editGroup("course", ENDED)], { dryRun: true }));
  expect(preview.isDestructive).toBe(true);
  expect(JSON.stringify(preview)).toContain("no end date → until 30 Jun 2001");
  const access = await accessOf();
  const obstacles = async (path) => (await why(access, { path }, person("bo"))).obstacles;

  await must(root, editGroup("course", ENDED));
  for (const path of ["course", "all"])
    expect(await obstacles(path)).toMatchObject([{ type: "groupEnded", group: { name: "course" }, at: END }]);
  await must(root, editGroup("course", { starts: "2090-01-01", ends: "2090-12-31" }));
  expect(await obstacles("all")).toMatchObject([{ type: "groupNotStarted", at: "2090-01-01T00:00:00.000Z" }]);

  const causes = [];
  const query = { group: await idOf("all"), from: "2001-01-01", to: "2095-01-01" };
  for await (const rows of (await accessReport(access, query)).batches)
    causes.push(...rows.map(({ lost }) => lost.how.map((part) => part.name ?? part).join("")));
  expect(causes).toEqual(["the dates of course were changed", "course ended"]);
});

test("an end that is set in the past leaves the past as it was, and so does its undo", async () => {
  const timeOf = async ({ changeId }) => (await findChange(await accessOf(), changeId)).change.at;
  const made = await timeOf(await given({ course: ["bo"] }));
  const ending = await must(root, editGroup("course", ENDED));
  const ended = await timeOf(ending);
  await undoChange(root, ending.changeId);
  expect([await everyone("course", made), await everyone("course", ended), await everyone("course")]).toEqual([
    ["bo"],
    [],
    ["bo"],
  ]);
  const ends = async (at) => (await groupsIn({ at }))[0].ends;
  expect([await ends(made), await ends(ended), await ends()]).toEqual([undefined, END, undefined]);
});

test("the dates come back from Muster's JSON, from the extras of a released one, and from Grouper's request as a file", async () => {
  await given({ course: ["bo"] });
  await must(root, editGroup("course", { starts: "2000-01-01", ...ENDED }));
  const document = JSON.parse(await exported());
  const [{ starts, ends, ...released }] = document.groups;
  expect(released.extras).toEqual({ grouper: { enabledTime: starts, disabledTime: END } });
  await must(root, grant("course", "bo", "read"));
  expect((await groupsIn({}, await accessOf("bo")))[0]).not.toHaveProperty("extras");

  const wsGroup = { name: "course", enabledTime: "2000/01/01 00:00:00.000", disabledTime: "2001/07/01" };
  for (const file of [document, { ...document, groups: [released] }, { wsGroupToSaves: [{ wsGroup }] }]) {
    await emptySite();
    expect(errorsOf(await upload(file))).toEqual([]);
    expect(await readGroup(await accessOf(), { path: "course" })).toMatchObject({ starts, ends });
    expect(await everyone("course")).toEqual([]);
    await must(root, editGroup("course", { starts: null, ends: null }));
    expect((await groupsIn())[0]).not.toHaveProperty("extras");
  }
});
