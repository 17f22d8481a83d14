// Random histories, played against both Muster and a naive model that knows nothing of SQL, graphs or spans.

import { sql } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import { viewAgain } from "@/lib/auth/replica-view";
import { accessReport } from "@/lib/history/access-report";
import { listMovements } from "@/lib/history/indirect";
import { undoChange } from "@/lib/history/undo/undo";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { listEffective } from "@/lib/read/members/effective";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { hasKey } from "@/lib/read/query/condition";
import { lookUpGroups } from "@/lib/read/query/groups";
import { groupsOfMembers, peopleInGroups } from "@/lib/read/query/memberships";
import { searchPeople } from "@/lib/read/query/people";
import { checkIn } from "@/lib/read/replica/check";
import { dropReplica } from "@/lib/read/replica/current";
import {
  accessOf,
  add,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  exported,
  given,
  idOf,
  must,
  newPerson,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { reportOf } from "@/lib/write/report";
import { submitIntents } from "@/lib/write/submit";
import { countEffective } from "./members-sql";

withSite();

const GROUPS = ["g0", "g1", "g2", "g3", "g4", "g5"];
const PEOPLE = ["p0", "p1", "p2", "p3"];
const [PAST, SOON, LATER] = ["2001-01-01T00:00:00.000Z", "2090-01-01T00:00:00.000Z", "2095-01-01T00:00:00.000Z"];

const group = fc.constantFrom(...GROUPS);
// The first three are mostly hand-kept and the last three mostly composed, so that most steps are accepted.
const low = fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...GROUPS.slice(0, 3)) }, { weight: 1, arbitrary: group });
const high = fc.constantFrom(...GROUPS.slice(3));
const member = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(...PEOPLE) },
  { weight: 2, arbitrary: group.map((name) => `@${name}`) },
);
const dates = fc.constantFrom(
  [null, null],
  [null, null],
  [null, null],
  [null, PAST],
  [null, SOON],
  [SOON, null],
  [SOON, LATER],
  [PAST, LATER],
);
const groupDates = fc.constantFrom(
  [null, null],
  [null, PAST],
  [null, SOON],
  [SOON, null],
  [SOON, LATER],
  [PAST, LATER],
);
const step = fc.oneof(
  { weight: 10, arbitrary: fc.record({ op: fc.constant("add"), group: low, member, dates }) },
  { weight: 2, arbitrary: fc.record({ op: fc.constant("remove"), group: low, member }) },
  {
    weight: 4,
    arbitrary: fc.record({
      op: fc.constant("compose"),
      group: high,
      left: group,
      right: group,
      operator: fc.constantFrom("union", "intersection", "complement"),
    }),
  },
  {
    weight: 1,
    arbitrary: fc.record({ op: fc.constant("activate"), member: fc.constantFrom(...PEOPLE), active: fc.boolean() }),
  },
  { weight: 4, arbitrary: fc.record({ op: fc.constant("date"), group, dates: groupDates }) },
  { weight: 1, arbitrary: fc.record({ op: fc.constant("delete"), group }) },
  { weight: 2, arbitrary: fc.record({ op: fc.constant("undo") }) },
);

const holds = ([starts, ends], at) => (!starts || starts <= at) && (!ends || ends > at);

/** Every path from the person up to the group, which is none for someone who is no member. */
function pathsIn(state, name, who, at) {
  if (!state.active[who] || !state.groups[name]) return [];
  const { rule, members, dates } = state.groups[name];
  if (dates && !holds(dates, at)) return [];
  let below = [];
  if (rule) {
    const [left, right] = [pathsIn(state, rule.left, who, at), pathsIn(state, rule.right, who, at)];
    const isIn = { union: true, intersection: left.length > 0 && right.length > 0, complement: right.length === 0 }[
      rule.operator
    ];
    below = isIn ? [...left, ...right] : [];
  } else
    below = Object.entries(members)
      .filter(([, span]) => holds(span, at))
      .flatMap(([each]) => (each === who ? [[]] : each.startsWith("@") ? pathsIn(state, each.slice(1), who, at) : []));
  return below.map((path) => [...path, name]);
}

const peopleIn = (state, name, at) => PEOPLE.filter((who) => pathsIn(state, name, who, at).length > 0);

function hasLoop(state, now, name, trail = []) {
  if (trail.includes(name)) return true;
  const { rule, members } = state.groups[name];
  const nested = Object.entries(members).flatMap(([each, [, ends]]) =>
    each.startsWith("@") && !(ends && ends <= now) ? [each.slice(1)] : [],
  );
  return (rule ? [rule.left, rule.right] : nested).some((child) => hasLoop(state, now, child, [...trail, name]));
}

