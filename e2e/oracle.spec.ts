import { withMailbox } from "./support/mail";
import { ADMIN } from "./support/server";
import { expect, given, members, test, withMuster } from "./support/site";
import {
  basic,
  changesDuring,
  clientsOf,
  expectNoChange,
  exported,
  importDocument,
  mail,
  OVERSIZED,
  tokenFor,
  undo,
} from "./support/vendor-apis";

const mailbox = withMailbox();
const site = withMuster(() => ({ SMTP_URL: mailbox.url }));
const { oracle } = clientsOf(site);

const logins = (...names) => names.map((userlogin) => ({ userlogin }));
const named = (...names) => names.map((groupname) => ({ groupname }));
const add = (groups, as = undefined) => oracle("POST", "/v2/groups/add", { groups }, as);
const list = async (what, body = undefined, as = undefined) =>
  (await oracle("POST", `/v1/${what}/list`, body, as)).body.details;
const code = (number) => ({ errorcode: `EPMCSS-${number}` });
const refused = (number, status = 200) => ({ status, body: { status: 1, error: code(number), details: null } });
const noUser = (userlogin) => ({
  userlogin,
  ...code(21230),
  errormessage: `User ${userlogin} does not exist.  Provide a valid userlogin.`,
});
const noGroup = (groupname) => ({
  groupname,
  ...code(21228),
  errormessage: `Group ${groupname} does not exist.  Provide a valid groupname.`,
});
const envelope = (rest) => ({
  links: { href: `${site.url}/interop/rest/security/v2/groups/add`, action: "POST" },
  ...rest,
});

test.beforeAll(() =>
  importDocument(site, {
    people: ["jdoe", "chris", "jane", "zoë"].map((username) => ({
      username,
      email: mail(username),
      firstName: username,
      lastName: "Test",
    })),
    groups: [{ path: "User" }, { path: "Interactive User" }],
  }),
);

test("groups/add has the three documented outcomes, to the letter", async () => {
  const groupA = {
    groupname: "GroupA",
    description: "GroupADescription",
    members: { users: logins("jdoe", "CHRIS"), groups: named("User", "Interactive User") },
  };
  const changes = await changesDuring(site, async () =>
    expect(
      (
        await add(
          [groupA, { groupname: "Parent: 1", members: { groups: named("groupa") } }],
          basic(ADMIN.email, ADMIN.password),
        )
      ).body,
    ).toEqual(
      envelope({ status: 0, error: null, details: { processed: 2, succeeded: 2, failed: 0, faileditems: null } }),
    ),
  );
  expect(changes).toMatchObject([{ door: "oracle", email: ADMIN.email }]);
  expect(await members(site, "GroupA")).toEqual(["@Interactive User", "@User", "chris", "jdoe"]);
  expect((await site.check("Parent - 1", "jdoe")).member).toBe(true);

  const errormessage =
    "Failed to add groups. Invalid or insufficient parameters specified. Provide all required parameters for the REST API.";
  for (const body of ["", "{", {}, { groups: [] }, { groups: [{ groupname: "Good" }, { description: "x" }] }]) {
    const answer = await oracle("POST", "/v2/groups/add", body);
    expect([answer.status, answer.body]).toEqual([
      200,
      envelope({ status: 1, error: { ...code(21119), errormessage }, details: null }),
    ]);
  }

  const groupB = { groupname: "GroupB", members: { users: logins("jane", "UserA"), groups: named("GroupC", "User") } };
  expect((await add([groupA, groupB, { groupname: "GroupC" }])).body).toEqual(
    envelope({
      status: 0,
      error: null,
      details: {
        processed: 3,
        succeeded: 1,
        failed: 2,
        items: null,
        faileditems: [
          {
            groupname: "GroupA",
            ...code(21140),
            errormessage: "Failed to add group. Group already exists in System. Provide different group name.",
          },
          {
            groupname: "GroupB",
            ...code(21231),
            errormessage: "Failed to add group. Unable to add member(s). Provide valid member(s).",
            erroritems: { groups: [noGroup("GroupC")], users: [noUser("UserA")] },
          },
        ],
      },
    }),
  );
  expect(await list("groups", { groupname: "GroupB" })).toEqual([]);
  expect((await add(named("Twice", "TWICE", "a\0b"))).body.details.faileditems).toMatchObject([
    code(21140),
    code(21119),
  ]);
  await undo(site, changes[0]);
  expect(await list("groups", { groupname: "GroupA" })).toEqual([]);
});

