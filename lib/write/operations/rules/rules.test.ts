import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, writeDb } from "@/db/connection";
import { RowsQuery, readChange } from "@/lib/history/read";
import { sentenceText } from "@/lib/history/sentence";
import { undoChange } from "@/lib/history/undo/undo";
import { readGroup } from "@/lib/read/groups/read";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import { countFilter } from "@/lib/read/rules/trial";
import { codeOf, grouperAsSysadmin, subject } from "@/lib/testing/grouper";
import { asks, verdictOf, waitingOn } from "@/lib/testing/inbox";
import { as } from "@/lib/testing/labkey";
import { BIOLOGY, ruled, setValues, threePeople } from "@/lib/testing/rules";
import { op, provider, refs } from "@/lib/testing/scim";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  compose,
  define,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  errorsOf,
  everything,
  exported,
  folderId,
  given,
  grant,
  idOf,
  members,
  must,
  newPerson,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { erase } from "@/lib/workflows/erase/erase";
import { makeJoinLink } from "@/lib/workflows/requests/join-link";
import { startReviews } from "@/lib/workflows/reviews/start";
import { reportOf } from "@/lib/write/report";
import { submitIntents } from "@/lib/write/submit";

withSite();

async function biology() {
  await threePeople();
  return must(root, ruled("bio", BIOLOGY));
}

async function refusals(by, cases) {
  const before = await everything();
  for (const [code, ...intents] of cases)
    expect(codesOf(await attempt(by, ...intents)), JSON.stringify(intents)).toEqual([code]);
  expect(await everything()).toEqual(before);
}

const told = async (name, changeId) => {
  const { change, lines } = await readChange(await accessOf(name), changeId, RowsQuery.parse({}));
  return [
    sentenceText(change.sentence),
    ...lines.rows.map(({ verb, place, detail }) => `${verb} ${place?.name ?? detail}`),
  ];
};

test("an edit moves the person within its own change, in its preview, its summary, History and the past", async () => {
  const made = await biology();
  expect([made.summary.membersAdded, await members("bio")]).toEqual([2, ["ada", "bo"]]);

  const edit = [setValues("cy", { department: "Biology" })];
  const { preview, summary } = await reportOf(await submitIntents(root, edit, { dryRun: true }));
  expect(summary).toMatchObject({ peopleChanged: 1, membersAdded: 1, unchanged: 0 });
  expect(preview.rows[0].lines.map(({ verb }) => verb)).toEqual(["changed", "added to"]);
  const { changeId } = await submitIntents(root, edit, { expect: preview.fingerprint });
  expect((await told(undefined, changeId))[0]).toBe("edited cy@example.org and added cy@example.org to bio by rule");
  expect([await members("bio"), await members("bio", { at: made.at })]).toEqual([
    ["ada", "bo", "cy"],
    ["ada", "bo"],
  ]);

  const part = { groupId: await idOf("bio") };
  expect(codesOf(await undoChange(root, changeId, { part }))).toEqual(["undo.byRule"]);
  expect(await undoChange(root, changeId)).toMatchObject({ problems: [], summary: { membersRemoved: 1 } });
});

test("a leaver is not put back by an edit or by the rule being set again, and returns when reactivated", async () => {
  await biology();
  await must(root, { type: "person.offboard", person: person("ada") });
  await must(root, setValues("ada", { department: "BIOLOGY" }), ruled("bio", "department pr"));
  expect(await members("bio")).toEqual(["bo", "cy"]);
  await must(root, editPerson("ada", { active: true }));
  expect(await members("bio")).toEqual(["ada", "bo", "cy"]);
});