/** The state after the step, or undefined if the rules forbid it. */
function played(before, move, now) {
  const state = structuredClone(before);
  const target = state.groups[move.group];
  const named = [move.group, move.left, move.right, move.member?.startsWith("@") ? move.member.slice(1) : undefined];
  if (named.some((name) => name && !state.groups[name])) return undefined;
  if (move.op === "activate") state.active[move.member] = move.active;
  if (move.op === "date") target.dates = move.dates;
  if (move.op === "remove") delete target.members[move.member];
  if (move.op === "add") {
    if (target.rule || move.member === `@${move.group}`) return undefined;
    target.members[move.member] = move.dates;
  }
  if (move.op === "compose") {
    if (Object.keys(target.members).length > 0 || new Set([move.group, move.left, move.right]).size < 3)
      return undefined;
    target.rule = { left: move.left, right: move.right, operator: move.operator };
  }
  if (move.op === "delete") {
    if (Object.values(state.groups).some(({ rule }) => rule?.left === move.group || rule?.right === move.group))
      return undefined;
    delete state.groups[move.group];
    for (const { members } of Object.values(state.groups)) delete members[`@${move.group}`];
  }
  return Object.keys(state.groups).some((name) => hasLoop(state, now, name)) ? undefined : state;
}

function intentOf(move) {
  if (move.op === "add") return add(move.group, move.member, { starts: move.dates[0], ends: move.dates[1] });
  if (move.op === "date") return editGroup(move.group, { starts: move.dates[0], ends: move.dates[1] });
  if (move.op === "remove") return remove(move.group, move.member);
  if (move.op === "compose") return compose(move.group, move.left, move.operator, move.right);
  return move.op === "delete" ? deleteGroup(move.group) : editPerson(move.member, { active: move.active });
}

/** The reads behind the APIs, the export and the policy, each as the sorted list of "group person". */
async function expectBulkReadsToAgree(access, ids, living, state, at) {
  const expected = living
    .flatMap((name) => peopleIn(state, name, at ?? new Date().toISOString()).map((who) => `${name} ${who}`))
    .sort();
  const names = Object.fromEntries(Object.entries(ids).map(([name, id]) => [id, name]));
  const pairs = (found) =>
    [...new Set(found.map(([groupId, memberId]) => `${names[groupId]} ${names[memberId]}`))]
      .filter((pair) => living.includes(pair.slice(0, 2)) && PEOPLE.includes(pair.slice(3)))
      .sort();
  const [groupIds, memberIds] = [living, PEOPLE].map((some) => some.map((name) => ids[name]));
  const reads = {};
  for (const [way, between] of Object.entries({
    down: { groupIds },
    up: { memberIds },
    both: { groupIds, memberIds },
  })) {
    const found = await listEffective(access, between, at && { from: at, to: at });
    reads[way] = pairs(found.map(({ groupId, memberId }) => [groupId, memberId]));
  }
  const { memberships } = JSON.parse(await exported({ effective: true, at }));
  reads.export = pairs(memberships.map(({ group, person }) => [ids[group], ids[person.slice(0, 2)]]));
  if (!at) {
    const groups = (await lookUpGroups(access, { ids: groupIds })).all;
    // These three also list the direct memberships of someone deactivated.
    const active = memberIds.filter((id) => state.active[names[id]]);
    const ofActive = (found) => pairs(found.filter(([, id]) => active.includes(id)));
    const inGroup = await peopleInGroups(access, groups, { indirect: true });
    reads.peopleInGroups = ofActive(groupIds.flatMap((id) => inGroup(id).map(({ person }) => [id, person.id])));
    const groupsOf = await groupsOfMembers(
      access,
      active.map((id) => ({ id })),
    );
    reads.groupsOfMembers = ofActive(active.flatMap((id) => groupsOf(id).map(({ group }) => [group.id, id])));
    const searched = [];
    for (const id of groupIds)
      for (const person of (await searchPeople(access, { where: { some: "groups", where: hasKey({ id }) } })).rows)
        searched.push([id, person.id]);
    reads.search = ofActive(searched);
    const held = [];
    for (const personId of active)
      for (const id of (await loadAccess({ personId, door: "console" })).groups.keys()) held.push([id, personId]);
    reads.rights = pairs(held);
  }
  for (const [name, found] of Object.entries(reads)) expect(found, name).toEqual(expected);
}

