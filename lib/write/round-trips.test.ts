// Random changes of every kind, checked against the export: previews hold, undo restores, and JSON loses nothing.
import fc from "fast-check";
import { expect, test } from "vitest";
import { RowsQuery, readChange } from "@/lib/history/read";
import { undoChange } from "@/lib/history/undo/undo";
import { FOLDER_PRIVILEGES, GROUP_PRIVILEGES } from "@/lib/model/grant";
import { COPY_PARTS } from "@/lib/model/intents/groups";
import {
  accessOf,
  compose,
  editPerson,
  emptySite,
  errorsOf,
  everything,
  exported,
  given,
  must,
  newPerson,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { reportOf } from "./report";
import { submit } from "./submit";

withSite();

const name = fc.constantFrom("a", "b", "c", "Zürich", "=x", "f", "g");
const text = fc.constantFrom("", "Cohort: 2031", "<b>x</b>", 'say "hi", twice', "Åsa");
const role = fc.constantFrom("member", "member", "manager", "pi");
const date = fc.constantFrom(undefined, undefined, null, "2001-05-06", "2090-01-01", "2095-03-04T05:06:07.089Z");
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** A step picks among what exists, by number, so that most are accepted however the site has changed. */
const choices = fc.record({
  kind: fc.nat(22),
  picks: fc.tuple(fc.nat(), fc.nat(), fc.nat()),
  name,
  text,
  role,
  starts: date,
  ends: date,
  flag: fc.boolean(),
  groupKind: optional(fc.constantFrom("group", "lab", "role", "entity")),
  parts: fc.subarray([...COPY_PARTS]),
});

function intentOf(site, { kind, picks, name, text, role, starts, ends, flag, groupKind, parts }) {
  const among = (list, which) => list[picks[which] % list.length];
  const group = (which) => ({ path: among(site.groups, which)?.path ?? "none" });
  const folder = (which) => ({ path: among([{ path: "" }, ...site.folders], which).path });
  const person = (which) => ({ email: among(site.people, which)?.email ?? "none@example.org" });
  const held = among(site.memberships, 0) ?? { group: "none" };
  const member = flag ? person(1) : group(1);
  const kinds = [
    { type: "member.add", group: group(0), member: person(1), role, starts, ends, promote: true },
    { type: "member.add", group: group(0), member, ends },
    { type: "member.add", group: group(0), member: group(1) },
    {
      type: "member.remove",
      group: { path: held.group },
      member: held.person ? { email: held.person } : { path: held.memberGroup ?? "" },
    },
    {
      type: "group.create",
      folder: folder(0),
      fields: flag ? { name, kind: groupKind } : { displayName: text || name, attributes: { [name]: text } },
      numberOnClash: true,
    },
    { type: "group.ensure", group: { path: `${name}:deep:${name}` } },
    { type: "group.update", group: group(0), fields: { name }, keepOldPath: flag },
    { type: "group.update", group: group(0), fields: {}, folder: folder(1), keepOldPath: flag },
    {
      type: "group.update",
      group: group(0),
      fields: { displayName: text || name, description: text, kind: groupKind, types: [name] },
    },
    {
      type: "group.compose",
      group: group(0),
      rule:
        flag || parts.length > 1
          ? { operator: among(["union", "intersection", "complement"], 0), left: group(1), right: group(2) }
          : null,
    },
    { type: "group.require", group: group(0), required: flag ? [group(1)] : [group(1), group(2)] },
    { type: "group.copy", group: group(0), folder: folder(1), fields: { name }, parts },
    { type: "group.delete", group: group(0) },
    { type: "folder.create", parent: folder(0), fields: { name, description: text } },
    {
      type: "folder.update",
      folder: folder(0),
      fields: flag ? { name } : {},
      parent: flag ? undefined : folder(1),
      keepOldPaths: parts.length > 1,
    },
    { type: "folder.delete", folder: folder(0) },
    {
      type: "person.update",
      person: person(0),
      fields: flag
        ? { firstName: text, username: name, email: `${picks[1] % 3}@example.org` }
        : { active: role === "member" },
    },
    flag
      ? { type: "person.create", fields: { email: `new${picks[0] % 5}@example.org`, lastName: text } }
      : { type: role === "member" ? "person.offboard" : "person.delete", person: person(0) },
    {
      type: "grant.give",
      on: { group: group(0) },
      holder: role === "pi" ? "everyone" : member,
      privilege: among(GROUP_PRIVILEGES, 2),
    },
    { type: "grant.give", on: { folder: folder(0) }, holder: member, privilege: among(FOLDER_PRIVILEGES, 2) },
    { type: "folder.copy", folder: folder(0), parent: folder(1), parts, folderGrants: flag },
    { type: "group.require", group: group(0), required: flag ? [] : [group(1)], withExceptions: true },
    {
      type: "group.attribute",
      group: group(0),
      name,
      action: flag ? "ensure" : "remove",
      value: { action: "set", text },
    },
  ];
  return kinds[kind];
}

async function seed() {
  await emptySite();
  await given({
    "bio:lab": ["ada:pi", "bo:manager", "cy"],
    "bio:all": ["@bio:lab", "di"],
    "bio:x:spare": [],
    staff: ["ada", "di"],
    both: [],
    empty: [],
  });
  await must(
    root,
    compose("both", "bio:all", "intersection", "staff"),
    newPerson("eve"),
    editPerson("bo", { siteRole: "pi" }),
  );
}

const words = (lines) => lines.map(({ subject, verb, place }) => [subject.hint, verb, place?.hint].join(" ")).sort();

/** Plays the steps, each a change of one or two items, and calls `check` after each one that changed something. */
function forRandomChanges(seedNumber, check, afterAll = async () => {}) {
  return fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(choices, { minLength: 1, maxLength: 2 }), { minLength: 12, maxLength: 18 }),
      async (steps) => {
        await seed();
        for (const step of steps) {
          const before = await exported();
          await check(
            step.map((choice) => ({ intents: [intentOf(JSON.parse(before), choice)] })),
            before,
          );
        }
        await afterAll();
      },
    ),
    { seed: seedNumber, numRuns: 14, endOnFailure: true },
  );
}

