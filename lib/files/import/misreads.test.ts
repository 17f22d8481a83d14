// Files that could be taken for something else: each is read rightly, or is asked about and can then be answered.
import { describe, expect, test } from "vitest";
import { directory, groups, imported, people } from "@/lib/testing/import";
import {
  codesOf,
  editGroup,
  errorsOf,
  given,
  members,
  must,
  newPerson,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { Answers, optionsOf } from "./answers";
import { readingOf } from "./reading";

withSite();

test("a roster's course is its group, unless it is a year or has a rival", async () => {
  expect(await imported("Course,Student\nBIO101,ada@example.org")).toEqual(["BIO101 ada"]);
  for (const file of ["Class,Student\n2031,ada@example.org", "Course,Section,Student\nBIO101,A,ada@example.org"])
    expect(codesOf(await upload(file))).toEqual(["file.needsColumns"]);
});

/** "ada@" is short for an address. */
const full = (file) =>
  (typeof file === "string" ? file : JSON.stringify(file)).replace(/(?<=\w)@(?![\w.])/g, "@example.org");
const answers = (given) => optionsOf(Answers.parse(given));
const warningsOf = ({ problems }) => problems.map(({ message }) => message).join("\n");

test.each([
  ["numbered people", "Team,Student 1,Student 2\na,ada@,bo@\nb,cy@,", ["a ada", "a bo", "b cy"]],
  ["a repeated header", "group,email,email\na,ada@,bo@", ["a ada", "a bo"]],
  ["leads beside members", "team,lead,members\na,ada@,bo@;cy@", ["a ada manager", "a bo", "a cy"]],
  ["a number beside a username", "user_id,login,group\n501,ada,a", ["a ada"]],
  ["a status under another header", "group,email,Employment status\na,ada@,Full-time\na,bo@,Resigned", ["a ada"]],
  ["a status under any header", "group,email,Stand\na,ada@,aktiv\na,bo@,ausgetreten", ["a ada"]],
  ["a flag for leaving", "group,email,Is deleted\na,ada@,FALSE\na,bo@,TRUE\na,cy@,", ["a ada", "a cy"]],
  ["a flag for belonging", "group,email,Member\na,ada@,yes\na,bo@,no", ["a ada"]],
  [
    "a flag for a role",
    "group,username,Is manager,PI\na,ada,x,\na,bo,,no\na,cy,x,yes",
    ["a ada manager", "a bo", "a cy pi"],
  ],
  [
    "longer words for a manager",
    "group,email,role\na,ada@,Team Lead\na,bo@,Co-Chair",
    ["a ada manager", "a bo manager"],
  ],
  ["an end under another header", "group,email,Contract end\na,ada@,2090-01-01", ["a ada 2090-01-02T00:00"]],
  [
    "harmless columns",
    "group,email,State,MFA,Born,Visa status\na,ada@,OR,yes,1990-01-01,expired\na,bo@,IN,no,,ok",
    ["a ada", "a bo"],
  ],
  ["someone else's address", "group,Name,Email,Mentor\na,Ada Byrne,ada@,cy@", ["a ada"]],
  ["an address that spells the name", "group,Name,Kontakt\na,Ada Byrne,ada@", ["a ada"]],
  ["one name written in two ways", 'group,name,email\na,Ada Byrne,ada@\nb,"Byrne, A.",ada@', ["a ada", "b ada"]],
  [
    "departments across a group",
    "group,email,department\nchoir,ada@,Optics\nchoir,bo@,Biology",
    ["choir ada", "choir bo"],
  ],
  ["addresses under groups", "Lab 1,Lab 2,Ng lab\nada@,,bo@\ncy@,,", ["Lab 1 ada", "Lab 1 cy", "Ng lab bo"]],
  [
    "marks as ones and roles",
    "User,Optics,Choir\nada,1,0\nbo,owner,1\ncy,1,0\nTotal,3,1",
    ["Choir bo", "Optics ada", "Optics bo manager", "Optics cy"],
  ],
  ["words for none", "email,lab\nada@,a\nbo@,(none)\ncy@,Unassigned", ["a ada"]],
  ["a list in braces", 'email,groups\nada@,"{a, b}"', ["a ada", "b ada"]],
  ["footers", "group,email\na,ada@\n\nThis report was made by the registry,\n(1 row),", ["a ada"]],
  ["titles with addresses, and a rule", "From, cy@\nTeam, Optics\nteam,email\n----,-----\na,ada@", ["a ada"]],
  ["roles without a header", "a,ada,member\na,bo@,owner\na,cy@,member", ["a ada", "a bo manager", "a cy"]],
  ["statuses without a header", "a,ada@,active\na,bo@,withdrawn", ["a ada"]],
  ["a parent elsewhere in the file", "folder,group,parent\nbio,a,all\n,all,\nbio,b,a", ["all @bio:a", "bio:a @bio:b"]],
  [
    "groups in groups, under any key",
    {
      name: "Export",
      meta: { by: "cy@" },
      errors: [],
      groups: [{ name: "a", divisions: [{ name: "b", members: ["ada@", { name: "c", members: ["bo@"] }] }] }],
    },
    ["a @b", "b @c", "b ada", "c bo"],
  ],
  [
    "two inner groups of one name",
    ["a", "b"].map((name) => ({ name, subGroups: [{ name: "leads", members: [`${name}1@`] }] })),
    ["a @a:leads", "a:leads a1", "b @b:leads", "b:leads b1"],
  ],
  [
    "members by login",
    { a: { email: "list@", members: { "ada@": "owner", "bo@": "member" } } },
    ["a ada manager", "a bo"],
  ],
  [
    "a status in an inner object",
    [
      { group: "a", profile: { email: "ada@" }, job: { status: "active" } },
      { group: "a", profile: { email: "bo@" }, job: { status: "terminated" } },
    ],
    ["a ada"],
  ],
  [
    "a group among the members",
    [
      {
        name: "a",
        members: [
          { type: "user", email: "ada@" },
          { type: "group", name: "b" },
        ],
      },
    ],
    ["a @b", "a ada"],
  ],
  [
    "a group's own address and status",
    [
      { email: "ada@", status: "active", groups: [{ name: "a", email: "list@", status: "active" }] },
      { email: "bo@", status: "left", groups: [{ name: "a", status: "active" }] },
    ],
    ["a ada"],
  ],
  [
    "a status of the account",
    [{ name: "a", members: ["ada@", { status: "active", user: { email: "bo@", status: "disabled" } }] }],
    ["a ada"],
  ],
  ["a map of maps", { a: { b: ["ada@"], c: ["bo@"] } }, ["a @b", "a @c", "b ada", "c bo"]],
  [
    "teams nested under another key",
    { teams: { a: { members: ["ada@"], subteams: { b: { members: ["bo@"] } } } } },
    ["a @b", "a ada", "b bo"],
  ],
  [
    "headers that only look like GAM's",
    "Group,Email,Type,Role,Status\na,ada@,Staff,Member,Active\na,bo@,Staff,Member,Left",
    ["a ada"],
  ],
  ["a status beside a harmless word", "group,email,Updated status\na,ada@,Active\na,bo@,Left", ["a ada"]],
  ["a status under a login's header", "email,group,Account\nada@,a,Active\nbo@,a,Disabled", ["a ada"]],
  [
    "disabled accounts",
    "group,email,userAccountControl,Block credential\na,ada@,512,False\na,bo@,514,False\na,cy@,512,True",
    ["a ada"],
  ],
  [
    "the end of something else",
    "group,email,Leave time,Has laptop\na,ada@,2020-01-01 10:00,yes\na,bo@,2020-01-01 11:00,no",
    ["a ada", "a bo"],
  ],
  ["from and to", "group,email,From,To\na,ada@,2020-01-01,2090-01-01", ["a ada 2090-01-02T00:00"]],
  ["a team's lead and roles", "Team,Team lead email,Member 1,Member 2\na,ada@,bo@,", ["a ada manager", "a bo"]],
  ["a role under a longer header", "team,email,Team role\na,ada@,Lead\na,bo@,", ["a ada manager", "a bo"]],
  ["marks with a total", "email,a,b,Total\nada@,1,0,1\nbo@,0,1,1", ["a ada", "b bo"]],
  ["plain YAML", "groups:\n  - name: a\n    admins: [ada@]\n    members: [ada@, bo@]\n", ["a ada manager", "a bo"]],
  ["a title that ends like YAML", "Report: members\ngroup,email\na,ada@", ["a ada"]],
])("%s: read rightly", async (_, file, expected) => {
  expect(await imported(full(file))).toEqual(expected);
  const named = new Set(
    expected.flatMap((line) => [line.replace(/ @?[^ ]+( (manager|pi|20.*))?$/, ""), line.split(" @")[1]]),
  );
  expect((await groups()).filter(({ path }) => !named.has(path) && path !== "Lab 2")).toEqual([]);
});

test.each([
  ["an unknown status", "group,email,status\na,ada@,active\na,bo@,Z9", "word=Z9=", { word: ["z9=skip"] }, ["a ada"]],
  [
    "a blank among yeses",
    "group,email,active\na,ada@,x\na,bo@,",
    "word=(blank)=",
    { word: ["(blank)=skip"] },
    ["a ada"],
  ],
  [
    "a status in unknown words",
    "group,email,HR status\na,ada@,A\na,bo@,Q",
    "column=HR status=",
    { column: ["hr status=status"], word: ["A=member", "Q=skip"] },
    ["a ada"],
  ],
  [
    "an unknown flag",
    "group,email,On roll\na,ada@,Y\na,bo@,N",
    "column=On roll=",
    { column: ["On roll=status"] },
    ["a ada"],
  ],
  [
    "a leaver among kinds",
    "group,email,Category\na,ada@,Staff\na,bo@,Alumni",
    "column=Category=",
    { column: ["Category=status"] },
    ["a ada"],
  ],
  [
    "a reason for leaving",
    "group,email,Reason for leaving\na,ada@,\na,bo@,New job",
    "column=Reason for leaving=",
    { column: ["Reason for leaving=leaver"], word: ["New job=skip"] },
    ["a ada"],
  ],
  [
    "further groups",
    "email,team,Also in\nada@,a,b\nbo@,b,",
    "column=Also in=",
    { column: ["Also in=groups"] },
    ["a ada", "b ada", "b bo"],
  ],
  [
    "ticked boxes",
    'email,team\nada@,a\nbo@,"a, b"',
    "column=team=",
    { column: ["team=groups"] },
    ["a ada", "a bo", "b bo"],
  ],
  [
    "a role that has passed",
    "group,email,role\na,ada@,Chair (until 2019)",
    "word=Chair (until 2019)=",
    { word: ["Chair (until 2019)=member"] },
    ["a ada"],
  ],
  [
    "a remark",
    "group,email,Notes\na,ada@,\na,bo@,left in May",
    "column=Notes=",
    { column: ["Notes=ignore"] },
    ["a ada", "a bo"],
  ],
  [
    "dates to come",
    "group,email,Frist\na,ada@,2090-01-01",
    "column=Frist=",
    { column: ["Frist=ends"] },
    ["a ada 2090-01-02T00:00"],
  ],
  [
    "a second column of addresses",
    "group,email,With\na,ada@,bo@",
    "column=With=",
    { column: ["With=members"] },
    ["a ada", "a bo"],
  ],
  [
    "addresses that are not the names'",
    "group,name,Betreut von\na,Ada Byrne,cy@",
    "column=Betreut von=",
    { column: ["Betreut von=email"] },
    ["a cy"],
  ],
  [
    "two kinds of group",
    "lab,team,email\na,b,ada@",
    "column=team=",
    { column: ["Column 1=folder", "team=group"] },
    ["a:b ada"],
  ],
  [
    "teams across classes",
    "Class,Group,Email\nx,Group 1,ada@\ny,Group 1,bo@",
    "column=Class=",
    { column: ["Class=folder"] },
    ["x:Group 1 ada", "y:Group 1 bo"],
  ],
  [
    "one column of ticks",
    "name,email,Choir\nAda Byrne,ada@,x\nBo Li,bo@,",
    "column=Choir=",
    { shape: "marks" },
    ["Choir ada"],
  ],
  [
    "usernames under groups",
    "Optics,Choir\nada,bo\ncy,",
    "column=",
    { shape: "columns", header: "1" },
    ["Choir bo", "Optics ada", "Optics cy"],
  ],
  [
    "a word above addresses",
    "Optics\nada@\nbo@",
    "header=",
    { header: "1", shape: "columns" },
    ["Optics ada", "Optics bo"],
  ],
  [
    "one address with two names",
    "group,name,email\na,Ada Byrne,desk@\nb,Bo Li,Desk@",
    "person=3=same",
    { person: ["3=same"] },
    ["a desk", "b desk"],
  ],
  [
    "a group's own groups",
    [{ name: "a", members: ["ada@"], groups: ["b"] }],
    "column=groups of a group=",
    { column: ["groups of a group=parent_group"] },
    ["a ada", "b @a"],
  ],
  [
    "addresses under an unknown key",
    [{ name: "a", members: ["ada@"], guests: [{ who: "bo@" }] }],
    "column=guests=",
    { column: ["guests=ignore"] },
    ["a ada"],
  ],
  [
    "a status in another product's body",
    { groupName: "a", members: [{ email: "ada@" }, { email: "bo@", status: "left" }] },
    "column=members.status=",
    { shape: "rows" },
    ["a ada"],
  ],
])("%s: asked, and answered", async (_, file, parameter, given, expected) => {
  const outcome = await upload(full(file));
  expect([outcome.status, errorsOf(outcome)[0].message]).toEqual([
    "refused",
    expect.stringContaining(`Answer with ${parameter}`),
  ]);
  expect(await imported(full(file), answers(given))).toEqual(expected);
});

test.each([
  ["a lost list", "email,groups\nada@,lab\nbo@,System.String[]"],
  ["a list cut short", 'email,groups\nada@,lab\nbo@,"a; b; +3 more"'],
  ["an unknown status", "group,email,status\nlab,ada@,active\nlab,bo@,Z9"],
  ["a ditto mark", "group,email\nlab,ada@\nditto,bo@"],
  ["a heading for leavers", "group,email\nlab,ada@\nLEAVERS,"],
  ["a second group of one name", 'email,memberOf\nada@,"CN=lab,OU=a,DC=org"\nbo@,"CN=lab,OU=b,DC=org"'],
  ["a line cut short", "lab:x:1:ada@\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\nlab:x"],
  ["a member who is not in the LDIF", "dn: cn=lab,dc=org\nmember: mail=ada@,dc=org\nmember: cn=Bo Li,dc=org"],
])("%s is a bad row, and a replace removes nobody over it", async (_, file) => {
  await given({ lab: ["ada", "bo"] });
  expect(errorsOf(await upload(full(file), { mode: "replace" }, { skipInvalid: true }))).toHaveLength(1);
  expect(await members("lab")).toEqual(["ada", "bo"]);
});

test("what a column holds is judged from the whole file", async () => {
  const above = Array.from({ length: 400 }, (_, index) => `a,p${index}@,\n`).join("");
  expect(errorsOf(await upload(full(`group,email,Extra\n${above}a,bo@,Withdrawn`)))).toMatchObject([
    { facts: { columns: ["Extra"] } },
  ]);
  expect(await imported(full(`group,email,pi\n${above}b,bo@,cy@`))).toContain("b cy pi");
});

test("the reading accounts for every column and word, and quotes no person and no password", async () => {
  const { parsed, problems } = await upload(
    full(
      "The password is hunter22\ngroup,email,State,Phone,pwd,\na,ada@,Active,1,hunter22,\na,bo@,active,2,,\na,cy@,Left,3,,",
    ),
  );
  expect(readingOf(parsed.about)).toMatchObject({
    headerRow: 2,
    shape: "rows",
    columns: ["group", "email", "status", "ignore", "ignore", "ignore"].map((meaning) => ({
      meaning,
      state: meaning === "ignore" ? "ignored" : "used",
    })),
    words: [
      { word: "Active", column: "State", meaning: "member", rows: 2 },
      { word: "Left", meaning: "skip", rows: 1 },
    ],
  });
  expect(JSON.stringify(readingOf(parsed.about))).not.toContain("ada");
  expect(JSON.stringify([parsed.about, problems])).not.toContain("hunter");
});

test("a key that a layout lacks is listed", async () => {
  const outcome = await upload(
    full({ format: "muster", version: 1, people: [{ email: "ada@", nick: "A" }], extra: 1 }),
  );
  expect(readingOf(outcome.parsed.about).keys.filter(({ state }) => state === "ignored")).toMatchObject([
    { name: "extra" },
    { name: "people.nick" },
  ]);
  expect(warningsOf(outcome)).toContain("“people.nick”");
});

test("an answer that is malformed, contradicts another or fits nothing is refused or remarked on", async () => {
  for (const given of [
    { column: ["a=nonsense"] },
    { word: ["skip"] },
    { person: ["2=same", "2=other"] },
    { person: ["all=other"] },
  ])
    expect(() => answers(given)).toThrow(/is not|two answers/);
  const file = full("group,email\na,ada@");
  expect(codesOf(await upload(file, answers({ column: ["Status=ignore"] })))).toEqual(["file.noSuchColumn"]);
  expect(codesOf(await upload(file, answers({ header: "9" })))).toEqual(["file.needsHeader"]);
  expect(warningsOf(await upload(file, answers({ sheet: "One" })))).toContain("“sheet” does not apply");
});

test.each([
  ["Name,Last name", "Mary Jo,Li", "Mary Jo", "Li"],
  ["Name,Vorname", "Li,Bo", "Bo", "Li"],
  ["Name,Surname", "Bo Li,Li", "Bo", "Li"],
  ["S.N.,Name", "1,Bo Li", "Bo", "Li"],
  ["Name", '"Dr. Bo Van Dyk III, PhD"', "Bo", "Van Dyk III"],
  ["Name", '"Li, Bo, Jr."', "Bo", "Li Jr."],
  ["Name", "Van Li", "Van", "Li"],
])("%s with %s is %s, %s", async (headers, cells, firstName, lastName) => {
  await imported(full(`${headers},Email\n${cells},bo@`));
  expect(await people()).toMatchObject([{ firstName, lastName }]);
});

test("another form of a login finds the person who exists, and says so", async () => {
  await must(root, newPerson("ada_b"), newPerson("bo", { username: "bli" }));
  const outcome = await upload("group,login\na,ada_b_example.org#EXT#@t.example.org\na,CAMPUS\\BLI\na,CAMPUS\\cy");
  expect([await directory(), codesOf(outcome)]).toEqual([
    ["a CAMPUS\\cy", "a ada_b", "a bo"],
    ["person.byOtherLogin", "person.byOtherLogin"],
  ]);
});

describe("a group's name", () => {
  const file = full("group,email\nNg Lab,bo@\nadmins,bo@");
  const setUp = async () => {
    await given({ "bio:ng-lab": [], "bio:admins": [] });
    await must(root, editGroup("bio:ng-lab", { displayName: "Ng Lab" }));
  };

  test.each([
    ["Ng Lab=bio:ng-lab", "bio:ng-lab bo"],
    ["all=same", "bio:ng-lab bo"],
    ["ng lab=new", "Ng Lab bo"],
  ])("that is another's display name is asked about, and %s settles it", async (answer, expected) => {
    await setUp();
    expect(errorsOf(await upload(file))).toMatchObject([{ code: "file.namesakes", facts: { groups: ["bio:ng-lab"] } }]);
    expect((await imported(file, answers({ namesake: [answer] }))).sort()).toEqual(["admins bo", expected].sort());
  });

  test("is free in another folder, and a bare parent is found where it exists", async () => {
    await setUp();
    await given({ all: [] });
    expect(await imported(file, { folder: "chem" })).toEqual(["chem:Ng Lab bo", "chem:admins bo"]);
    expect(await imported("folder,group,parent group\nbio,x,all")).toContain("all @bio:x");
  });
});

describe("a replace", () => {
  test("removes leavers, even a group's last, and names the folder's groups that the file lacks", async () => {
    await given({ "f:a": ["ada", "bo"], "f:b": ["bo"], "f:c": ["cy"], d: [] });
    const file = full("group,email,status\na,ada@,Active\na,bo@,Left\nb,bo@,Left\nnew,ada@,Active");
    const { problems } = await upload(file, { mode: "replace", folder: "f", force: true });
    expect(await directory()).toEqual(["f:a ada", "f:c cy", "f:new ada"]);
    expect(problems.filter(({ code }) => code === "replace.groupAbsent")).toMatchObject([{ facts: { group: "f:c" } }]);
  });

  test.each([
    [{ data: [{ email: "ada@" }], meta: { next_cursor: "2" } }],
    [{ data: [{ email: "ada@" }], page: 1, total_pages: 2 }],
    ["group,email\na,ada@\nPage 1 of 2"],
    [{ total: 2, users: [{ email: "ada@" }] }],
    ["dn: uid=ada,dc=org\nuid: ada\n\nsearch: 2\nresult: 4 Size limit exceeded"],
    ["type,action,child_code,role_name,parent_code\nenrollment,CREATE,s1,Student,a"],
  ])("is not driven by a part of a list: %j", async (file) => {
    expect(errorsOf(await upload(full(file), { mode: "replace", group: "a" }))).toMatchObject([
      { code: "file.partial" },
    ]);
    expect(errorsOf(await upload(full(file), { group: "a" }))).toEqual([]);
  });
});

describe("warnings", () => {
  test("say what gives no access, who gets no address, and which new groups look alike", async () => {
    await must(root, newPerson("bo", { active: false }));
    const outcome = await upload(
      full("group,email,student id,ends\nBIO 101,ada@,,2001-01-01\nBIO101,bo@,,\nlab 1-1,,S1,\nlab 11,ada@,,"),
    );
    expect(outcome.problems).toMatchObject([
      { code: "import.ended", facts: { people: ["ada@example.org"] } },
      { code: "import.deactivated", facts: { people: ["bo@example.org"] } },
      { code: "import.noAddress", facts: { people: ["S1"] } },
      { code: "import.lookAlike", facts: { group: "BIO101", other: "BIO 101" } },
    ]);
  });

  test("that are alike are grouped, with their rows", async () => {
    const rows = Array.from({ length: 40 }, (_, index) => `a,p${index}@,${index < 38 ? "Left" : "Banned"}\n`);
    const outcome = await upload(full(`group,email,status\n${rows.join("")}`));
    expect(codesOf(outcome)).toEqual([...Array(5).fill("row.skipped"), "rows.alike", "row.skipped", "row.skipped"]);
    expect(outcome.problems[5].facts).toMatchObject({
      count: 33,
      rows: Array.from({ length: 33 }, (_, index) => index + 7),
    });
  });
});

test("YAML that is broken, or whose aliases blow up, is refused without quoting it", async () => {
  const [broken] = errorsOf(await upload("teams:\n  a:\n    password: hunter22\n    password: hunter22\n"));
  expect([broken.message.includes("line 4"), broken.message.includes("hunter")]).toEqual([true, false]);
  const levels = Array.from(
    { length: 12 },
    (_, level) => `l${level + 1}: &l${level + 1} [${Array(9).fill(`*l${level}`)}]\n`,
  );
  expect(codesOf(await upload(`l0: &l0 [a]\n${levels.join("")}`))).toEqual(["file.tooLarge"]);
});

test("a file of removals keeps those whom it says to keep, and asks about an action that it does not know", async () => {
  await given({ lab: ["ada", "bo", "cy"] });
  const remove = (file) => upload(full(file), { mode: "remove" });
  expect(errorsOf(await remove("group,email,action\nlab,ada@,Review"))).toMatchObject([{ code: "status.unknown" }]);
  await remove("group,email,action\nlab,ada@,No change");
  await remove("group,email,Remove\nlab,ada@,No\nlab,bo@,Yes\nlab,cy@,");
  expect(await members("lab")).toEqual(["ada", "cy"]);
});

test.each([
  "users:\n- email: ada@\n  password: *hunter22\n",
  "ada:hunter22:1000:1000:Ada:/home/ada:/bin/sh:more\n",
  "ada@:hunter22\nbo@:hunter22",
])("%j is refused without its password", async (file) => {
  const { status, problems } = await upload(full(file), { group: "g" });
  expect([status, JSON.stringify(problems).includes("hunter")]).toEqual(["refused", false]);
});