test("a filter may use nothing unknown, and nothing that people or their PIs choose", async () => {
  await threePeople();
  await must(root, define("hobby", { editedBy: "self" }), define("grade", { type: "number" }));
  const cases = {
    "filter.invalid": ['dept eq "x"', "department eq", "sshKeys pr", 'grade co "1"', "grade eq 1.0000000000000001"],
    "value.missing": [" "],
    "rule.selfEdited": ["hobby pr", 'firstName eq "A"', "not (name.familyName pr)", `${BIOLOGY} or displayName pr`],
    "rule.looseAddress": ['email co "admin"', 'userName sw "a"', 'email ew "example.org"'],
    "rule.namesOnePerson": ["uuid pr", 'externalId eq "7"'],
  };
  await refusals(
    root,
    Object.entries(cases).flatMap(([code, filters]) => filters.map((each) => [code, ruled("g", each)])),
  );
});

test("an attribute in use cannot be deleted, retyped or left to people, by an undo either", async () => {
  await must(root, define("tier", { editedBy: "self" }));
  const update = (fields) => ({ type: "attribute.update", name: "tier", fields });
  const guarded = await must(root, update({ editedBy: "admins" }));
  await must(root, ruled("g", "TIER pr"));
  const deletion = { type: "attribute.delete", name: "tier" };
  await refusals(
    root,
    [update({ editedBy: "self" }), update({ type: "list" }), deletion].map((each) => ["rule.usesAttribute", each]),
  );
  expect(await undoChange(root, guarded.changeId)).toMatchObject({ status: "refused" });

  const gone = await must(root, deleteGroup("g"));
  await must(root, update({ editedBy: "self" }));
  expect(codesOf(await undoChange(root, gone.changeId))).toEqual(["rule.selfEdited"]);

  const both = await must(root, update({ editedBy: "admins" }), ruled("h", "tier pr"));
  expect(codesOf(await undoChange(root, both.changeId))).toEqual([]);
  expect(JSON.parse(await exported())).toMatchObject({ attributes: [{ editedBy: "self" }], groups: [] });
});

test("nobody is added, changed or removed by hand, and a rule is for no lab, service identity or composite", async () => {
  await biology();
  await given({ lab: ["pat:pi"], a: ["ada"], both: [] });
  await must(root, compose("both", "bio", "union", "a"));
  await refusals(root, [
    ...[
      add("bio", "cy"),
      add("bio", "@a"),
      add("bio", "ada", { role: "manager" }),
      add("bio", "ada", { ends: "2090-01-01" }),
      remove("bio", "ada"),
      remove("bio", "cy"),
      { type: "member.prune", group: { path: "bio" }, people: true, groups: true },
    ].map((intent) => ["group.hasFilter", intent]),
    ...[
      ruled("lab", BIOLOGY),
      ruled("both", BIOLOGY),
      editGroup("bio", { kind: "lab" }),
      compose("bio", "a", "union", "lab"),
      ruled("robot", BIOLOGY, { kind: "entity" }),
      { type: "group.require", group: { path: "bio" }, required: [{ path: "a" }] },
    ].map((intent) => ["rule.unfitGroup", intent]),
  ]);
  for (const [mode, name] of [
    ["add", "cy"],
    ["remove", "ada"],
    ["replace", "ada"],
  ])
    expect(codesOf(await upload(`group,email\nbio,${name}@example.org`, { mode, force: true }))).toEqual([
      "group.hasFilter",
    ]);

  await must(root, { type: "member.copyGroups", from: person("ada"), to: person("cy") });
  expect([await members("a"), await members("bio")]).toEqual([
    ["ada", "cy"],
    ["ada", "bo"],
  ]);
  const { rows } = await listMembers(await accessOf(), await idOf("bio"), MemberQuery.parse({}));
  expect(rows[0].may).toEqual({ remove: false, setDates: false, setRole: false, giveRoles: [] });
});

