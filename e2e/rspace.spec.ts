import { ADMIN } from "./support/server";
import { expect, given, members, signIn, test, withMuster } from "./support/site";
import {
  basic,
  changesDuring,
  clientsOf,
  expectNoChange,
  exported,
  idOf,
  mail,
  OVERSIZED,
  tokenFor,
  undo,
} from "./support/vendor-apis";

const site = withMuster();
const { rspace } = clientsOf(site);

const PASSWORD = "long-pass-41";
const user = (username, more = {}) => ({
  username,
  password: PASSWORD,
  email: mail(username),
  firstName: "Mina",
  lastName: "Okafor",
  role: "ROLE_USER",
  ...more,
});
const createUser = (body, as = undefined) => rspace("POST", "/sysadmin/users", body, as);
const createGroup = (body, as = undefined) => rspace("POST", "/sysadmin/groups", body, as);
const roster = (roles) => Object.entries(roles).map(([username, roleInGroup]) => ({ username, roleInGroup }));
const broken = (message) => ({
  status: 422,
  body: { status: "UNPROCESSABLE_ENTITY", internalCode: 42201, message, errors: [message], data: null },
});
const unauthorized = (message) => ({
  status: 401,
  body: { internalCode: 40101, message, errors: ["Authorisation error"] },
});
const NOT_SYSADMIN = unauthorized("Sysadmin role with valid IP required for admin operations");

test.beforeAll(async () => {
  for (const [name, role] of [
    ["bob123", "ROLE_PI"],
    ["labmember", "ROLE_USER"],
    ["helper", "ROLE_USER"],
    ["steward", "ROLE_ADMIN"],
  ])
    expect((await createUser(user(name, { role }))).status).toBe(201);
});

test("a user of any role is created, can sign in, and can be disabled, enabled and deleted", async ({ page }) => {
  const apiKey = "abcdefghijklmnop_1";
  const { status, body } = await createUser(
    user("mokafor", { role: "ROLE_SYSADMIN", apiKey, affiliation: "Ashgrove", createGroupForPi: null }),
  );
  expect([status, body]).toEqual([
    201,
    {
      id: await idOf(site, "mokafor"),
      username: "mokafor",
      email: mail("mokafor"),
      firstName: "Mina",
      lastName: "Okafor",
      homeFolderId: 1,
      workbenchId: null,
      hasPiRole: false,
      hasSysAdminRole: true,
      _links: [],
    },
  ]);
  expect((await exported(site)).people.map(({ siteRole }) => siteRole)).toEqual([
    "pi",
    "user",
    "user",
    "sysadmin",
    "sysadmin",
    "admin",
  ]);
  expect(await site.export("format=json")).not.toMatch(new RegExp(`${PASSWORD}|${apiKey}|argon`));
  await signIn(page, site, "mokafor", PASSWORD);
  const whoami = () => rspace("GET", "/userDetails/whoami", undefined, apiKey);
  expect((await whoami()).body).toEqual(body);
  await expectNoChange(site, async () =>
    expect(await createUser(user("copycat", { apiKey }))).toMatchObject(
      broken("That key cannot be used. Choose another."),
    ),
  );

  for (const [method, action, answer] of [
    ["PUT", "/disable", 401],
    ["PUT", "/disable", 401],
    ["PUT", "/enable", 200],
    ["DELETE", "", 401],
  ]) {
    expect((await rspace(method, `/sysadmin/users/${body.id}${action}`)).status).toBe(204);
    expect((await whoami()).status).toBe(answer);
  }
  expect((await rspace("PUT", `/sysadmin/users/${body.id}/enable`)).status).toBe(404);
  const root = await idOf(site, "root");
  expect(await rspace("PUT", `/sysadmin/users/${root}/disable`)).toMatchObject(
    broken(expect.stringContaining("last active system administrator")),
  );
  expect(await rspace("DELETE", `/sysadmin/users/temp/${root}`)).toMatchObject(
    broken("Can only delete temp users created more than a year ago"),
  );
});