/** The replica has been caught up one change at a time, and must say what the model says. */
async function expectReplicaToAgree(ids, state) {
  const [view, now] = [await viewAgain(root), new Date().toISOString()];
  const living = Object.keys(state.groups);
  expect(Array.from(view.replica.groups.ids)).toEqual(living.map((name) => ids[name]).sort((a, b) => a - b));
  for (const name of living)
    expect(Array.from(view.membersOf(view.replica.groups.get(ids[name])))).toEqual(
      peopleIn(state, name, now).map((who) => ids[who]),
    );
  for (const who of PEOPLE)
    for (const name of living) {
      const paths = pathsIn(state, name, who, now).map((path) => path.join());
      const answer = checkIn(view, name, `${who}@example.org`);
      expect(answer && { ...answer, paths: answer.paths.map((path) => path.join()).sort() }).toEqual(
        state.active[who] ? { member: paths.length > 0, pathCount: paths.length, paths: paths.sort() } : undefined,
      );
    }
}

async function expectAgreement(ids, living, state, at) {
  const access = await accessOf();
  const when = at ?? new Date().toISOString();
  const counts = await countEffective(
    db(),
    GROUPS.map((name) => ids[name]),
    at,
  );
  for (const name of GROUPS) expect(counts.get(ids[name])).toBe(peopleIn(state, name, when).length);
  for (const name of living) {
    const { rows } = await listMembers(access, ids[name], MemberQuery.parse({ view: "everyone", at }));
    expect(rows.map(({ member }) => member.hint.slice(0, 2)).sort()).toEqual(peopleIn(state, name, when));
    for (const who of PEOPLE) {
      const answer = await why(access, { id: ids[name] }, { id: ids[who] }, at, false);
      const paths = pathsIn(state, name, who, when);
      expect(answer).toMatchObject({ member: paths.length > 0, pathCount: paths.length });
      expect(answer.paths.map((path) => path.map((each) => each.group.hint).join()).sort()).toEqual(
        paths.map((path) => path.join()).sort(),
      );
    }
  }
  await expectBulkReadsToAgree(access, ids, living, state, at);
  const pairs = (names, who) =>
    names.filter((name) => pathsIn(state, name, who, when).length > 0).map((name) => `${name} ${who}`);
  expect(await reported({ to: at })).toEqual(PEOPLE.flatMap((who) => pairs(GROUPS, who)).sort());
  if (at) return;
  for (const who of PEOPLE) {
    const { rows } = await listGroupsOf(access, ids[who], PersonGroupsQuery.parse({}));
    expect(
      rows.flatMap(({ active, upcoming, group }) => (active && !upcoming ? `${group.hint} ${who}` : [])).sort(),
    ).toEqual(pairs(GROUPS, who));
  }
  const sizes = living.map((name) => [name, peopleIn(state, name, when).length]);
  const listed = async (query) =>
    (await listGroups(access, GroupQuery.parse(query))).rows.map(({ path, details }) => [path, details.people]);
  expect(await listed({})).toEqual(sizes);
  expect(await listed({ show: "empty" })).toEqual(sizes.filter(([, people]) => people === 0));
  expect(await listed({ sort: "members" })).toEqual(sizes.toSorted((a, b) => a[1] - b[1]));
}

async function reported(query) {
  const found = new Set();
  for await (const rows of (await accessReport(await accessOf(), query)).batches)
    for (const { group, person } of rows) found.add(`${group.hint} ${person.hint.slice(0, 2)}`);
  return [...found].sort();
}

/** Each change's gains and losses are listed under its number, but for the group's own direct members. */
async function expectMovementsToAgree(ids, living, history) {
  let seen = 0;
  for (const name of living) {
    const listed = [];
    for (let before; ; ) {
      const found = await listMovements(await accessOf(), { group: ids[name], before });
      for (const { what, gained, maker } of found?.rows ?? [])
        listed.push(
          ...what.filter(({ hint }) => hint).map(({ hint }) => `${maker.number} ${hint.slice(0, 2)} ${gained}`),
        );
      before = found?.older;
      if (!found) listed.push("plain");
      if (!before) break;
    }
    if (listed.includes("plain")) continue;
    const expected = history.flatMap(({ changeId, at, before, after }) =>
      PEOPLE.flatMap((who) => {
        const [was, is] = [before, after].map((state) => pathsIn(state, name, who, at).length > 0);
        const [wasDirect, isDirect] = [before, after].map(
          ({ groups }) => !!groups[name]?.members[who] && holds(groups[name].members[who], at),
        );
        return was !== is && wasDirect === isDirect ? `${changeId} ${who} ${is}` : [];
      }),
    );
    expect(listed.sort(), name).toEqual(expected.sort());
    seen += listed.length;
  }
  return seen;
}