test("it takes no request, join link or review, and other products' APIs say why", async () => {
  await threePeople();
  await given({ "f:bio": ["ada:manager"] });
  const ws = await grouperAsSysadmin();
  const [access, groupId] = [await accessOf("sys"), await idOf("f:bio")];
  await startReviews(access, { of: { groupId } }, {});
  expect(await waitingOn("reviews", ["ada"])).toEqual(["ada"]);
  await must(root, ruled("f:bio", BIOLOGY), grant("f:bio", "everyone", "request"));

  expect(await waitingOn("reviews", ["ada", "sys"])).toEqual([]);
  await expect(asks("cy", "f:bio")).rejects.toThrow("come from a rule");
  expect(await verdictOf(makeJoinLink(access, groupId, null))).toBe("group.hasFilter");
  expect(await verdictOf(startReviews(access, { of: { groupId } }, {}))).toBe("group.hasFilter");
  const answer = await ws("AddMember", { wsGroupLookup: { groupName: "f:bio" }, subjectLookups: [subject("cy")] });
  expect([codeOf(answer), JSON.stringify(answer)]).toEqual(["EXCEPTION", expect.stringContaining("come from a rule")]);

  await given({ "f:hand": [] });
  await must(root, ruled("f:all", "active eq true"));
  const bulk = { groupId: await idOf("f:hand"), method: "add", members: [{ email: "new@example.org" }] };
  const { body } = await (await as("sys"))("f/security-bulkUpdateGroup.api", bulk);
  expect([body.members.added.length, await members("f:all")]).toEqual([1, expect.arrayContaining(["new"])]);
});

test("a provider's users move with their department, and it cannot edit the group's members", async () => {
  await biology();
  const scim = await provider();
  const enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
  const user = await scim.user("di@example.org", { [enterprise]: { department: "Biology" } });
  const [group] = await scim.find("/Groups", 'displayName eq "bio"');
  const path = `/Groups/${group.id}`;
  expect(await members("bio")).toEqual(["ada", "bo", "di"]);

  await scim.patch(`/Users/${user.id}`, op("replace", `${enterprise}:department`, "Physics"));
  for (const edit of [op("add", "members", refs(user)), op("remove", "members"), op("replace", "members", [])])
    expect((await scim.refused(400, "PATCH", path, { Operations: [edit] })).detail).toContain("come from a rule");
  await scim.ok("PUT", path, await scim.ok("GET", path));
  expect(await members("bio")).toEqual(["ada", "bo"]);
});

test("a rule takes over from the members that it finds, and its undo puts them back whoever has come since", async () => {
  await threePeople();
  await given({ bio: ["ada:manager", "cy", "@inner"], inner: ["di"] });
  const before = JSON.parse(await exported());
  const set = await must(root, ruled("bio", BIOLOGY));
  expect(set.summary).toMatchObject({ membersAdded: 1, membersChanged: 1, membersRemoved: 2, grantsGiven: 1 });
  await must(root, setValues("di", { department: "Biology" }), setValues("ada", { department: null }));

  const undo = await undoChange(root, set.changeId);
  const { groups, memberships, grants } = before;
  expect([undo.problems, JSON.parse(await exported())]).toMatchObject([[], { groups, memberships, grants }]);
  expect(codesOf(await undoChange(root, undo.changeId))).toEqual([]);
  expect(await members("bio")).toEqual(["bo", "di"]);

  expect(codesOf(await attempt(root, ruled("bio", null), add("bio", "cy")))).toEqual(["rule.membersStay"]);
  await must(root, setValues("bo", { department: null }));
  expect(await members("bio")).toEqual(["bo", "cy", "di"]);
});

test("only administrators write filters, and a copy by anyone else is kept by hand", async () => {
  await biology();
  await must(root, newPerson("adm", { siteRole: "admin" }), newPerson("pat", { siteRole: "pi" }));
  await must(root, { type: "folder.ensure", path: "f" }, grant("f:", "adm", "admin"), grant("bio", "pat", "admin"));
  const [adm, pat] = [await actor("adm"), await actor("pat")];
  await refusals(
    pat,
    [ruled("new", "nosuch pr"), ruled("bio", "department pr"), ruled("bio", null)].map((each) => [
      "forbidden.rule",
      each,
    ]),
  );
  await refusals({ ...adm, folderId: await folderId("f") }, [["forbidden.rule", ruled("f:g", BIOLOGY)]]);
  await refusals(adm, [["group.notFound", editGroup("bio", { filter: null })]]);
  await must(adm, ruled("f:g", BIOLOGY));
  expect([
    await countFilter(await accessOf("adm"), BIOLOGY),
    await verdictOf(countFilter(await accessOf("pat"), BIOLOGY)),
  ]).toEqual([2, "forbidden.rule"]);

  const copy = (name) => ({
    type: "group.copy",
    group: { path: "bio" },
    folder: { path: "" },
    fields: { name },
    parts: ["members"],
  });
  expect(codesOf(await attempt(pat, copy("theirs")))).toEqual(["rule.notCopied"]);
  await must(root, copy("ours"), setValues("cy", { department: "Biology" }));
  expect([await members("theirs"), await members("ours")]).toEqual([
    ["ada", "bo"],
    ["ada", "bo", "cy"],
  ]);
});