test("a bad user is refused: the fields together, then the first broken rule", async () => {
  await expectNoChange(site, async () => {
    const { body } = await createUser({ password: "short", role: "ROLE_KING", affiliation: "", apiKey: "x" });
    expect(body).toMatchObject({
      status: "BAD_REQUEST",
      httpCode: 400,
      internalCode: 40002,
      message: "Errors detected: 8",
      messageCode: null,
    });
    expect(body.errors[0]).toBe("username: must not be blank");
    expect(body.data.validationErrors[1]).toMatchObject({ field: "password", rejectedValue: null });
    expect(Date.parse(body.iso8601Timestamp)).not.toBeNaN();
    for (const [more, message] of [
      [{ username: "short" }, "Username must be at least 6 alphanumeric characters."],
      [{ username: "u".repeat(51) }, "Username cannot be greater than 50 characters."],
      [{ password: "pässword-41" }, "A password may hold only printable ASCII characters."],
      [{ password: "pw".repeat(26) }, "Password cannot be greater than 50 characters."],
      [{ password: "password" }, "Please choose a more secure password."],
      [{ password: "newcomer" }, "Please use a password other than your username."],
      [{ role: "ROLE_PI", createGroupForPi: true }, "Please type an initial group name and choose a community."],
      [
        { username: "BOB123" },
        `This username (BOB123) or e-mail address (${mail("newcomer")}) already exists. Please try a different username and/or email.`,
      ],
    ])
      expect(await createUser(user("newcomer", more))).toMatchObject(broken(message));
  });
});

test("users are listed in pages, and none is temporary", async () => {
  const list = async (query) => (await rspace("GET", `/sysadmin/users?${query}`)).body;
  expect(await list("")).toMatchObject({ totalHits: 0, users: [], _links: [{ rel: "self" }] });
  const all = "tempAccountsOnly=False";
  const middle = await list(`${all}&pageSize=1&pageNumber=2`);
  expect(middle).toMatchObject({ totalHits: 5, pageNumber: 2, users: [{ username: "labmember" }] });
  expect(middle._links.map(({ rel }) => rel)).toEqual(["self", "prev", "next", "first", "last"]);
  expect(middle._links[2].link).toBe(`${site.url}/api/v1/sysadmin/users?${all}&pageSize=1&pageNumber=3`);
  expect((await list(`${all}&orderBy=creationDate desc`)).users.at(-1).username).toBe(ADMIN.email);
  for (const filter of ["createdBefore", "lastLoginBefore"])
    expect([
      (await list(`${all}&${filter}=2001-01-01`)).totalHits,
      (await list(`${all}&${filter}=2090-01-01`)).totalHits,
    ]).toEqual([0, 5]);
  expect(await list("pageSize=101&createdBefore=soon")).toMatchObject({ httpCode: 400, message: "Errors detected: 2" });
  expect((await list(`${all}&createdBefore=0000-01-01`)).httpCode).toBe(400);
});

