// Whatever happens on the way, the far side ends equal to Muster, and what is not Muster's is as it was. `e2e/targets.spec.ts` adds kills.

import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import {
  add,
  attempt,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  given,
  idOf,
  members,
  must,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { withTargets } from "@/lib/testing/targets";

withSite();
const newTarget = withTargets();

const PEOPLE = ["ada", "bo", "cy", "di", "ed"];
const person = fc.constantFrom(...PEOPLE);
const group = fc.constantFrom("out:a", "out:b", "out:c", "inner");
const member = fc.oneof({ weight: 4, arbitrary: person }, { weight: 1, arbitrary: group.map((path) => `@${path}`) });
const SOON_MS = 300;

/** What befalls each request of a run, in turn. After "away" nothing is answered. */
const faults = fc.array(fc.constantFrom("ok", "ok", "ok", "lose", "lose", "drop", "error", "throttle", "away"), {
  maxLength: 14,
  size: "max",
});
const kinds = {
  add: [6, { group, member, date: fc.constantFrom(null, null, "startsAt", "endsAt") }],
  remove: [3, { group, member }],
  switch: [2, { person, active: fc.boolean() }],
  rename: [1, { person, firstName: fc.constantFrom("Kim", "Lee") }],
  move: [1, { group, name: fc.constantFrom("b", "c", "d") }],
  delete: [1, { group }],
  undo: [2, {}],
  push: [7, { faults }],
};
const step = fc.oneof(
  ...Object.entries(kinds).map(([op, [weight, fields]]) => ({
    weight,
    arbitrary: fc.record({ op: fc.constant(op), ...fields }),
  })),
);

const INTENTS = {
  add: ({ group, member, date }) =>
    add(group, member, date ? { [date]: new Date(Date.now() + SOON_MS).toISOString() } : {}),
  remove: ({ group, member }) => remove(group, member),
  switch: ({ person, active }) => editPerson(person, { active }),
  rename: ({ person, firstName }) => editPerson(person, { firstName }),
  move: ({ group, name }) => editGroup(group, { name }),
  delete: ({ group }) => deleteGroup(group),
};

const VERDICTS = {
  lose: "lose",
  drop: "drop",
  away: "drop",
  error: { status: 500 },
  throttle: { status: 429, headers: { "retry-after": "0" } },
};

function suffering(faults) {
  const left = [...faults];
  return () => VERDICTS[left[0] === "away" ? "away" : left.shift()];
}

test("random changes, dates, outages and lost answers", async () => {
  let compared = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 24, size: "max" }), async (steps) => {
    await emptySite();
    await given({
      inner: ["ada", "ed"],
      "out:a": ["bo", "@inner"],
      "out:b": ["bo", "cy"],
      "out:c": [],
      "out:both": [],
      rest: PEOPLE,
    });
    await must(root, compose("out:both", "out:a", "intersection", "out:b"));
    const targets = [await newTarget("scim"), await newTarget("webhook")];
    const [scim, hook] = targets.map(({ far }) => far);
    scim.plant("theirs", ["cy", "stranger"]);
    const foreign = () => structuredClone([scim.group("theirs"), scim.user("cy"), scim.user("stranger")]);
    const before = foreign();

    let [last, settledAt] = [null, 0];
    for (const each of steps)
      if (each.op === "push")
        for (const { far, push } of targets) {
          far.intercept = suffering(each.faults);
          await push();
        }
      else if (each.op === "undo") last = last && (await undoChange(root, last)).changeId;
      else {
        last = (await attempt(root, INTENTS[each.op](each))).changeId ?? last;
        if (each.date) settledAt = Date.now() + SOON_MS;
      }

    await sleep(Math.max(0, settledAt - Date.now()));
    // No comparison in full comes to its help. A name that another group was giving up takes a second turn.
    for (const { far, push } of [...targets, ...targets]) {
      far.intercept = undefined;
      await push();
    }
    const wanted = new Set();
    for (const name of ["a", "b", "c", "d", "both"]) {
      const path = `out:${name}`;
      const names = (await idOf(path))
        ? (await members(path, { view: "everyone" })).map((each) => each.split(":")[0])
        : [];
      expect({ path, scim: scim.namesIn(name) ?? [], hook: hook.namesIn(path) }).toEqual({
        path,
        scim: names,
        hook: names,
      });
      for (const each of names) wanted.add(each);
      compared += names.length;
    }
    for (const name of PEOPLE.filter((each) => each !== "cy"))
      expect([name, !!scim.user(name)?.active]).toEqual([name, wanted.has(name)]);
    expect(foreign()).toEqual(before);
    for (const { show } of targets) expect((await show()).trouble).toBeNull();
  });
  await fc.assert(property, { seed: 24, numRuns: Number(process.env.MUSTER_TEST_RUNS ?? 20), endOnFailure: true });
  expect(compared).toBeGreaterThan(40);
});
