import { describe, expect, test } from "vitest";
import { MOST_FAULTS } from "@/lib/model/problems";
import { directory, groups, imported, people } from "@/lib/testing/import";
import {
  actor,
  add,
  codesOf,
  editGroup,
  editPerson,
  emptySite,
  errorsOf,
  everything,
  exported,
  given,
  members,
  must,
  newPerson,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { nearMisses } from "@/lib/write/near-misses";
import { templateCsv } from "./templates";

withSite();

describe("cells", () => {
  test("a byte-order mark is no part of the first header", async () => {
    expect(await imported("\ufeffemail,group\nada@example.org,lab")).toEqual(["lab ada"]);
  });

  test("letter case makes no second person, group or membership, and the repeat is noted", async () => {
    await must(root, newPerson("ada"));
    const outcome = await upload("email,group\nAda@Example.org,lab\nADA@example.org,Lab");
    expect(outcome).toMatchObject({
      summary: { peopleCreated: 0, groupsCreated: 1, membersAdded: 1 },
      problems: [{ severity: "warning", code: "row.repeated", row: 3, column: "email" }],
    });
  });

  test("no-break and invisible spaces are trimmed", async () => {
    await given({ lab: ["ada"] });
    expect((await upload("email\u00a0,group\n\u00a0ada@example.org\u200b,\u00a0lab\u00a0")).summary).toMatchObject({
      unchanged: 1,
      membersAdded: 0,
    });
  });

  test("a plural header splits its cell and shows the split; a singular one does not", async () => {
    expect((await upload('email,groups\nada@example.org,"lab, hpc"')).parsed.about.columns[1].samples).toEqual([
      "lab + hpc",
    ]);
    expect(await imported('email,group\nada@example.org,"lab, hpc"')).toEqual(["hpc ada", "lab ada", "lab, hpc ada"]);
  });

  test("ids are text, and one that a spreadsheet has rounded is refused", async () => {
    expect(await imported('username,group\n00123,a\n123,a\n="007",a')).toEqual(["a 00123", "a 007", "a 123"]);
    expect(errorsOf(await upload("username,group\n1.23E+20,a"))).toMatchObject([{ row: 2, column: "username" }]);
  });

  test("an address may come with a name or as a link", async () => {
    await imported('group,email\na,"Byrne, Ada <ada@example.org>"\na,mailto:bo@example.org');
    expect(await people()).toMatchObject([
      { email: "ada@example.org", firstName: "Ada", lastName: "Byrne" },
      { email: "bo@example.org" },
    ]);
  });

  test("a tight colon separates folders, and one with a space is part of a display name", async () => {
    const file = "group,email\nbio:Cohort: 2031,ada@example.org";
    await imported(file);
    expect(await groups()).toMatchObject([{ path: "bio:Cohort - 2031", displayName: "Cohort: 2031" }]);
    expect((await upload(file)).changeId).toBeNull();
    expect(await exported({ format: "csv" })).toContain("\nbio:Cohort: 2031,");
  });

  test("rows are numbered as a spreadsheet shows them, past titles, blank lines and line breaks in cells", async () => {
    const file =
      'sep=;\nRoster of 2031\n\ngroup;email;notes\na;ada@example.org;"two\nlines"\n\na;oops;\na;bo@example.org;x;surplus\n';
    expect(errorsOf(await upload(file))).toMatchObject([
      { row: 6, column: "email", code: "email.invalid" },
      { row: 7, code: "row.invalid" },
    ]);
  });

  test("a role word that is not known is never guessed, and can be mapped", async () => {
    const file = "group,email,role\na,ada@example.org,Postdoc\na,bo@example.org,Alumni\na,cy@example.org,OWNER";
    const outcome = await upload(file);
    expect([
      codesOf(outcome),
      outcome.parsed.about.words.flatMap(({ word, meaning }) => (meaning ? [] : word.toLowerCase())),
    ]).toEqual([
      ["role.unknown", "role.unknown"],
      ["postdoc", "alumni"],
    ]);
    expect(await imported(file, { roleWords: { postdoc: "member", alumni: "skip" } })).toEqual([
      "a ada",
      "a cy manager",
    ]);
  });

  test("two people who share an address are not made one", async () => {
    expect(errorsOf(await upload("group,email,username\na,desk@example.org,u1\na,desk@example.org,u2"))).toMatchObject([
      { row: 3, code: "person.ambiguous" },
    ]);
  });

  test("an address and a username that belong to two people are refused", async () => {
    await must(root, newPerson("ada"), newPerson("bo", { username: "bli" }));
    expect(codesOf(await upload("group,email,username\na,ada@example.org,bli\na,new@example.org,bli"))).toEqual([
      "person.ambiguous",
      "person.ambiguous",
    ]);
  });
});

describe("dates", () => {
  const file = (...dates) =>
    ["group,email,ends", ...dates.map((date, index) => `a,p${index}@example.org,"${date}"`)].join("\n");

  test.each([
    "2031-04-03",
    "2031/4/3",
    "20310403",
    "3.4.2031",
    "3 April 2031",
    "Apr 3, 2031",
    "Thu, 03-Apr-31",
    "3rd Apr 2031",
    "47941",
    "2031-04-03 00:00:00",
    "2031-04-04T00:00:00Z",
    "2031-04-04T02:00+02:00",
  ])("%s ends with 3 April 2031", async (date) => {
    expect(await imported(file(date))).toEqual(["a p0 2031-04-04T00:00"]);
  });

  test("one row settles the order for the whole column", async () => {
    expect(await imported(file("03/04/2031", "25/04/2031"))).toEqual([
      "a p0 2031-04-04T00:00",
      "a p1 2031-04-26T00:00",
    ]);
    expect(await imported(file("03/04/2031", "04/25/2031"))).toEqual([
      "a p0 2031-03-05T00:00",
      "a p1 2031-04-26T00:00",
    ]);
  });

  test("an order that nothing settles is asked, even when bad rows are to be skipped", async () => {
    for (const content of [file("03/04/2031"), file("03/04/2031", "25/04/2031", "04/25/2031")])
      expect(await upload(content, {}, { skipInvalid: true })).toMatchObject({
        status: "refused",
        problems: [{ code: "date.ambiguous", message: expect.stringContaining("“03/04/2031”") }],
      });
    expect(await imported(file("03/04/2031"), { dateOrder: "mdy" })).toEqual(["a p0 2031-03-05T00:00"]);
  });
});

describe("shapes", () => {
  test.each([
    ["a row per person", "email;groups\nada@example.org;a|b\nbo@example.org;a\ncy@example.org;"],
    ["numbered columns", "email,Group 1,Group 2\nada@example.org,a,b\nbo@example.org,a,"],
    ["a row per group", 'name,members\na,"ada@example.org, Bo Li <bo@example.org>"\nb,ada@example.org'],
    ["an unquoted list", "group,members\na,ada@example.org,bo@example.org\nb,ada@example.org"],
    ["no header", "a,ada@example.org\na,bo@example.org\nb,ada@example.org"],
    [
      "no header, with names",
      "Ada\tByrne\tada@example.org\ta\nBo\tLi\tbo@example.org\ta\nAda\tByrne\tada@example.org\tb",
    ],
    [
      "empty rows and columns",
      ",,,\n,group,,email\n,a,,ada@example.org,,\n,,,\n,a,,bo@example.org\n,group,,email\n,b,,ada@example.org",
    ],
    ["a fenced block", "```csv\ngroup,email\na,ada@example.org\na,bo@example.org\nb,ada@example.org\n```\n"],
    [
      "an array of rows",
      [
        { Group: "a", "E-Mail": "ada@example.org" },
        { group: "a", email: "bo@example.org" },
        { group: "b", email: "ada@example.org" },
      ],
    ],
    [
      "people with their groups",
      {
        users: [
          { email: "ada@example.org", groups: ["a", "b"] },
          { email: "bo@example.org", groups: [{ name: "a" }] },
          { email: "cy@example.org", groups: [] },
        ],
      },
    ],
    [
      "groups with their people",
      {
        groups: [
          { name: "a", members: ["ada@example.org", { email: "bo@example.org", name: "Bo Li" }] },
          { name: "b", members: ["ada@example.org"] },
        ],
      },
    ],
    ["a map of groups", { a: ["ada@example.org", "bo@example.org"], b: ["ada@example.org"] }],
    [
      "JSON Lines",
      '# exported\n{"group":"a","email":"ada@example.org"}\n\n{"group":"a","email":"bo@example.org"}\r\n{"group":"b","email":"ada@example.org"}\n',
    ],
  ])("%s", async (_, file) => {
    expect(await imported(file)).toEqual(["a ada", "a bo", "b ada"]);
  });

  test("a file may hold only people, or only groups", async () => {
    await imported("Email,First name,Last name\nada@example.org,Ada,Byrne");
    await imported("Email,Last name\nada@example.org,King");
    await imported("name,description\nchoir,Sings");
    expect([await people(), await groups()]).toMatchObject([
      [{ firstName: "Ada", lastName: "King" }],
      [{ path: "choir", description: "Sings" }],
    ]);
  });

  test("what cannot be told is asked", async () => {
    expect(codesOf(await upload("ada@example.org\nbo@example.org"))).toEqual(["file.needsGroup"]);
    expect(errorsOf(await upload("x1,y1,ada@example.org\nx2,y2,bo@example.org"))).toMatchObject([
      { code: "file.needsColumns" },
    ]);
    expect(await imported("x1,y1,ada@example.org", { columns: ["ignore", "group", "email"] })).toEqual(["y1 ada"]);
  });

  test("a folder is put before the file's groups, unless they are in it already", async () => {
    expect(await imported("group,email\na,ada@example.org\nbio:b,ada@example.org", { folder: "bio" })).toEqual([
      "bio:a ada",
      "bio:b ada",
    ]);
  });

  test.each(["memberships", "people", "groups"])("the template of %s imports cleanly", async (name) => {
    expect(await upload(templateCsv(name))).toMatchObject({
      status: "applied",
      problems: [],
      summary: { membersAdded: 3 },
    });
  });
});

describe("what could be misread", () => {
  test.each([
    ["two columns of addresses", "Group,Supervisor Email,Student Email\na,boss@example.org,ada@example.org", {}],
    ["names or groups, without a header", "jd12@example.org,Jane Doe\nbl3@example.org,Bo Li", {}],
    ["past dates, without a header", "a,ada@example.org,2001-01-01", {}],
    ["a column that may be a group, beside a chosen group", "Email,Cohort\nada@example.org,2026", { group: "lab" }],
  ])("%s is asked", async (_, file, options) => {
    expect(errorsOf(await upload(file, options))).toMatchObject([{ code: "file.needsColumns" }]);
  });

  test.each([
    ["a login that is also a header", "alice\nuser", ["g alice", "g user"]],
    ["a name before its address", "Ada Byrne ada@example.org", ["g ada"]],
    ["a status", "email,status\nada@example.org,active\nbo@example.org,Banned", ["g ada"]],
    [
      "one group said twice, and a total",
      "Group Name,Group Email,Member\na,a@lists.example.org,ada@example.org\nTotal,1,",
      ["a ada"],
    ],
    [
      "distinguished names",
      'email,groups\nada@example.org,"CN=Lab,OU=Groups,DC=org;CN=HPC,DC=org"',
      ["HPC ada", "Lab ada"],
    ],
    [
      "a student's end date beside their PI",
      "Group,PI,Email,End date\na,bo@example.org,ada@example.org,2090-01-01",
      ["a ada 2090-01-02T00:00", "a bo pi"],
    ],
    ["groups by key", { a: { members: ["ada@example.org"], subgroups: ["b"] }, b: { members: [] } }, ["a @b", "a ada"]],
    ["people by key", { "ada@example.org": ["a", "b"] }, ["a ada", "b ada"]],
  ])("%s is read rightly", async (_, file, expected) => {
    expect(await imported(file, { group: "g" })).toEqual(expected);
  });

  test.each([
    ["has no group", "group,email\nlab,ada@example.org\n,bo@example.org"],
    [
      "was swallowed by a stray quote",
      'email,group,name\nada@example.org,lab,\ncy@example.org,other,"Cy\nbo@example.org,lab,Bo\ndi@example.org,other,"Di Oz"',
    ],
  ])("a replace removes nobody when a row %s", async (_, file) => {
    await given({ lab: ["ada", "bo"] });
    expect(errorsOf(await upload(file, { mode: "replace" }, { skipInvalid: true }))).toMatchObject([{ row: 3 }]);
    expect(await members("lab")).toEqual(["ada", "bo"]);
  });

  test("names that differ by a number, and logins that are codes, are no slips of each other", async () => {
    await given({ "team-1": ["user1", "a000055", "annika"], HSAG15: [], "bio-101": [] });
    const { plan, parsed } = await upload(
      "group,email\nteam-2,user2@example.org\nHSAP15,b000055@example.org\nBIO 101,a000055@exmaple.org\nteam-1,anika@example.org",
      {},
      { dryRun: true },
    );
    expect((await nearMisses(plan, parsed.items)).map(({ facts }) => facts.value)).toEqual([
      "BIO 101",
      "a000055@exmaple.org",
      "anika@example.org",
    ]);
  });
});

describe("modes", () => {
  const list = (...names) => ["email", ...names.map((name) => `${name}@example.org`)].join("\n");
  const replace = (file, more = {}, run = {}, by = undefined) =>
    upload(file, { mode: "replace", group: "lab", ...more }, run, by);

  test("a new group with a PI row is a lab, and its PI gets the site role", async () => {
    await imported("group,email,role\nLab,bo@example.org,member\nlab,ada@example.org,PI");
    expect([await groups(), await people()]).toMatchObject([
      [{ kind: "lab" }],
      [{ siteRole: "pi" }, { siteRole: "user" }],
    ]);
  });

  test("bad rows stop everything unless they are skipped, and a skipped row creates nothing", async () => {
    const file = "group,email\na,ada@example.org\nb,oops";
    const before = await everything();
    expect((await upload(file)).status).toBe("refused");
    expect(await everything()).toEqual(before);
    expect((await upload(file, {}, { skipInvalid: true })).summary).toMatchObject({
      groupsCreated: 1,
      membersAdded: 1,
    });
  });

  test("a loop within a file is refused and spelled out", async () => {
    expect(await upload("group,member_group\na,b\nb,a")).toMatchObject({
      status: "refused",
      problems: [{ row: 3, column: "member_group", facts: { loop: ["b", "a", "b"] } }],
    });
  });

  test("add changes a role or a date only where the file gives one", async () => {
    await given({ lab: ["bo:manager"] });
    await must(root, add("lab", "bo", { ends: "2090-01-01" }));
    expect(await imported("group,email,role,ends\nlab,bo@example.org,,")).toEqual(["lab bo manager 2090-01-02T00:00"]);
    expect(await imported("group,email,role,ends\nlab,bo@example.org,,", { mode: "replace" })).toEqual(["lab bo"]);
  });

  test("replace with a plain list keeps the manager, says so, and leaves nested groups and other groups alone", async () => {
    await given({ lab: ["bo:manager", "ada", "cy", "@inner"], other: ["cy"] });
    expect((await replace(list("ada", "di"))).problems).toMatchObject([
      { code: "replace.leadersKept", message: expect.stringContaining("bo@example.org stays") },
    ]);
    expect(await directory()).toEqual(["lab @inner", "lab ada", "lab bo manager", "lab di", "other cy"]);
  });

  test("a group with a rejected row loses nobody, however the row spelled the group, while other groups are replaced", async () => {
    await given({ old: ["ada", "bo", "cy"], other: ["ada", "bo"] });
    await must(root, editGroup("old", { name: "lab" }));
    const outcome = await upload(
      "group,email\nlab,bo@example.org\nOLD,ada@@example.org\nother,bo@example.org",
      { mode: "replace" },
      { skipInvalid: true },
    );
    expect(codesOf(outcome)).toEqual(["email.invalid", "replace.rejectedRows"]);
    expect(await directory()).toEqual(["lab ada", "lab bo", "lab cy", "other bo"]);
  });

  test("emptying a group, or removing more than half of ten, needs force even when bad rows are skipped", async () => {
    const ten = [..."abcdefghij"];
    await given({ lab: ten });
    for (const file of [list(), list(...ten.slice(0, 4))])
      expect(await replace(file, {}, { skipInvalid: true })).toMatchObject({
        status: "refused",
        problems: [{ code: "replace.needsForce" }],
      });
    expect((await replace(list(...ten.slice(0, 5)))).summary.membersRemoved).toBe(5);
    expect((await replace(list("a"))).summary.membersRemoved).toBe(4);
    expect((await replace(list(), { force: true })).summary.membersRemoved).toBe(1);
  });

  test("replace leaves alone a nested group that the caller cannot see", async () => {
    await given({ lab: ["bo:manager", "@secret"] });
    await replace("group,email,member_group,role\nlab,bo@example.org,,manager", {}, {}, await actor("bo"));
    expect(await members("lab")).toEqual(["@secret", "bo:manager"]);
  });

  test("remove takes members out, creates nothing, and notes who is unknown", async () => {
    await given({ lab: ["ada", "bo"] });
    expect(await upload(list("ada", "ghost"), { mode: "remove", group: "lab" })).toMatchObject({
      status: "applied",
      summary: { membersRemoved: 1, peopleCreated: 0 },
      problems: [{ severity: "warning", row: 3 }],
    });
  });
});

test("a CSV export is safe in a spreadsheet, and reads back unchanged", async () => {
  await given({ "bio:lab": ["ada:pi", "bo", "-minus"], "bio:all": ["@bio:lab"], empty: [], "=1+1": ["bo"] });
  await must(
    root,
    editPerson("ada", { firstName: '=HYPERLINK("x")', lastName: "<b>Å;=x</b>" }),
    editPerson("bo", { firstName: "'=quoted", username: "007" }),
    add("bio:lab", "bo", { starts: "2001-02-03T04:05:06.007Z", ends: "2002-01-01" }),
  );
  const csv = await exported({ format: "csv" });
  expect(csv).toContain(`,"'=HYPERLINK(""x"")","<b>Å;=x</b>",`);
  expect(csv).not.toMatch(/(^|,|,")[=+\-@]/m);
  expect((await upload(csv, { mode: "replace" })).changeId).toBeNull();
  const names = await people();
  await emptySite();
  await imported(csv);
  expect([await exported({ format: "csv" }), await people()]).toEqual([csv, names]);
});

test.each([
  ["bad", "team,ada@example.org,boss", "is not a role"],
  ["repeated", "team,ada@example.org,", "more than once"],
])(
  "a file with more %s rows than anyone could go through is refused, with one of its problems",
  async (_, line, example) => {
    const outcome = await upload(`group,email,role\n${`${line}\n`.repeat(MOST_FAULTS + 2)}`, {}, { skipInvalid: true });
    expect(outcome.problems).toMatchObject([
      { code: "request.tooManyProblems", message: expect.stringContaining(example) },
    ]);
    expect(await directory()).toEqual([]);
  },
);