test("the tutorial's lab is created, read, searched, deleted and restored; its name may repeat", async () => {
  const first = await createGroup({
    name: "MyGroup",
    members: roster({ labmember: "DEFAULT", helper: "RS_LAB_ADMIN", bob123: "PI" }),
  });
  const { id } = first.body;
  expect(first).toMatchObject({
    status: 201,
    body: {
      globalId: `GP${id}`,
      name: "MyGroup",
      type: "LAB_GROUP",
      uniqueName: expect.stringMatching(/^MyGroup\w{4}$/),
      members: [
        { username: "bob123", role: "PI" },
        { username: "helper", role: "LAB_ADMIN" },
        { username: "labmember", role: "USER" },
      ],
    },
  });
  const second = await createGroup({ displayName: "MyGroup", users: roster({ bob123: "PI", steward: "GROUP_OWNER" }) });
  expect(await members(site, "MyGroup 2")).toEqual(["bob123:pi", "steward"]);

  const member = await tokenFor(site, "labmember");
  const read = async (route, as) => (await rspace("GET", route, undefined, as)).body;
  expect(await read(`/groups/${id}`, member)).toEqual(first.body);
  expect(await read("/groups", member)).toEqual([first.body]);
  expect(await read("/groups")).toEqual([]);
  expect(await read("/groups/search?query=mygr", member)).toEqual([first.body]);
  expect(await read("/groups/search?query=mygr")).toEqual([first.body, second.body]);
  expect(await read("/groups/search?query=nothing")).toEqual([]);
  expect(await read(`/groups/${second.body.id}`, member)).toMatchObject({
    httpCode: 404,
    internalCode: 50301,
    message: `Group with id: ${second.body.id} not found, or the user isn't a member.`,
    errors: [""],
  });

  const remove = () => rspace("DELETE", `/sysadmin/groups/${id}`);
  const changes = await changesDuring(site, async () => expect((await remove()).status).toBe(204));
  expect(changes).toMatchObject([{ door: "rspace", email: ADMIN.email }]);
  expect(await remove()).toMatchObject({ status: 404, body: { message: `No group with id=${id}` } });
  await undo(site, changes[0]);
  expect(await read(`/groups/${id}`)).toEqual(first.body);
});

test("project and collaboration groups keep their type and roles", async () => {
  const users = roster({ bob123: "PI", helper: "GROUP_OWNER" });
  for (const [type, roles] of [
    ["PROJECT_GROUP", ["GROUP_OWNER", "USER"]],
    ["COLLABORATION_GROUP", ["PI", "USER"]],
  ])
    expect((await createGroup({ name: "Joint: 2031", type, users })).body).toMatchObject({
      name: "Joint: 2031",
      type,
      members: roles.map((role) => ({ role })),
    });
});

test("a refused group creates nothing", async () => {
  await expectNoChange(site, async () => {
    const errorsOf = async (body) => (await createGroup(body)).body.errors;
    expect(await errorsOf({})).toEqual([
      "displayName: Please provide a name for the group",
      "users: Group must contain between 1 and 20 members",
    ]);
    expect(
      await errorsOf({
        name: "x",
        users: [{ roleInGroup: "PI" }, { username: "helper" }, ...roster({ HELPER: "DEFAULT" })],
      }),
    ).toEqual([
      "users[0].username: Username must be provided",
      "users[1].username: is listed more than once",
      expect.stringMatching(/^users\[1].roleInGroup: /),
    ]);
    for (const [roles, message, type] of [
      [{ a: "PI", b: "DEFAULT" }, "Please create these users before creating a group: a and b"],
      [
        { a: "PI", b: "DEFAULT", helper: "DEFAULT", c: "DEFAULT" },
        "Please create these users before creating a group: a, b, and c",
      ],
      [{ bob123: "DEFAULT" }, "Exactly one user must be the group's PI."],
      [{ helper: "PI" }, "PI does not have a PI role"],
      [{ bob123: "PI" }, "Project group should have at least 1 GROUP_OWNER.", "PROJECT_GROUP"],
    ])
      expect(await createGroup({ name: "x", type, members: roster(roles) })).toMatchObject(broken(message));
    for (const body of ['{"name":', "", { name: "x", type: "CLUB" }, { name: {} }])
      expect(await createGroup(body)).toMatchObject({ status: 400, body: { internalCode: 40009 } });
    expect(await createGroup(OVERSIZED)).toMatchObject({ status: 413, body: { httpCode: 413 } });
  });
});