test("update renames, describes and only adds; remove deletes", async () => {
  await add([
    { groupname: "Child", members: { users: logins("jdoe") } },
    { groupname: "Top", members: { groups: named("Child") } },
  ]);
  const [{ identity }] = await list("groups", { groupname: "child" });
  const update = async (...groups) =>
    (await oracle("PUT", "/v1/groups/update", { groups: groups.map((each) => ({ identity, type: "EPM", ...each })) }))
      .body.details;
  expect(await update({ groupname: "Kid", description: "New", members: { users: logins("jane") } })).toMatchObject({
    succeeded: 1,
  });
  expect(await list("groups", { groupname: "Kid" })).toEqual([
    { groupname: "Kid", description: "New", type: "EPM", identity },
  ]);
  expect(await members(site, "Kid")).toEqual(["jane", "jdoe"]);
  await expectNoChange(site, async () => {
    const { faileditems } = await update(
      { identity: "native://nvid=99999999999?GROUP" },
      { type: "IDCS" },
      { groupname: "Top" },
      { description: "Lost", members: { users: logins("ghost") } },
      { members: { groups: named("Top") } },
    );
    expect(faileditems).toMatchObject([
      code(21228),
      code(21119),
      code(21140),
      { groupname: "Kid", erroritems: { users: [noUser("ghost")], groups: [] } },
      { ...code(21231), errormessage: expect.stringContaining("loop") },
    ]);
  });

  expect((await oracle("POST", "/v2/groups/remove", { groups: named("KID", "Child") })).body.details).toEqual({
    processed: 2,
    succeeded: 1,
    failed: 1,
    faileditems: [
      {
        groupname: "Child",
        ...code(21125),
        errormessage: "Failed to remove group. Group Child does not exist. Provide a valid groupname.",
      },
    ],
  });
  expect(await members(site, "Top")).toEqual([]);
  expect(await oracle("POST", "/v2/groups/remove", {})).toMatchObject(refused(21120));
  expect(await oracle("PUT", "/v1/groups/update", { groups: [{}] })).toMatchObject(refused(21119));
});

test("users join and leave a group one by one, and a lab keeps its PI", async () => {
  await given(site, { Team: ["lead:pi"] });
  const edit = (action, groupname, ...names) =>
    oracle("PUT", `/v2/groups/${action}`, { groupname, users: logins(...names) });
  expect((await edit("adduserstogroup", "team", "jdoe", "jdoe", "ghost", "jane")).body.details).toEqual({
    processed: 4,
    succeeded: 3,
    failed: 1,
    faileditems: [noUser("ghost")],
  });
  expect((await edit("removeusersfromgroup", "Team", "jdoe", "chris", mail("lead"))).body.details).toMatchObject({
    succeeded: 2,
    faileditems: [{ errormessage: expect.stringContaining("needs an active PI") }],
  });
  expect(await members(site, "Team")).toEqual(["jane", "lead:pi"]);
  for (const [action, number, words] of [
    ["adduserstogroup", 21021, "add users to"],
    ["removeusersfromgroup", 21022, "remove users from"],
  ])
    expect((await edit(action, "Nope", "jdoe")).body.error).toEqual({
      ...code(number),
      errormessage: `Failed to ${words} group. Group Nope does not exist. Provide a valid groupname.`,
    });
});