test("a rule acts for those with no right on its group, tells them nothing, and lets them undo", async () => {
  await biology();
  await given({ lab: ["pat:pi"] });
  await must(
    root,
    newPerson("adm", { siteRole: "admin" }),
    ruled("unplaced", "not (department pr)"),
    grant("bio", "adm", "view"),
  );
  await must(root, setValues("pat", { department: "Physics" }));
  const [adm, pat] = [await actor("adm"), await actor("pat")];

  const edit = await must(adm, setValues("cy", { department: "Biology" }));
  expect([edit.summary.membersAdded, await members("bio")]).toEqual([0, ["ada", "bo", "cy"]]);
  expect(await told("adm", edit.changeId)).toEqual([
    "edited cy@example.org",
    "changed department “Physics” → “Biology”",
  ]);
  const part = { groupId: await idOf("bio") };
  expect(await undoChange(adm, edit.changeId, { part })).toMatchObject({ changeId: null, problems: [] });
  const added = await must(pat, newPerson("new"), add("lab", "new"));
  expect([added.summary.membersAdded, await members("unplaced")]).toEqual([1, ["adm", "new"]]);
  expect(await told("pat", added.changeId)).toEqual(["added new@example.org to lab", "added to lab"]);

  // Even once the group is kept by hand, its rows are not theirs to take back.
  await must(root, ruled("bio", null));
  expect(await undoChange(adm, edit.changeId)).toMatchObject({ status: "applied", problems: [] });
  expect(await undoChange(pat, added.changeId)).toMatchObject({
    problems: [],
    summary: { peopleDeleted: 1, membersRemoved: 1 },
  });
  expect(await members("unplaced")).toEqual(["adm"]);
});

test("a filter is shown, and explained clause by clause, only to those who see its attributes", async () => {
  await biology();
  await given({ lab: ["pat:pi"], outer: ["@bio"] });
  const filter = `${BIOLOGY} and not (siteRole eq "admin")`;
  const { changeId } = await must(root, ruled("bio", filter));
  await must(root, grant("bio", "pat", "admin"), grant("outer", "pat", "read"));
  const seen = async (name, group = "bio") => {
    const access = await accessOf(name);
    const { verdicts } = await why(access, { path: group }, person(name === "ada" ? name : "cy"));
    return [(await readGroup(access, { path: "bio" })).filter, verdicts.map(({ clause }) => clause)];
  };
  expect([await seen("pat"), await seen("ada")]).toEqual([
    [null, [null]],
    [null, [null]],
  ]);
  expect(`${await told("pat", changeId)} ${await exported({}, await accessOf("pat"))}`).not.toMatch(/department/i);
  expect((await told(undefined, changeId))[1]).toBe(`changed everyone with ${filter}`);

  await must(root, { type: "attribute.update", name: "department", fields: { seenBy: "leaders" } });
  const parts = [
    { words: "Department is “Biology”", holds: false },
    { words: "Not this", holds: true, parts: [{ words: "Site role is “Administrator”", holds: false }] },
  ];
  expect(await seen("pat", "outer")).toMatchObject([filter, [{ words: "All of these", holds: false, parts }]]);
  expect(await seen("ada")).toEqual([null, [null]]);
});