test("credentials, routes and ids are checked in RSpace's words", async () => {
  const status = (as) => rspace("GET", "/status", undefined, as);
  for (const as of [ADMIN.token, { authorization: `Bearer ${ADMIN.token}` }, basic("bob123", PASSWORD)])
    expect((await status(as)).body).toEqual({ message: "OK", rspaceVersion: "2.26.0" });
  expect(await status({})).toMatchObject(
    unauthorized(expect.stringMatching(/^API authentication information is missing/)),
  );
  expect(await status("a-b")).toMatchObject(unauthorized("API key invalid - must match regexp:[A-Za-z_0-9]+"));
  expect(await status("unknown_key")).toMatchObject(unauthorized("User could not be authenticated for token unkn..."));
  expect((await rspace("GET", "/groups/abc")).body).toMatchObject({
    internalCode: 40006,
    errors: ["id should be of type java.lang.Long"],
  });
  for (const route of ["/groups/99999999999", "/groups/-1", "/documents"])
    expect((await rspace("GET", route)).body.httpCode).toBe(404);
  expect((await rspace("PUT", "/groups")).body.httpCode).toBe(405);
});

test("the sysadmin routes are a sysadmin's, and a token's limits hold", async () => {
  await given(site, { "chem:old": [], outside: [] });
  const [helper, outside] = [await idOf(site, "helper"), await idOf(site, "outside")];
  const [steward, readOnly, inChem] = [
    await tokenFor(site, "steward"),
    await tokenFor(site, "root", { readOnly: true }),
    await tokenFor(site, "root", { folder: "chem" }),
  ];
  const lab = { name: "Scoped", members: roster({ bob123: "PI" }) };
  await expectNoChange(site, async () => {
    for (const [method, route, body] of [
      ["GET", "users"],
      ["POST", "users", {}],
      ["POST", "groups", lab],
      ["DELETE", `groups/${outside}`],
    ])
      expect(await rspace(method, `/sysadmin/${route}`, body, steward)).toMatchObject(NOT_SYSADMIN);
    expect(await createUser(user("sneaky"), inChem)).toMatchObject(NOT_SYSADMIN);
    expect(await rspace("PUT", `/sysadmin/users/${helper}/disable`, undefined, inChem)).toMatchObject(NOT_SYSADMIN);
    expect((await rspace("DELETE", `/sysadmin/groups/${outside}`, undefined, inChem)).status).toBe(404);
    expect(await createGroup(lab, readOnly)).toMatchObject(unauthorized(expect.stringContaining("read-only")));
  });
  expect((await createGroup(lab, inChem)).body.name).toBe("Scoped");
  expect(await members(site, "chem:Scoped")).toEqual(["bob123:pi"]);
  expect((await rspace("GET", "/groups/search?query=scoped")).body).toMatchObject([{ name: "chem:Scoped" }]);
});

test("a sysadmin turns RSpace's age limit on and off under Settings", async ({ page }) => {
  const { id } = (await createUser(user("newcomer"))).body;
  const remove = () => rspace("DELETE", `/sysadmin/users/${id}`);
  const choose = async (on) => {
    await page.goto(`${site.url}/settings/site`);
    const choice = page.getByLabel("RSpace’s API deletes only");
    await expect(choice).toBeChecked({ checked: !on });
    await choice.setChecked(on);
    await page.getByRole("button", { name: "Save" }).first().click();
    await expect(page.getByText("Settings saved")).toBeVisible();
  };
  await signIn(page, site);
  await choose(true);
  expect(await remove()).toMatchObject(broken("Can only delete users created more than a year ago"));
  await choose(false);
  expect((await remove()).status).toBe(204);
});

test("a lab of 10,000 is one change", async () => {
  const names = Array.from({ length: 9999 }, (_, index) => `crowd${index}`);
  await given(site, { crowd: names });
  const list = roster({ bob123: "PI", ...Object.fromEntries(names.map((name) => [mail(name), "DEFAULT"])) });
  const changes = await changesDuring(site, async () =>
    expect((await createGroup({ name: "Big", members: list })).body.members).toHaveLength(10_000),
  );
  expect(changes).toHaveLength(1);
});
