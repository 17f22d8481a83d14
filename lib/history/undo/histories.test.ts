// Random histories with undos of any earlier change, against a model that only knows who last had the word on each value.

import fc from "fast-check";
import { expect, test } from "vitest";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { sizeOf } from "@/lib/model/summary";
import {
  accessOf,
  actor,
  add,
  editGroup,
  editPerson,
  emptySite,
  exported,
  given,
  grant,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { submitIntents } from "@/lib/write/submit";
import { undoChange } from "./undo";

withSite();

const among = (...values) => fc.constantFrom(...values);
const who = among("cy", "di");
const edit = fc.oneof(
  fc.tuple(who, fc.boolean()).map(([name, active]) => editPerson(name, { active })),
  fc.tuple(who, among("user", "admin")).map(([name, siteRole]) => editPerson(name, { siteRole })),
  among("one", "two").map((description) => editGroup("lab", { description })),
  among([], ["x"]).map((types) => editGroup("lab", { types })),
  fc.tuple(who, among("member", "manager")).map(([name, role]) => add("lab", name, { role })),
  who.map((name) => remove("lab", name)),
  fc.tuple(who, among("grant.give", "grant.take")).map(([name, type]) => ({ ...grant("lab", name, "read"), type })),
);
const by = among("root", "root", "ada", "bo");
const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ by, intents: fc.array(edit, { minLength: 1, maxLength: 3 }) }) },
  { weight: 2, arbitrary: fc.record({ by, undo: fc.nat(5) }) },
);

async function values() {
  const { people, groups, memberships, grants } = JSON.parse(await exported());
  return new Map([
    ...people.flatMap(({ email, active, siteRole }) => [
      [`${email} active`, active],
      [`${email} role`, siteRole],
    ]),
    ["description", groups[0].description],
    ["types", groups[0].types.join()],
    ...memberships.map(({ person, role }) => [`${person} membership`, role]),
    ...grants.map(({ person }) => [`${person} right`, true]),
  ]);
}

const differences = (a, b) =>
  [...new Set([...a.keys(), ...b.keys()])].filter((key) => a.get(key) !== b.get(key)).sort();

test("an undo takes back exactly the values on which its change has the last word, and is offered exactly when it would work", async () => {
  const seen = { whole: 0, partial: 0, none: 0, sameValueLeft: 0, offered: 0, withheld: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 18, maxLength: 24 }), async (steps) => {
      await emptySite();
      await given({ lab: ["ada:pi", "bo:manager", "cy", "di:manager"] });
      const author = new Map();
      const history = [];
      for (const { by: name, intents, undo } of steps) {
        const caller = name === "root" ? root : await actor(name);
        const target = intents ? undefined : history.at(-1 - (undo % history.length));
        if (!intents && !target) continue;
        const before = await values();
        const { changeId } = target ? await undoChange(caller, target.changeId) : await submitIntents(caller, intents);
        const after = await values();
        const touched = differences(before, after);
        if (target) {
          const standing = target.touched.filter((key) => author.get(key) === target.authorAfter.get(key));
          if (caller === root || changeId) expect(touched).toEqual(standing);
          seen[standing.length === 0 ? "none" : standing.length < target.touched.length ? "partial" : "whole"]++;
          seen.sameValueLeft += target.touched.filter(
            (key) => !standing.includes(key) && before.get(key) === target.after.get(key),
          ).length;
        }
        if (!changeId) continue;
        const authorBefore = new Map(author);
        for (const key of touched) author.set(key, target ? target.authorBefore.get(key) : changeId);
        history.push({ changeId, touched, after, authorBefore, authorAfter: new Map(author) });
      }
      for (const name of [undefined, "ada", "bo", "cy"]) {
        const access = await accessOf(name).catch(() => undefined);
        for (const { id, mayUndo } of access ? (await listChanges(access, HistoryQuery.parse({}))).rows : []) {
          const { status, summary } = await undoChange(access.actor, id, { dryRun: true });
          expect(mayUndo, `change ${id}, for ${name}`).toBe(status === "previewed" && sizeOf(summary) > 0);
          seen[mayUndo ? "offered" : "withheld"]++;
        }
      }
    }),
    { seed: 15, numRuns: 14, endOnFailure: true },
  );
  for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThan(1);
});