test("the lists and the report", async () => {
  await given(site, { Low: ["listed"], High: ["@Low"] });
  const listed = { userlogin: mail("listed"), firstname: "Listed", lastname: "Test", email: mail("listed") };
  const summary = (groupname) => ({ groupname, description: "", type: "EPM" });
  expect(await list("groups")).toContainEqual({
    ...summary("Low"),
    identity: expect.stringMatching(/^native:\/\/nvid=\w+\?GROUP$/),
  });
  expect(await list("groups", { type: ["IDCS", "PREDEFINED"] })).toMatchObject(
    named("Service Administrator", "Power User", "User", "Viewer"),
  );
  expect(await list("groups", { groupname: "High", type: "IDCS, EPM", members: true, roles: true })).toMatchObject([
    { members: { users: [], groups: [summary("Low")] }, roles: [] },
  ]);
  expect(await list("groups", { groupname: "Low", members: "true" })).toMatchObject([
    { members: { users: [listed], groups: [] } },
  ]);

  expect(await list("users", { userattribute: "LISTED" })).toEqual([listed]);
  const one = { userlogin: mail("listed") };
  expect(await list("users", { ...one, epmgroups: true, idcsgroups: true })).toEqual([
    { ...listed, epmgroups: [summary("Low")], idcsgroups: [] },
  ]);
  expect(await list("users", { ...one, memberof: true, indirect: true, applicationroles: true })).toMatchObject([
    { memberof: named("High", "Low"), applicationroles: [{ rolename: "User" }] },
  ]);

  const report = async (query) => (await oracle("GET", `/v2/report/usergroupreport?${query}`)).body.details;
  const high = { groupname: "High", direct: "No" };
  expect(await report("userattribute=listed")).toEqual([
    { ...listed, groups: [high, { groupname: "Low", direct: "Yes" }] },
  ]);
  expect(await report("groupname=high")).toEqual([{ ...listed, groups: [high] }]);
  expect([await report("groupname=none"), await report("groupname=High&userlogin=jdoe")]).toEqual([[], []]);
});

test("assignments are imported from either CSV layout, in UTF-8 or ANSI", async () => {
  await add(named("Csv, Inc"));
  const send = (text, encoding = "utf8") =>
    oracle("POST", "/v1/import/usergroupassignments", Buffer.from(text, encoding));
  expect(
    (await send('\ufeff"User Login","Group"\r\njdoe,"Csv, Inc"\r\n\r\nghost,"Csv, Inc"\r\njane,Nope\r\n')).body.details,
  ).toMatchObject({
    processed: 3,
    succeeded: 1,
    faileditems: [noUser("ghost"), { userlogin: "jane", ...code(21228) }],
  });
  await send('"User Login","First Name","Last Name","Email","Direct","Group"\nzoë,,,,No,"Csv, Inc"', "latin1");
  expect(await members(site, "Csv, Inc")).toEqual(["jdoe", "zoë"]);
  for (const text of ["", "a,b\n1,2", 'User Login,Group\n"open', "\0\x01\x02\x03"])
    expect(await send(text)).toMatchObject(refused(21119));
});

test("users are added with a password or an invitation, sign in with or without a domain, and are removed", async () => {
  const person = (userlogin, more) => ({
    userlogin,
    firstname: "New",
    lastname: "Test",
    email: mail(userlogin),
    resetpassword: false,
    ...more,
  });
  const users = [
    person("t.lind", { password: "first secret" }),
    person("lind", { userpassword: "second secret" }),
    person("invited", { resetpassword: true }),
    person("jdoe", { password: "a takeover" }),
    person("weak", { password: "x" }),
    person("bare", { email: null }),
  ];
  expect((await oracle("POST", "/v2/users/add", { users })).body.details).toMatchObject({
    succeeded: 3,
    faileditems: logins("jdoe", "weak", "bare").map((each) => ({ ...each, ...code(21150) })),
  });
  await mailbox.next("invited", "You are invited");
  expect(mailbox.messages).toEqual([]);
  const self = (login, password) => list("users", {}, basic(login, password));
  expect(await self("t.lind", "first secret")).toMatchObject(logins("t.lind"));
  expect(await self("acme.t.lind", "first secret")).toMatchObject(logins("t.lind"));
  expect(await self("acme.lind", "second secret")).toMatchObject(logins("lind"));
  expect(await self("jdoe", "a takeover")).toBeNull();

  expect(
    (await oracle("POST", "/v2/users/remove", { users: logins("LIND", "ghost", ADMIN.email) })).body.details,
  ).toMatchObject({
    succeeded: 1,
    faileditems: [noUser("ghost"), { errormessage: "Failed to remove user. You cannot remove yourself." }],
  });
  expect(await self("lind", "second secret")).toBeNull();
  for (const action of ["add", "remove"])
    expect(await oracle("POST", `/v2/users/${action}`, { users: [{}] })).toMatchObject(refused(21147));
});

test("bad credentials, routes and sizes get the envelope, and guesses are throttled whatever the domain", async () => {
  const anonymous = await add(named("x"), {});
  expect(anonymous).toMatchObject(refused(21119, 401));
  expect(anonymous.headers.get("www-authenticate")).toMatch(/^Basic/);
  for (let tries = 0; tries < 10; tries++)
    expect((await add(named("x"), basic(`d${tries}.chris`, "guess"))).status).toBe(401);
  expect(await add(named("x"), basic("chris", "guess"))).toMatchObject(refused(21119, 429));
  expect(await oracle("GET", "/v2/groups/add")).toMatchObject(refused(21119, 405));
  expect(await oracle("GET", "/v9/nothing")).toMatchObject(refused(21119, 404));
  expect(await oracle("POST", "/v2/groups/add", OVERSIZED)).toMatchObject(refused(21119, 413));
});

