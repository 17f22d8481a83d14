// The policy is written as functions, for one thing, and as SQL, for lists. On generated sites the two must agree.
import { sql } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { ROOT_ID } from "@/lib/model/folder";
import { FOLDER_PRIVILEGES, GROUP_PRIVILEGES } from "@/lib/model/grant";
import { ROLES } from "@/lib/model/membership";
import { isForbidden } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import { EndingQuery, listEnding } from "@/lib/read/members/ending";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { lookUpGroups } from "@/lib/read/query/groups";
import {
  accessOf,
  add,
  codesOf,
  emptySite,
  folderId,
  given,
  grant,
  must,
  newPerson,
  root,
  withSite,
} from "@/lib/testing/site";
import { submit, submitIntents } from "@/lib/write/submit";
import { folderRights, groupRights, keepsPeople } from "./policy";
import { folderIsVisible, mayOnFolder, mayOnGroup, personIsVisible } from "./policy-sql";

withSite();

const FOLDERS = ["", "a", "a:b", "a:b:c", "d"];
const GROUPS = ["top", "a:lab", "a:team", "a:b:lab", "a:b:c:team", "d:team"];
const PEOPLE = ["p0", "p1", "p2", "p3"];
const RIGHTS = [...GROUP_PRIVILEGES, "lead"];

const among = (values) => fc.constantFrom(...values);
const holder = among([...PEOPLE, ...PEOPLE, "everyone", ...GROUPS.map((path) => `@${path}`)]);
const dates = among([{}, {}, {}, { ends: "2001-01-01" }, { starts: "2090-01-01" }, { ends: "2090-01-01" }]);
const step = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .tuple(among(GROUPS), among(PEOPLE), among(ROLES), dates)
      .map(([path, who, role, span]) => add(path, who, { role, ...span, promote: true })),
  },
  {
    weight: 1,
    arbitrary: fc.tuple(among(GROUPS), among(GROUPS), dates).map(([path, child, span]) => add(path, `@${child}`, span)),
  },
  { weight: 3, arbitrary: fc.tuple(among(GROUPS), holder, among(GROUP_PRIVILEGES)).map((parts) => grant(...parts)) },
  {
    weight: 1,
    arbitrary: fc
      .tuple(among(FOLDERS), holder, among(FOLDER_PRIVILEGES))
      .map(([path, ...rest]) => grant(`${path}:`, ...rest)),
  },
);
const site = fc.array(step, { minLength: 12, maxLength: 24 });

async function build(intents) {
  await emptySite();
  await given(Object.fromEntries(GROUPS.map((path) => [path, path.endsWith("lab") ? ["founder:pi"] : []])));
  await must(root, ...PEOPLE.map((name) => newPerson(name)), newPerson("sys", { siteRole: "sysadmin" }));
  await submit(root, { items: intents.map((intent) => ({ intents: [intent] })), skipInvalid: true });
}

const idsWhere = async (from, condition) =>
  (await rows(db(), sql`select ${sql.raw(from.at(-1))}.id from ${sql.raw(from)} where ${condition} order by 1`)).map(
    ({ id }) => id,
  );