/** Over a period, someone is a member if they were at any instant of it. */
async function expectPeriodToAgree(ids, living, history) {
  const part = history.slice(Math.floor(history.length / 2));
  const period = { from: part[0].at, to: part.at(-1).at };
  const found = await listEffective(await accessOf(), { memberIds: PEOPLE.map((who) => ids[who]) }, period);
  for (const name of living)
    expect(
      PEOPLE.filter((who) => found.some(({ groupId, memberId }) => groupId === ids[name] && memberId === ids[who])),
    ).toEqual(PEOPLE.filter((who) => part.some(({ after, at }) => pathsIn(after, name, who, at).length > 0)));
  const ever = part.flatMap(({ after, at }) =>
    GROUPS.flatMap((name) => peopleIn(after, name, at).map((who) => `${name} ${who}`)),
  );
  expect(await reported(period)).toEqual([...new Set(ever)].sort());
}

/** Who gains and loses in each group, other than by their own direct membership there. */
function impactBetween(before, after, now) {
  const direct = (state, name, who) =>
    !!state.groups[name]?.members[who] && holds(state.groups[name].members[who], now);
  const moved = (name, from, to) =>
    peopleIn(to, name, now).filter(
      (who) => !peopleIn(from, name, now).includes(who) && direct(from, name, who) === direct(to, name, who),
    ).length;
  return GROUPS.map((name) => [name, moved(name, before, after), moved(name, after, before)])
    .filter(([, gained, lost]) => gained + lost > 0)
    .sort();
}

test("every way of reading effective membership agrees with a naive model, now and at other instants", async () => {
  const seen = { applied: 0, refused: 0, composites: 0, impacts: 0, datedImpacts: 0, movements: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 30 }), fc.nat(), async (moves, pick) => {
      await emptySite();
      await given(Object.fromEntries(GROUPS.map((name) => [name, []])));
      await must(root, ...PEOPLE.map((name) => newPerson(name)));
      const ids = Object.fromEntries(
        await Promise.all([...GROUPS, ...PEOPLE].map(async (name) => [name, await idOf(name)])),
      );
      let state = {
        groups: Object.fromEntries(GROUPS.map((name) => [name, { members: {} }])),
        active: Object.fromEntries(PEOPLE.map((name) => [name, true])),
      };
      const history = [];

      for (const move of moves) {
        const now = new Date().toISOString();
        const last = history.at(-1);
        if (move.op === "undo" && !last) continue;
        const expected = move.op === "undo" ? last.before : played(state, move, now);
        const run = (options) =>
          move.op === "undo"
            ? undoChange(root, last.changeId, options)
            : submitIntents(root, [intentOf(move)], options);
        const { preview } = await reportOf(await run({ dryRun: true }));
        const { status, changeId } = await run({ expect: preview.fingerprint });
        expect(status).toBe(expected ? "applied" : "refused");
        seen[status]++;
        if (!changeId) continue;

        expect(
          preview.impact.groups.map(({ group, gained, lost }) => [group.hint, gained.count, lost.count]).sort(),
        ).toEqual(impactBetween(state, expected, now));
        seen.impacts += preview.impact.groups.length;
        if (move.op === "date") seen.datedImpacts += preview.impact.groups.length;
        seen.composites += Number(move.op === "compose");
        const { at } = await firstRow(db(), sql`select at from change where number =  ${changeId}`);
        history.push({ changeId, at, before: state, after: expected });
        state = expected;
        await expectReplicaToAgree(ids, state);
      }

      dropReplica();
      await expectReplicaToAgree(ids, state);
      const living = Object.keys(state.groups);
      if (history.length > 0) await expectPeriodToAgree(ids, living, history);
      seen.movements += await expectMovementsToAgree(ids, living, history);
      for (const at of [undefined, new Date(Date.parse(SOON) - 1).toISOString(), SOON, LATER])
        await expectAgreement(ids, living, state, at);
      for (const past of [history[pick % history.length], history[Math.floor(history.length / 2)]]) {
        if (!past) continue;
        await expectAgreement(ids, living, past.after, past.at);
        await expectAgreement(ids, living, past.before, new Date(Date.parse(past.at) - 1).toISOString());
      }
    }),
    { seed: 20_311, numRuns: 14, endOnFailure: true },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});
