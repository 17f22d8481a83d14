import { expect, test } from "vitest";
import { dayAfter, parseInstant, today } from "@/lib/base/dates";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { PeopleQuery } from "@/lib/read/people/list";
import {
  accessOf,
  add,
  codesOf,
  editPerson,
  everything,
  given,
  grant,
  idOf,
  members,
  must,
  newPerson,
  root,
  withSite,
} from "@/lib/testing/site";
import { reportOf } from "@/lib/write/report";
import { changeGroups } from "./groups";
import { changeMemberships } from "./memberships";
import { changePeople } from "./people";

withSite();

const onAll = async (by, group, action, run = {}, query = {}) =>
  changeMemberships(
    await accessOf(by),
    { chosen: { groupId: await idOf(group), members: MemberQuery.parse(query) }, action },
    run,
  );
const lastDays = async (group) =>
  (await listMembers(await accessOf(), await idOf(group), MemberQuery.parse({ sort: "name" }))).rows.map(
    ({ endsAt }) => endsAt,
  );
const end = (day) => parseInstant(day, "end", "UTC");
const words = ({ rows }) =>
  rows.map(
    ({ lines }) =>
      `${lines[0].subject.name.split("@")[0]}: ${lines.map(({ verb, detail }) => `${verb} ${detail}`.trim()).join("; ")}`,
  );

async function lab() {
  await given({ lab: ["ada:pi", "bo", "cy", "di", "ed"] });
  await must(
    root,
    add("lab", "bo", { ends: "2087-02-28" }),
    add("lab", "cy", { ends: "2090-06-15" }),
    add("lab", "ed", { ends: "2020-01-01" }),
  );
}

test("extending counts from each last day, shortens nothing, and gives nobody an end", async () => {
  await lab();
  const { preview } = await reportOf(
    await onAll("ada", "lab", { type: "extend", by: { months: 12 } }, { dryRun: true }),
  );
  expect(words(preview)).toEqual([
    "bo: changed in until 28 Feb 2087 → 29 Feb 2088",
    "cy: changed in until 15 Jun 2090 → 15 Jun 2091",
  ]);
  expect(preview.isDestructive).toBe(false);

  await onAll("ada", "lab", { type: "extend", by: { until: "2089-01-01" } });
  expect(await lastDays("lab")).toEqual([null, end("2089-01-01"), end("2090-06-15"), null]);
  await onAll("ada", "lab", { type: "extend", by: { months: 3 } }, {}, { view: "ended" });
  expect((await lastDays("lab")).at(-1)).toBe(end(dayAfter(today("UTC"), { months: 3 })));
});

test("a bad date, or a member's own try, extends nothing", async () => {
  await lab();
  const before = await everything();
  expect(codesOf(await onAll("ada", "lab", { type: "extend", by: { until: "soon" } }))).toContain("date.invalid");
  expect(new Set(codesOf(await onAll("bo", "lab", { type: "extend", by: { months: 1 } })))).toEqual(
    new Set(["forbidden.group"]),
  );
  expect(await everything()).toEqual(before);
});

test("one end date for a whole lab leaves out its PI, and shows whom it cuts short", async () => {
  await lab();
  const { problems, preview } = await reportOf(
    await onAll("ada", "lab", { type: "update", terms: { ends: "2089-01-01" } }, { dryRun: true }),
  );
  expect(problems.map(({ code, severity }) => `${severity} ${code}`)).toEqual(["warning lab.piLeftOut"]);
  expect(words(preview)).toEqual([
    "cy: changed in until 15 Jun 2090 → 1 Jan 2089",
    "di: changed in no end date → until 1 Jan 2089",
    "bo: changed in until 28 Feb 2087 → 1 Jan 2089",
  ]);
  expect(preview.isDestructive).toBe(true);
});

test("offboarding several names what would be left unled, until each has a successor who stays", async () => {
  await given({ lab: ["ada:pi", "bo", "cy"], shared: ["ada:pi", "di:pi"], club: ["bo:manager", "cy"], own: [] });
  await must(root, grant("own", "bo", "admin"), newPerson("away", { active: false }));
  const offboard = async (successors, run) =>
    changePeople(
      await accessOf(),
      { chosen: "ada@example.org\nBo <bo@example.org>", action: { type: "offboard", successors } },
      run,
    );
  const heir = async (group, name) => ({
    groupId: await idOf(group),
    personId: await idOf(name),
    isLab: group === "lab",
  });
  const unled = async (...successors) =>
    (await reportOf(await offboard(successors, { dryRun: true }))).preview.unled.map(({ name }) => name);
  expect(await unled()).toEqual(["lab", "club", "own"]);
  expect(await unled(await heir("lab", "cy"), await heir("club", "ada"), await heir("own", "away"))).toEqual([
    "club",
    "own",
  ]);

  expect((await offboard([await heir("lab", "cy"), await heir("club", "cy")], {})).status).toBe("applied");
  expect([await members("lab"), await members("club"), await members("shared")]).toEqual([
    ["cy:pi"],
    ["cy:manager"],
    ["di:pi"],
  ]);
});

test("an unknown leaver stops the rest, and whoever offboards all that match is left out", async () => {
  await given({ club: ["ada", "bo"] });
  await must(root, editPerson("ada", { siteRole: "sysadmin" }), newPerson("cy", { siteRole: "sysadmin" }));
  const offboard = async (chosen) =>
    changePeople(await accessOf("ada"), { chosen, action: { type: "offboard", successors: [] } }, {});
  expect(codesOf(await offboard("bo@example.org, nobody@example.org"))).toEqual(["person.notFound"]);
  expect(await members("club")).toEqual(["ada", "bo"]);
  for (const chosen of ["ADA@example.org; bo@example.org", PeopleQuery.parse({})])
    expect(codesOf(await offboard(chosen))).toEqual(["person.selfLeftOut"]);
  expect(await members("club")).toEqual(["ada"]);
});

test("one person is appointed to several groups, as the PI of a lab and the manager of any other", async () => {
  await given({ lab: ["ada:pi"], club: ["bo"] });
  const chosen = [{ id: await idOf("lab") }, { id: await idOf("club") }];
  await changeGroups(await accessOf(), { chosen, action: { type: "appoint", personId: await idOf("bo") } }, {});
  expect([await members("lab"), await members("club")]).toEqual([["ada:pi", "bo:pi"], ["bo:manager"]]);
});