test("rights on groups and folders, and which folders and people can be seen, are the same by function and by SQL", async () => {
  const seen = { yes: 0, no: 0 };
  await fc.assert(
    fc.asyncProperty(site, among(FOLDERS.slice(1)), async (intents, home) => {
      await build(intents);
      const groups = await rows(
        db(),
        sql`select g.id, g.kind, f.lineage from grp g join folder f on f.id = g.folder_id order by 1`,
      );
      const folders = await rows(db(), sql`select id, lineage from folder order by 1`);
      const direct = await rows(
        db(),
        sql`select group_id, person_id from membership where removed_by is null and person_id is not null`,
      );
      for (const name of [...PEOPLE, "sys"])
        for (const limits of [{}, { folderId: await folderId(home) }]) {
          const access = await accessOf(name, limits);
          const holding = (right) => groups.filter((group) => has(groupRights(access, group, group.lineage), right));
          for (const right of RIGHTS) {
            const only = right === "lead" ? (some) => some.filter(({ kind }) => kind === "lab") : (some) => some;
            const kind = right === "lead" ? sql`g.kind = 'lab'` : sql`true`;
            const expected = only(holding(right)).map(({ id }) => id);
            expect(await idsWhere("grp g", sql`${kind} and ${mayOnGroup(access, right)}`), right).toEqual(expected);
            seen.yes += expected.length;
            seen.no += only(groups).length - expected.length;
          }
          for (const right of ["admin", "create"])
            expect(await idsWhere("folder f", mayOnFolder(access, right)), right).toEqual(
              folders.filter(({ lineage }) => has(folderRights(access, lineage), right)).map(({ id }) => id),
            );
          const reached = [...folders.filter(({ lineage }) => folderRights(access, lineage) !== 0), ...holding("view")];
          expect(await idsWhere("folder f", folderIsVisible(access))).toEqual(
            folders
              .map(({ id }) => id)
              .filter((id) => id === ROOT_ID || reached.some(({ lineage }) => lineage.includes(id))),
          );
          if (keepsPeople(access)) continue;
          const readable = direct.filter(({ groupId }) => holding("read").some(({ id }) => id === groupId));
          const people = [...new Set([access.actor.personId, ...readable.map(({ personId }) => personId)])].sort(
            (a, b) => a - b,
          );
          for (const few of [false, true])
            expect(await idsWhere("person p", personIsVisible(access, { few }))).toEqual(people);
        }
    }),
    { seed: 14, numRuns: 12, endOnFailure: true },
  );
  expect(Math.min(seen.yes, seen.no)).toBeGreaterThan(1000);
});

test("a membership's buttons are offered exactly when the operation behind them is allowed", async () => {
  const seen = { true: 0, false: 0 };
  await fc.assert(
    fc.asyncProperty(site, async (intents) => {
      await build(intents);
      for (const name of PEOPLE) {
        const access = await accessOf(name);
        const groups = (await lookUpGroups(access, { paths: GROUPS }, "read")).all;
        for (const { id: groupId } of groups) {
          const listed = [];
          for (const view of ["direct", "ended"])
            listed.push(...(await listMembers(access, groupId, MemberQuery.parse({ view }))).rows);
          for (const { memberId: id, role, may } of listed.filter(
            ({ isGroup, member, removed }) => !isGroup && !removed && !member.hint.startsWith("founder"),
          )) {
            const pair = { group: { id: groupId }, member: { id } };
            const tries = {
              remove: { type: "member.remove", ...pair },
              setDates: { type: "member.update", ...pair, ends: "2095-01-01" },
              setRole: {
                type: "member.update",
                ...pair,
                role: role === "member" ? "manager" : "member",
                ends: "2095-01-01",
              },
            };
            for (const [button, intent] of Object.entries(tries)) {
              const outcome = await submitIntents(access.actor, [intent], { dryRun: true });
              expect(may[button], `${button} of a ${role}`).toBe(!codesOf(outcome).some(isForbidden));
              seen[may[button]]++;
            }
            const own = (await listGroupsOf(access, id, PersonGroupsQuery.parse({}))).rows.find(
              (row) => row.groupId === groupId && row.role,
            );
            if (own) expect(own.may).toEqual(may);
          }
        }
      }
    }),
    { seed: 14, numRuns: 6, endOnFailure: true },
  );
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(40);
});

test("a lab's manager is offered to renew a member and to remove a manager, but nothing about a PI", async () => {
  await given({ lab: ["ada:pi", "bo:manager"] });
  const ends = new Date(Date.now() + 86_400_000).toISOString();
  await must(root, ...["cy", "di", "ed"].map((name) => newPerson(name, { siteRole: "pi" })));
  await must(
    root,
    add("lab", "cy", { ends }),
    add("lab", "di", { ends, role: "manager" }),
    add("lab", "ed", { ends, role: "pi" }),
  );
  const offered = async (name) =>
    (await listEnding(await accessOf(name), EndingQuery.parse({}))).rows.map(({ may }) => [may.setDates, may.remove]);
  expect(await offered("bo")).toEqual([
    [true, true],
    [false, true],
    [false, false],
  ]);
  expect(await offered("ada")).toEqual([
    [true, true],
    [true, true],
    [true, true],
  ]);
  expect(await offered("cy")).toEqual([[false, false]]);
});