test("what a preview says is what apply does, and neither a preview nor a refusal writes anything", async () => {
  let applied = 0;
  await forRandomChanges(1, async (items) => {
    const untouched = await everything();
    const previewed = await reportOf(await submit(root, { items, dryRun: true }));
    expect(await everything()).toEqual(untouched);

    const outcome = await submit(root, { items, expect: previewed.preview.fingerprint });
    expect(outcome.status).toBe(previewed.status === "previewed" ? "applied" : "refused");
    expect(outcome.summary).toEqual(previewed.summary);
    if (!outcome.changeId) return expect(await everything()).toEqual(untouched);

    applied++;
    const recorded = await readChange(await accessOf(), outcome.changeId, RowsQuery.parse({}));
    // History says that someone is new on the rows that add them.
    const isAdded = (lines) => lines.some(({ verb }) => verb === "added to");
    const planned = previewed.preview.rows.flatMap(({ lines }) =>
      lines.filter(({ subject, verb }) => !(subject.type === "person" && verb === "created" && isAdded(lines))),
    );
    expect(recorded.lines.total).toBe(planned.length);
    // History names things as they are now, and the preview named them as they were.
    const renames = outcome.plan.effects.groups
      .concat(outcome.plan.effects.people, outcome.plan.effects.folders)
      .some(({ before }) => before && ("path" in before || "email" in before));
    if (!renames) expect(words(recorded.lines.rows)).toEqual(words(planned));
  });
  expect(applied).toBeGreaterThan(60);
});

test("a change followed by its undo leaves the export as it was, and undoing the undo brings the change back", async () => {
  let undone = 0;
  await forRandomChanges(2, async (items, before) => {
    const { changeId } = await submit(root, { items, skipInvalid: true });
    if (!changeId) return;
    const after = await exported();
    const undo = await undoChange(root, changeId);
    // A lab that had lost its PI and has one again may not lose them by any route, an undo included.
    if (before.includes('"needsPi"') && undo.problems.some(({ code }) => code === "lab.needsPi")) return;
    expect(undo.problems).toEqual([]);
    expect(await exported()).toBe(before);
    const redo = await undoChange(root, undo.changeId);
    // Nor may it be used to take a leaver's place in a lab away again; offboarding does that.
    if (after.includes('"needsPi"') && redo.problems.some(({ code }) => code === "lab.needsPi")) return;
    expect(redo.problems).toEqual([]);
    expect(await exported()).toBe(after);
    undone++;
  });
  expect(undone).toBeGreaterThan(80);
});

test("the JSON export, imported into an empty site, exports the same again, and a second import changes nothing", async () => {
  await forRandomChanges(
    3,
    (items) => submit(root, { items, skipInvalid: true }),
    async () => {
      const original = await exported();
      await emptySite();
      expect(errorsOf(await upload(original))).toEqual([]);
      expect(await exported()).toBe(original);
      expect(await upload(original, { mode: "replace" })).toMatchObject({ status: "applied", changeId: null });
    },
  );
});