test("JSON carries the filter to an empty site, and either export comes back as unchanged", async () => {
  await biology();
  await must(root, editPerson("bo", { active: false }), ruled("everyone", "email pr"));
  const [json, csv] = [await exported(), await exported({ format: "csv" })];
  await emptySite();
  expect([(await upload(json)).problems, await exported()]).toEqual([[], json]);
  for (const file of [json, csv])
    for (const mode of ["add", "replace"])
      expect(await upload(file, { mode })).toMatchObject({
        status: "applied",
        changeId: null,
        problems: [],
        summary: { unchanged: 3 },
      });
});

test("a file's rows move people, and a rule that it sets reaches those whom it does not name", async () => {
  await biology();
  const lines = Array.from({ length: 300 }, (_, index) => `p${index}@example.org,${index % 3 ? "Physics" : "Biology"}`);
  const outcome = await upload(["email,department", "ada@example.org,Physics", ...lines].join("\n"));
  expect([errorsOf(outcome), outcome.summary]).toMatchObject([[], { membersAdded: 100, membersRemoved: 1 }]);
  const file = { format: "muster", version: 1, groups: [{ path: "physics", filter: 'department sw "phys"' }] };
  expect((await upload(file)).summary.membersAdded).toBe(202);
});

test("an erasure that takes a name out of other people's attributes moves them, and names the rule that has it", async () => {
  await must(
    root,
    define("manager"),
    newPerson("boss"),
    newPerson("ada", { attributes: { manager: "boss@example.org" } }),
  );
  await must(root, ruled("team", 'manager eq "boss@example.org"'), ruled("managed", "manager pr"));
  const id = await idOf("boss");
  await must(root, { type: "person.delete", person: { id } });
  const outcome = await erase(await accessOf(), { id }, {});
  expect(outcome.problems.find(({ code }) => code === "erase.mentioned").facts.groups).toEqual(["team"]);
  expect([outcome.summary.membersRemoved, await members("team"), await members("managed")]).toEqual([1, [], ["ada"]]);
});

test("a rule that is set while people are edited and created misses none of them", async () => {
  for (let round = 0; round < 8; round++) {
    await emptySite();
    await threePeople();
    if (round % 2) await must(root, ruled("bio", "not (department pr)"));
    const outcomes = await Promise.all(
      [
        setValues("ada", { department: "Physics" }),
        ruled("bio", BIOLOGY),
        setValues("cy", { department: "Biology" }),
        newPerson("di", { attributes: { department: "Biology" } }),
        { type: "person.delete", person: person("bo") },
      ].map(async (intent, place) => {
        await new Promise((go) => setTimeout(go, (round * place * 3) % 11));
        return attempt(root, intent);
      }),
    );
    expect([outcomes.flatMap(codesOf), await members("bio")]).toEqual([[], ["cy", "di"]]);
  }
});

test("a rule waits for an edit that has read the rules and not yet committed, and an edit for such a rule", async () => {
  await threePeople();
  const overlapping = async (first, second) => {
    let late;
    async function beforeCommit() {
      late ??= must(root, second);
      const waiting = sql`select from pg_locks l join pg_database d on d.oid = l.database where not granted and d.datname = current_database()`;
      await expect.poll(async () => (await db().execute(waiting)).length, { interval: 10 }).toBe(1);
    }
    await submitIntents(root, [first], { beforeCommit });
    await late;
  };
  await overlapping(newPerson("di", { attributes: { department: "Biology" } }), ruled("bio", BIOLOGY));
  await overlapping(
    ruled("physics", 'department eq "Physics"'),
    newPerson("eve", { attributes: { department: "Physics" } }),
  );
  expect([await members("bio"), await members("physics")]).toEqual([
    ["ada", "bo", "di"],
    ["cy", "eve"],
  ]);
});

test("an edit locks only the groups that it moves someone in or out of", async () => {
  await biology();
  await must(root, ruled("placed", "department pr"), ruled("chemistry", 'department eq "Chemistry"'));
  await writeDb().transaction(async (tx) => {
    await tx.execute(sql`select from grp where path <> 'bio' for update`);
    expect((await must(root, setValues("cy", { department: "Biology" }))).summary.membersAdded).toBe(1);
  });
});
