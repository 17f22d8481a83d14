// Random histories, after each change of which every rule group holds exactly those whom a naive reading of its filter passes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import { ruled, setValues } from "@/lib/testing/rules";
import {
  add,
  define,
  deleteGroup,
  editPerson,
  emptySite,
  exported,
  given,
  merge,
  must,
  newPerson,
  person,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { fingerprint } from "./effects";
import { submit } from "./submit";

withSite();

const NAIVE = {
  'unit eq "a"': ({ unit }) => unit === "a" || unit === "A",
  'unit ne "a" and tags eq "x"': ({ unit, tags = [] }) => unit !== "a" && unit !== "A" && tags.includes("x"),
  "not (unit pr) or grade ge 2": ({ unit, grade }) => unit === undefined || grade >= 2,
  'siteRole eq "pi"': (_, { siteRole }) => siteRole === "pi",
  'email ew "@example.org"': (_, { email }) => email.endsWith("@example.org"),
};

const name = fc.constantFrom("ada", "bo", "cy", "di", "eve");
const path = fc.constantFrom("f:one", "f:two", "three");
const values = fc.record(
  { unit: fc.constantFrom("a", "A", "b", null), tags: fc.subarray(["x", "y"]), grade: fc.nat(3) },
  { requiredKeys: [] },
);
const from = (make, ...parts) => fc.tuple(...parts).map((given) => make(...given));

const intent = fc.oneof(
  { weight: 4, arbitrary: from(setValues, name, values) },
  { weight: 4, arbitrary: from(ruled, path, fc.constantFrom(...Object.keys(NAIVE), null)) },
  from((who, attributes) => newPerson(who, { attributes }), name, values),
  from((who, attributes) => ({ type: "person.ensure", fields: { ...person(who), attributes } }), name, values),
  from((who, active) => editPerson(who, { active }), name, fc.boolean()),
  from(editPerson, name, fc.constantFrom({ siteRole: "pi" }, { email: "moved@example.net" })),
  from((who, type) => ({ type, person: person(who) }), name, fc.constantFrom("person.offboard", "person.delete")),
  from(merge, name, name),
  from(
    add,
    path,
    fc.oneof(
      name,
      path.map((each) => `@${each}`),
    ),
  ),
  from(remove, path, name),
  from(deleteGroup, path),
  fc.constantFrom(
    { type: "group.copy", group: { path: "three" }, folder: { path: "f" }, fields: {}, parts: ["members"] },
    { type: "folder.copy", folder: { path: "f" }, parent: { path: "" }, parts: ["members"] },
  ),
);

/** A number undoes the change so many back. */
const step = fc.oneof(
  { weight: 2, arbitrary: fc.array(intent, { minLength: 1, maxLength: 3 }) },
  fc.constantFrom(0, 0, 1, 2, 4),
);

async function expectRulesHold() {
  const { people, groups, memberships } = JSON.parse(await exported());
  for (const { path, filter } of groups.filter((group) => group.filter)) {
    const passing = people.filter((each) => each.active && NAIVE[filter](each.attributes ?? {}, each));
    expect(memberships.filter(({ group }) => group === path)).toEqual(
      passing.map(({ email }) => ({ group: path, person: email, role: "member" })),
    );
  }
}

test("after any change, or the undo of any, each rule group has exactly those whom its filter passes", async () => {
  const moved = { changes: 0, undos: 0 };
  const play = async (steps) => {
    await emptySite();
    await must(root, define("unit"), define("tags", { type: "list" }), define("grade", { type: "number" }));
    await given({ "f:one": ["ada:manager", "bo"], "f:two": ["cy", "di"] });
    const made = [
      (await must(root, ruled("three", 'unit eq "a"'), ruled("f:two", "not (unit pr) or grade ge 2"))).changeId,
    ];
    for (const next of steps) {
      const isUndo = typeof next === "number";
      const run = (options) =>
        isUndo
          ? undoChange(root, made.at(-1 - next) ?? made[0], options)
          : submit(root, { items: next.map((each) => ({ intents: [each] })), skipInvalid: true, ...options });
      const before = !isUndo && (await exported());
      const preview = await run({ dryRun: true });
      const { changeId, summary, status } = await run({
        expect: preview.plan && (await fingerprint(preview.plan.effects)),
      });
      expect([status === "stale", summary]).toEqual([false, preview.summary]);
      if (!changeId) continue;
      made.push(changeId);
      if (summary.membersAdded + summary.membersRemoved > 0) moved[isUndo ? "undos" : "changes"]++;
      await expectRulesHold();
      if (isUndo || made.length % 2) continue;

      const after = await exported();
      const undo = await undoChange(root, changeId);
      expect([undo.problems, await exported()]).toEqual([[], before]);
      const redo = await undoChange(root, undo.changeId);
      expect([redo.problems, await exported()]).toEqual([[], after]);
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 14, maxLength: 18 }), play), {
    seed: 1,
    numRuns: 6,
    endOnFailure: true,
  });
  expect([moved.changes > 20, moved.undos > 5]).toEqual([true, true]);
});