test("whoever the console would refuse is refused, and a token with a folder works from there", async () => {
  await given(site, { Open: ["plain"], Closed: ["hidden"], "fin:Near": [], "fin:deep:Far": [] });
  await importDocument(site, { people: [{ email: mail("clerk"), siteRole: "admin" }] });
  const [plain, clerk, inFin] = [
    await tokenFor(site, "plain"),
    await tokenFor(site, "clerk"),
    await tokenFor(site, "root", { folder: "fin" }),
  ];
  const withPassword = { users: [{ userlogin: "mine", email: mail("mine"), password: "chosen by me" }] };
  await expectNoChange(site, async () => {
    for (const [method, route, body, token] of [
      ["PUT", "groups/adduserstogroup", { groupname: "Open", users: logins("jdoe") }, plain],
      ["POST", "groups/remove", { groups: named("Open") }, plain],
      ["POST", "users/remove", { users: logins("jdoe") }, clerk],
      ["POST", "users/add", withPassword, clerk],
      ["POST", "users/add", withPassword, inFin],
      ["POST", "groups/add", { groups: named("New") }, await tokenFor(site, "root", { readOnly: true })],
    ])
      expect(await oracle(method, `/v2/${route}`, body, token), route).toMatchObject({
        status: 403,
        body: { status: 1 },
      });
    expect(
      (await add([{ groupname: "Spy", members: { groups: named("Closed") } }], plain)).body.details.faileditems[0]
        .erroritems.groups,
    ).toEqual([noGroup("Closed")]);
  });
  expect(await list("groups", {}, plain)).toMatchObject(named("Open"));
  expect(await list("users", {}, plain)).toMatchObject(logins(mail("plain")));

  const { details } = (
    await add([{ groupname: "Open", members: { groups: named("deep:Far") } }, ...named("deep:Far")], inFin)
  ).body;
  expect(details).toMatchObject({ succeeded: 1, faileditems: [code(21140)] });
  expect(await members(site, "fin:Open")).toEqual(["@fin:deep:Far"]);
  const found = await list("groups", {}, inFin);
  expect(found).toMatchObject(named("deep:Far", "Near", "Open"));
  await oracle("PUT", "/v1/groups/update", { groups: [{ ...found[0], groupname: "deep:Farther" }] }, inFin);
  expect(await list("groups", { groupname: "fin:deep:Farther" })).toMatchObject([{ identity: found[0].identity }]);
});

test("1,000 groups are one change, and so is nesting or removing them all", async () => {
  const names = Array.from({ length: 1000 }, (_, index) => `Batch ${index}`);
  const count = async () => (await exported(site)).groups.filter(({ path }) => path.startsWith("Batch")).length;
  const changes = await changesDuring(site, async () => {
    await add(
      names.map((groupname, index) => ({
        groupname,
        members: { users: logins("jdoe", "jane"), groups: index % 10 ? named(names[index - 1]) : [] },
      })),
    );
    expect(await count()).toBe(1000);
    await add([{ groupname: "All", members: { groups: named(...names) } }]);
    expect(await members(site, "All")).toHaveLength(1000);
    await oracle("POST", "/v2/groups/remove", { groups: named(...names) });
    expect(await count()).toBe(0);
  });
  expect(changes).toHaveLength(3);
});

test("10,000 users are created, put in a new group and taken out of it in one change each", async () => {
  const users = Array.from({ length: 10_000 }, (_, index) => ({
    userlogin: `crowd${index}`,
    email: mail(`crowd${index}`),
  }));
  const changes = await changesDuring(site, async () => {
    await oracle("POST", "/v2/users/add", { users });
    await add([{ groupname: "Crowd", members: { users } }]);
    expect(await members(site, "Crowd")).toHaveLength(10_000);
    await oracle("PUT", "/v2/groups/removeusersfromgroup", { groupname: "Crowd", users });
    expect(await members(site, "Crowd")).toEqual([]);
  });
  expect(changes).toHaveLength(3);
});
