import { withMailbox } from "./support/mail";
import { ADMIN, startMuster } from "./support/server";
import { expect, given, linkIn, members, row, signIn, test, withMuster } from "./support/site";
import {
  basic,
  changesDuring,
  clientsOf,
  expectNoChange,
  exported,
  idOf,
  importDocument,
  mail,
  OVERSIZED,
  tokenFor,
  undo,
} from "./support/vendor-apis";

const mailbox = withMailbox();
const site = withMuster(() => ({ SMTP_URL: mailbox.url }));
const { labkey } = clientsOf(site);

const security = (container, action, body = {}, as = undefined) =>
  labkey("POST", `/${container}/security-${action}.api`, body, as);
const bulk = (container, body, as = undefined) => security(container, "bulkUpdateGroup", body, as);
const emails = (...names) => names.map((name) => ({ email: mail(name) }));
const ids = (...names) => Promise.all(names.map((name) => idOf(site, name)));
const role = (name) => `org.labkey.api.security.roles.${name}Role`;
const failure = (status, exception) => ({ status, body: { success: false, exception } });
const DENIED = failure(403, "User does not have permission to perform this operation.");
const FOLDER_LEVEL = "You may not create groups at the folder level. Call this API at the project or root level.";

async function expectFailures(status, send, cases) {
  for (const [body, message] of cases) expect(await send(body)).toMatchObject(failure(status, message));
}

test.beforeAll(() =>
  given(site, {
    "My Project:Techs": ["tech"],
    "My Project:sub:Deep": [],
    "other:Theirs": ["stranger"],
    Site: ["sitewide"],
  }),
);

test("the documented bulk update creates the group and its users, reports bad members, and is one change that can be undone", async ({
  page,
}) => {
  const [techs, tech] = await ids("My Project:Techs", "tech");
  let answer;
  const changes = await changesDuring(site, async () => {
    answer = await bulk("My Project", {
      groupName: "myNewGroup",
      editOperation: "add",
      createGroup: "true",
      members: [
        { email: mail("tech"), firstName: "Not", displayName: "Stored" },
        { email: "You <YOU@example.org>", firstName: "You", lastName: "Too", phone: "555-0100" },
        { email: "@invalid", firstName: "Not", lastName: "Valid" },
        { groupId: techs },
        { groupId: 31400 },
        { userId: 31401 },
      ],
    });
  });
  const [id, you] = await ids("My Project:myNewGroup", "you");
  expect(answer.body).toEqual({
    id,
    name: "myNewGroup",
    newUsers: [{ email: mail("you"), userId: you }],
    members: {
      added: [
        { email: mail("tech"), userId: tech },
        { email: mail("you"), userId: you },
        { name: "Techs", id: techs, userId: techs },
      ],
      removed: [],
    },
    errors: {
      "@invalid": "Invalid email address",
      31400: "Invalid group id. Member groups must already exist.",
      31401: "Invalid user id. User must already exist when using id.",
    },
  });
  expect((await labkey("GET", "/My Project/user-getUsers.api?group=mynewgroup")).body.users).toMatchObject([
    { displayName: "Tech Test" },
    { displayName: "You Too", phone: "555-0100" },
  ]);
  expect(mailbox.messages).toEqual([]);

  expect(changes).toMatchObject([{ door: "labkey", email: ADMIN.email }]);
  await signIn(page, site);
  await page.goto(`${site.url}/history`);
  await expect(page.getByText("by LabKey API")).toBeVisible();
  await undo(site, changes[0]);
  expect(await site.export("format=json")).not.toMatch(/myNewGroup|you@/);
});

test("add, replace and delete report only the difference", async () => {
  await given(site, { "My Project:Edit": ["ann", "ben", "@My Project:Techs"] });
  const [groupId, ann, techs] = await ids("My Project:Edit", "ann", "My Project:Techs");
  const edit = async (method, list) =>
    (await bulk("My Project", { groupId, groupName: "ignored", method, members: list })).body;
  const nothing = { id: groupId, name: "Edit", newUsers: [], members: { added: [], removed: [] } };
  await expectNoChange(site, async () => {
    expect(await edit("add", [{ userId: ann }, ...emails("ben", "ben")])).toEqual(nothing);
    expect(await edit("delete", [...emails("tech"), { groupId: -1 }])).toEqual(nothing);
    expect(await edit("replace", undefined)).toEqual(nothing);
    expect(await edit(undefined, [])).toEqual(nothing);
    expect((await edit("delete", emails("ghost"))).errors).toEqual({
      [mail("ghost")]: "Identifier for user or group not provided.",
    });
  });
  expect((await edit("replace", [...emails("ben", "cat"), { userId: ann, email: mail("ann") }])).members).toMatchObject(
    {
      added: emails("cat"),
      removed: expect.arrayContaining([
        { email: mail("ann"), userId: ann },
        { name: "Techs", id: techs, userId: techs },
      ]),
    },
  );
  expect(await members(site, "My Project:Edit")).toEqual(["ben", "cat"]);
  await bulk("My Project", {
    groupName: "EDIT",
    createGroup: true,
    method: "delete",
    editOperation: "add",
    members: emails("ben"),
  });
  expect(await members(site, "My Project:Edit")).toEqual(["cat"]);
  await edit("replace", []);
  expect(await members(site, "My Project:Edit")).toEqual([]);
});

test("each bad member gets the server's wording, and the others are applied", async () => {
  await given(site, { "My Project:Inner": [], "My Project:Outer": ["@My Project:Inner"] });
  const [inner, outer, theirs, siteGroup, tech] = await ids(
    "My Project:Inner",
    "My Project:Outer",
    "other:Theirs",
    "Site",
    "tech",
  );
  const list = [
    { userId: tech, email: "both@example.org" },
    { userId: outer },
    { userId: 2 ** 40 },
    {},
    ...["", "invalid", "a b@example.org"].map((email) => ({ email })),
    ...[tech, inner, outer, theirs, -1, siteGroup].map((groupId) => ({ groupId })),
  ];
  const bad = (raw, must) => `'${raw}' is not a valid email address; email addresses must ${must}.`;
  expect((await bulk("My Project", { groupId: inner, method: "add", members: list })).body.errors).toEqual({
    "both@example.org": "Specify either userId or email but not both.",
    [`userId ${outer}`]: "Invalid user id.  User must already exist when using id.",
    [`userId ${2 ** 40}`]: "Invalid user id.  User must already exist when using id.",
    [`groupId ${tech}`]: "Invalid group id.  Member groups must already exist.",
    Unknown: "No id, name or email specified",
    "": bad("", "not be blank"),
    invalid: bad("invalid", "be complete, for example: employee@domain.com"),
    "a b@example.org": bad("a b@example.org", "not contain illegal characters"),
    Inner: "Can't add a group to itself",
    Outer: "Can't add a group that results in a circular group relation",
    Theirs: "Can't add a project group to a group in a different project",
    Administrators: "Can't add a system group to another group",
  });
  expect(await members(site, "My Project:Inner")).toEqual(["@Site"]);
  const errorsOf = async (groupId, member) =>
    (await bulk("", { groupId, method: "add", members: [member] })).body.errors;
  expect(await errorsOf(siteGroup, { groupId: theirs })).toEqual({
    Theirs: "Can't add a project group to a site group",
  });
  expect(await errorsOf(-2, { userId: tech })).toEqual({ [mail("tech")]: "Can't add a member to the Users group" });
  expect(await bulk("", { groupName: "Administrators", method: "add", members: emails("tech") })).toMatchObject(
    failure(403, "Can not update members of system group: Administrators"),
  );
});

test("a bad request changes nothing, and gets LabKey's own error", async () => {
  const syntax = "Invalid format for request. Please check your JSON syntax.";
  await expectNoChange(site, async () => {
    await expectFailures(400, (body) => bulk("My Project", body), [
      ["{'groupName': 'x'}", syntax],
      ["[]", syntax],
      [{ groupName: "x", method: "merge" }, expect.stringMatching(/^Error binding property: method/)],
      [{}, "Group not specified"],
      [{ createGroup: true }, "Group name required to create group"],
      [{ groupId: 2 ** 40 }, `Invalid group id ${2 ** 40}`],
      [{ groupName: "" }, "Name cannot be empty"],
      [{ groupName: " x" }, "Name should not start or end with whitespace"],
      [{ groupName: "R&D" }, "Group name should not contain punctuation."],
      [
        { groupName: "x".repeat(65) },
        "Name value is too long, maximum length is 64 characters, but supplied value was 65 characters.",
      ],
      [{ groupName: "Site" }, "Group 'Site' does not exist.  Specify 'createGroup': 'true' to have it created."],
      [{ groupName: "Techs", members: emails("new") }, "method not specified."],
      [
        { groupName: "a\0b", createGroup: true, method: "add", members: emails("new") },
        expect.stringMatching(/control character/),
      ],
    ]);
    expect((await bulk("", { groupId: 0, members: emails("new") })).body.errors).toMatchObject([
      { field: "groupId", msg: "Invalid group id 0", severity: "ERROR" },
      { field: "method", message: "method not specified." },
    ]);
    expect(await bulk("My Project/sub", { groupName: "x", createGroup: true })).toMatchObject({
      status: 400,
      body: { exception: FOLDER_LEVEL, exceptionClass: "java.lang.IllegalArgumentException", stackTrace: [] },
    });
    expect(await bulk("", OVERSIZED)).toMatchObject(failure(413, expect.stringContaining("10 MB")));
    expect(await bulk("nowhere", {})).toMatchObject(failure(404, "No such project: /nowhere"));
    expect(await bulk("other/nowhere", {})).toMatchObject(failure(404, "No such folder or workbook: /other/nowhere"));
    expect(await security("", "fly")).toMatchObject(
      failure(404, "Unable to find action 'fly' to handle request in controller 'security'"),
    );
    expect(await labkey("GET", "/security-createGroup.api?name=x")).toMatchObject(
      failure(405, "Method Not Allowed: GET"),
    );
  });
});

test("the handshakes of the Python, Java and JavaScript clients", async () => {
  const guest = await labkey("GET", "//nowhere/login-whoami.api", undefined, {});
  const { CSRF } = guest.body;
  expect(guest.body).toMatchObject({ id: 0, displayName: "guest", impersonated: false, success: true });
  expect(guest.headers.get("set-cookie")).toContain(`X-LABKEY-CSRF=${CSRF}; Path=/labkey`);
  expect((await labkey("GET", "/login/whoami.view")).body.email).toBe(ADMIN.email);
  expect(
    (await labkey("POST", "///security-createGroup.api", new URLSearchParams({ name: "By form" }))).body.name,
  ).toBe("By form");
  expect((await labkey("POST", "//my%20project/security-getRoles.api")).headers.get("content-length")).toMatch(
    /^\d{4}$/,
  );
  expect(
    (
      await labkey("POST", "/SECURITY/My%20Project/creategroup.post", "{'name': 'By JS'}", {
        apikey: ADMIN.token,
        "content-type": "application/json",
      })
    ).status,
  ).toBe(200);

  const challenge = await labkey("GET", "/home/security-ensureLogin.api?apiVersion=8.3", undefined, {});
  expect(challenge).toMatchObject(failure(401, "You must log in to view this content."));
  expect(challenge.headers.get("www-authenticate")).toMatch(/^Basic realm/);
  const signedIn = { ...basic(ADMIN.email, ADMIN.password), cookie: `X-LABKEY-CSRF=${CSRF}` };
  expect((await labkey("GET", "/home/security-ensureLogin.api", undefined, signedIn)).body.currentUser).toMatchObject({
    email: ADMIN.email,
    isAdmin: "true",
  });
  for (const headers of [signedIn, { ...signedIn, "X-LABKEY-CSRF": "other" }])
    expect(await security("", "getRoles", {}, headers)).toMatchObject(
      failure(401, expect.stringContaining("invalid security context")),
    );
  expect(
    (await security("", "getRoles", {}, { ...signedIn, ...basic("apikey", ADMIN.token), "X-LABKEY-CSRF": CSRF }))
      .status,
  ).toBe(200);
  expect((await security("", "getRoles", new URLSearchParams({ "X-LABKEY-CSRF": CSRF }), signedIn)).status).toBe(200);

  expect(await security("", "createGroup", { name: "x" }, {})).toMatchObject({ ...DENIED, status: 401 });
  expect(await security("", "getRoles", {}, "wrong")).toMatchObject(
    failure(401, "The email address and password you entered did not match any accounts on file."),
  );
  const guess = async () => (await security("", "getRoles", {}, basic(mail("tech"), "guess"))).status;
  for (let tries = 0; tries < 10; tries++) expect(await guess()).toBe(401);
  expect(await guess()).toBe(429);
});

test("the session cookie works on a second instance, and nowhere but at this API", async () => {
  const { headers } = await labkey("GET", "/home/security-ensureLogin.api");
  const pairs = headers.getSetCookie().map((each) => each.split(";")[0]);
  expect(pairs.map((pair) => pair.split("=")[0])).toEqual(["X-LABKEY-CSRF", "JSESSIONID"]);
  const jar = { cookie: pairs.join("; ") };
  const second = await startMuster({ DATABASE_URL: site.settings.DATABASE_URL });
  expect((await clientsOf(second).labkey("GET", "/login-whoami.api", undefined, jar)).body.email).toBe(ADMIN.email);
  await second.stop();
  const elsewhere = (route) => site.request(route, { token: null, headers: jar, redirect: "manual" });
  for (const route of ["/api/muster/v1/people", "/scim/v2/Users", "/api/v1/groups"])
    expect((await elsewhere(route)).status).toBe(401);
  expect((await elsewhere("/groups")).headers.get("location")).toContain("/sign-in");
});

test("an invitation carries the optional message", async () => {
  await security("", "createNewUser", { email: mail("greeted"), optionalMessage: "Welcome to imaging." });
  expect(await mailbox.next("greeted", "invited")).toContain("Welcome to imaging.");
});

test("groups are created, renamed and deleted", async () => {
  const create = (body) => security("My Project", "createGroup", body);
  const { id, name } = (await create({ name: " Cohort: 2031 " })).body;
  expect([id, name]).toEqual([await idOf(site, "My Project:Cohort - 2031"), "Cohort: 2031"]);
  await expectFailures(400, create, [
    [{}, "You must specify a name parameter!"],
    [{ name: "a/b" }, "Group name should not contain punctuation."],
    [{ name: "cohort: 2031" }, "Group 'cohort: 2031' already exists"],
  ]);
  expect(await security("My Project/sub", "createGroup", { name: "x" })).toMatchObject(failure(400, FOLDER_LEVEL));

  const rename = (body) => security("My Project", "renameGroup", body);
  const theirs = await idOf(site, "other:Theirs");
  const taken = (to) =>
    `Cannot rename group 'Cohort: 2031' to '${to}' because that name is already used by another group!`;
  await expectFailures(200, rename, [
    [{}, "You must specify an id parameter!"],
    [{ id: theirs, newName: "x" }, `Group id ${theirs} does not exist within this container!`],
    [{ id }, "Name is required (may not be blank)"],
    [{ id, newName: "Techs" }, taken("Techs")],
    [{ id, newName: "COHORT: 2031" }, taken("COHORT: 2031")],
  ]);
  expect((await rename({ id, newName: "Alumni" })).body).toEqual({
    success: true,
    renamed: id,
    oldName: name,
    newName: "Alumni",
  });
  expect((await create({ name })).body.id).toBeGreaterThan(id);

  const remove = (body) => security("My Project", "deleteGroup", body);
  expect((await remove({ id })).body).toEqual({ deleted: id });
  await expectFailures(400, remove, [
    [{ id: -1 }, "You must specify an id parameter!"],
    [{ id }, `Group id ${id} does not exist within the My Project project!`],
    [{ id: theirs }, `Group id ${theirs} does not exist within the My Project project!`],
  ]);
});

test("members are added and removed by id, and the good ids stay when one fails", async () => {
  await given(site, { Pool: ["p1", "p2", "p3"], Picked: [] });
  const [groupId, p1, p2, p3, techs] = await ids("Picked", "p1", "p2", "p3", "My Project:Techs");
  const add = (body) => security("", "addGroupMember", body);
  expect((await add({ groupId, principalIds: p1 })).body).toEqual({ added: [p1] });
  await expectFailures(400, add, [
    [{ groupId: p1 }, `Invalid group id (${p1})`],
    [{ groupId: techs }, `Group id ${techs} does not exist within this container!`],
    [{ groupId, principalIds: [p1, groupId] }, "Principal is already a member of this group"],
    [{ groupId, principalIds: [p2, 99999, p3] }, "Invalid principal id (99999)"],
  ]);
  expect(await members(site, "Picked")).toEqual(["p1", "p2"]);
  const form = new URLSearchParams(`groupId=${groupId}&principalIds=${p1}&principalIds=${p3}`);
  expect((await security("", "removeGroupMember", form)).body).toEqual({ removed: [p1, p3] });
  expect(await members(site, "Picked")).toEqual(["p2"]);
});

test("new users are created, and mailed unless that is declined", async () => {
  const create = (body) => security("", "createNewUser", body);
  await expectNoChange(site, () =>
    expectFailures(400, create, [
      [{}, "You must specify a valid email address in the 'email' parameter!"],
      [{ email: `${mail("n1")};x` }, "Invalid email address: [x]"],
      [{ email: "x;y" }, "Invalid email addresses: [x, y]"],
    ]),
  );
  expect((await create(new URLSearchParams({ email: mail("n1"), sendEmail: "False" }))).body).toMatchObject({
    success: true,
    userId: await idOf(site, "n1"),
    message: `${mail("n1")} added as a new user to the system, but no email was sent.`,
  });
  expect((await security("", "createNewUsers", { email: `${mail("n1")}; ${mail("n2")}` })).body.users).toMatchObject([
    { isNew: false, message: `${mail("n1")} was already a registered system user.` },
    { isNew: true, message: `${mail("n2")} added as a new user to the system and emailed successfully.` },
  ]);
  expect(linkIn(await mailbox.next("n2", "You are invited"))).toContain("set-password");
  expect(mailbox.messages).toEqual([]);
});

test("the reads", async () => {
  await given(site, { "reads:B": ["rb", "gone"], "reads:A": ["ra", "@reads:B"], "reads:deep:C": [], Site: ["rb"] });
  await importDocument(site, { people: [{ email: mail("gone"), active: false }] });
  const [a, b] = await ids("reads:A", "reads:B");
  const { resources } = (await labkey("GET", "/reads/security-getSecurableResources.api?includeSubfolders=true")).body;
  expect(resources).toMatchObject({
    name: "reads",
    parentContainerPath: "/",
    children: [{ name: "deep", parentId: resources.id }],
  });
  const listed = (await security(resources.id, "listProjectGroups")).body.groups;
  expect(listed).toMatchObject(["A", "B", "deep:C"].map((Name) => ({ Name, Container: resources.id })));
  expect((await security("reads", "listProjectGroups", { includeSiteGroups: "True" })).body.groups[0]).toEqual({
    Name: "Administrators",
    Id: -1,
    Container: null,
  });

  const own = (await security("reads", "getGroupsForCurrentUser", {}, await tokenFor(site, "rb"))).body.groups;
  expect(own.map(({ name }) => name)).toEqual(expect.arrayContaining(["All Site Users", "Guests", "A", "B", "Site"]));
  expect(own).toContainEqual({ id: a, name: "A", isProjectGroup: true, isSystemGroup: false });
  expect(own).toHaveLength(5);

  const users = (container, query) => labkey("GET", `/${container}/user-getUsers.api?${query}`);
  const found = async (container, query) =>
    (await users(container, query)).body.users.map(({ email }) => email.split("@")[0]);
  expect((await users("reads", "group=a&name=R")).body).toMatchObject({
    container: "/reads",
    groupId: a,
    groupName: "A",
    name: "r",
    users: emails("ra"),
  });
  expect(await found("reads", `groupId=${a}&allMembers=true`)).toEqual(["ra", "rb"]);
  expect(await found("reads", `groupId=${b}`)).toEqual(["gone", "rb"]);
  expect((await found("reads", "active=true")).sort()).toEqual(["ra", "rb"]);
  expect(await found("", "name=stra")).toEqual(["stranger"]);
  expect(await found("", "groupId=-1")).toEqual(["root"]);
  expect(await users("reads", "group=Z")).toMatchObject(
    failure(400, "The group 'Z' does not exist in the project '/reads'"),
  );
  expect(await users("reads", "groupId=99999")).toMatchObject(failure(404, "Cannot find group with id 99999"));

  await security("reads", "addAssignment", { principalId: a, roleClassName: role("Reader") });
  const { container } = (await security("reads", "getGroupPerms", { includeSubfolders: true })).body;
  const { roles, permissions } = (await security("reads", "getRoles")).body;
  const reading = roles.find(({ uniqueName }) => uniqueName === role("Reader")).permissions;
  expect(reading).toEqual([permissions[0].uniqueName]);
  expect(container).toMatchObject({
    path: "/reads",
    isInheritingPerms: false,
    children: [{ path: "/reads/deep", isInheritingPerms: true }],
  });
  expect(container.children[0].groups.filter(({ id }) => id === a || id === b)).toMatchObject([
    { name: "A", type: "g", roles: [role("Reader")] },
    { name: "B", roles: [], effectivePermissions: reading, groups: [{ id: a }] },
  ]);
});

test("an admin role administers the folder; the others are kept, shown, exported and undone, and allow nothing", async ({
  page,
}) => {
  await given(site, { "roles:Private": ["insider"], Staff: ["reader", "boss"] });
  const assign = (name, who, action = "addAssignment") =>
    security("roles", action, { email: mail(who), roleClassName: role(name) });
  const [change] = await changesDuring(site, async () =>
    expect((await assign("Editor", "reader")).body).toEqual({ success: true, hasChanges: true }),
  );
  expect((await assign("Editor", "reader")).body.hasChanges).toBe(false);
  expect(await security("roles", "getGroupPerms", {}, await tokenFor(site, "reader"))).toMatchObject({ status: 404 });
  const document = await exported(site, "folder=roles");
  expect(document.grants).toEqual([{ folder: "roles", person: mail("reader"), privilege: "labkeyEditor" }]);
  await signIn(page, site);
  await page.goto(`${site.url}/folders/${await idOf(site, "roles")}/access`);
  await expect(row(page, "Reader Test")).toContainText("LabKey’s Editor role");
  await undo(site, change);
  expect((await exported(site, "folder=roles")).grants).toEqual([]);
  await importDocument(site, document);
  expect((await assign("Editor", "reader", "removeAssignment")).body.hasChanges).toBe(true);

  const boss = await tokenFor(site, "boss");
  const enrol = () => bulk("roles", { groupName: "Private", method: "add", members: emails("hired") }, boss);
  await assign("FolderAdmin", "boss");
  expect((await enrol()).body.newUsers).toMatchObject(emails("hired"));
  expect((await security("roles", "clearAssignedRoles", { email: mail("boss") })).body.hasChanges).toBe(true);
  expect((await enrol()).status).toBe(404);

  await expectFailures(400, (body) => security("roles", "addAssignment", body), [
    [{}, "Must specify an email or user/group ID"],
    [{ principalId: 99999 }, "No such user or group: 99999"],
    [{ email: mail("ghost") }, `No such user: ${mail("ghost")}`],
    [{ email: "x" }, "Invalid email: x"],
    [{ principalId: -2 }, "Must specify a role to assign"],
    [{ principalId: -2, roleClassName: "x" }, "No such role: x"],
    [
      { principalId: -2, roleClassName: role("FolderAdmin") },
      "The principal Users may not be assigned the role Folder Administrator!",
    ],
    [
      { email: mail("boss"), roleClassName: role("SiteAdmin") },
      "The role Site Administrator is not applicable to this resource '/roles'!",
    ],
  ]);
});

test("a policy is read, inherited, replaced and deleted", async () => {
  await given(site, { "pol:sub:G": ["pat"] });
  await importDocument(site, { grants: [{ folder: "pol:sub", person: mail("pat"), privilege: "create" }] });
  const pat = await idOf(site, "pat");
  const { id: project, children } = (await security("pol", "getSecurableResources", { includeSubfolders: true })).body
    .resources;
  const resourceId = children[0].id;
  const read = async () =>
    (await labkey("GET", `/pol/sub/security-getPolicy.api?resourceId=${resourceId}`)).body.policy;
  const save = (body) => security("pol/sub", "savePolicy", body);
  const missing = (id) => `No resource with the id '${id}' was found in this container!`;
  const everyone = { userId: -2, role: role("Reader") };
  await security("pol", "savePolicy", { resourceId: project, assignments: [everyone] });
  expect(await read()).toMatchObject({ resourceId: project, assignments: [everyone] });
  expect(await security("pol/sub", "addAssignment", { principalId: pat, roleClassName: role("Author") })).toMatchObject(
    failure(400, missing(resourceId)),
  );

  const admin = { userId: pat, role: role("FolderAdmin") };
  expect((await save({ resourceId, assignments: [admin, { ...everyone, userId: 99999 }] })).body).toEqual({
    success: true,
    hasChanges: true,
  });
  const policy = await read();
  expect(policy).toMatchObject({ resourceId, assignments: [admin] });
  expect((await save(policy)).body.hasChanges).toBe(false);
  await save({ ...policy, assignments: [everyone] });
  await expectFailures(400, save, [
    [{}, "You must include a resourceId as a top-level property!"],
    [{ resourceId: project }, missing(project)],
    [{ resourceId, assignments: [{ userId: pat, role: "x" }] }, "Unable to load policy from map."],
    [policy, "The security policy you are attempting to save has been altered by someone else since you selected it."],
  ]);
  await expectFailures(400, (body) => security("pol", "getPolicy", body), [
    [{}, "You must supply a resourceId parameter!"],
    [{ resourceId }, "The requested resource does not exist within this container!"],
  ]);
  expect((await security("pol/sub", "deletePolicy", { resourceId })).body).toEqual({ success: true });
  expect((await read()).resourceId).toBe(project);
  expect((await exported(site, "folder=pol:sub")).grants).toMatchObject([{ privilege: "create" }]);
});

test("at the root, only a person becomes a sysadmin, and only by a sysadmin's hand", async () => {
  await given(site, { Wheel: ["app", "heir"] });
  const [wheel, app, heir] = await ids("Wheel", "app", "heir");
  const at = (action, principalId, name, as = undefined, more = {}) =>
    security("", action, { principalId, roleClassName: role(name), ...more }, as);
  expect(await at("addAssignment", wheel, "SiteAdmin")).toMatchObject(
    failure(400, "The principal Wheel may not be assigned the role Site Administrator!"),
  );
  expect(await at("removeAssignment", await idOf(site, "root"), "SiteAdmin")).toMatchObject(
    failure(403, "You can't remove the last root administrator from the site"),
  );
  await at("addAssignment", app, "ApplicationAdmin");
  const token = await tokenFor(site, "app");
  expect(await at("addAssignment", app, "SiteAdmin", token)).toMatchObject(
    failure(403, "You do not have permission to modify the Site Administrator role."),
  );
  expect(await at("removeAssignment", app, "ApplicationAdmin", token)).toMatchObject({
    status: 200,
    body: { success: false, needsConfirmation: true },
  });
  expect((await at("removeAssignment", app, "ApplicationAdmin", token, { confirm: true })).body.hasChanges).toBe(true);
  await at("addAssignment", heir, "SiteAdmin");
  expect((await exported(site, "group=Wheel")).people.map(({ siteRole }) => siteRole)).toEqual(["user", "sysadmin"]);
});

test("whoever the console would refuse is refused, and a lab keeps its PI", async () => {
  await given(site, { "bio:Lab": ["lead:pi", "student"], "bio:Secret": ["hidden"], Club: ["student"] });
  const [lab, secret, student] = await ids("bio:Lab", "bio:Secret", "student");
  const [asStudent, asLead] = [await tokenFor(site, "student"), await tokenFor(site, "lead")];
  const [readOnly, inOther] = [
    await tokenFor(site, "root", { readOnly: true }),
    await tokenFor(site, "root", { folder: "other" }),
  ];
  const add = { method: "add", members: emails("tech") };
  await expectNoChange(site, async () => {
    for (const [action, body] of [
      ["bulkUpdateGroup", { groupId: lab, ...add }],
      ["bulkUpdateGroup", { groupName: "New", createGroup: true, ...add }],
      ["createGroup", { name: "New" }],
      ["renameGroup", { id: lab, newName: "Mine" }],
      ["deleteGroup", { id: lab }],
      ["removeGroupMember", { groupId: lab, principalIds: [student] }],
      ["addAssignment", { principalId: student, roleClassName: role("ProjectAdmin") }],
    ])
      for (const token of [asStudent, readOnly])
        expect(await security("bio", action, body, token), action).toMatchObject(DENIED);
    for (const email of [mail("hidden"), mail("unheard")])
      expect(await security("bio", "createNewUser", { email }, asStudent)).toMatchObject(
        failure(403, "You do not have permissions to create new users."),
      );
    expect(await bulk("", { groupName: "Club", ...add }, asStudent)).toMatchObject(
      failure(403, "You do not have permission to modify site-wide groups."),
    );
    expect(await bulk("", { groupName: "New", createGroup: true }, inOther)).toMatchObject(
      failure(403, "You do not have permission to create site-wide groups."),
    );
    for (const token of [asLead, inOther])
      expect(await bulk("", { groupId: secret, ...add }, token)).toMatchObject(
        failure(400, `Invalid group id ${secret}`),
      );
    expect(await bulk("bio", { groupId: lab, method: "replace", members: emails("tech") })).toMatchObject(
      failure(400, expect.stringContaining("needs an active PI")),
    );
  });
  for (const route of ["bio/security-listProjectGroups", "bio/security-getGroupPerms", "user-getUsers"])
    expect(JSON.stringify((await labkey("GET", `/${route}.api`, undefined, asStudent)).body)).toMatch(
      /^(?!.*(Secret|hidden@)).*(Lab|lead@)/,
    );
  expect(await changesDuring(site, () => bulk("bio", { groupId: lab, ...add }, asLead))).toMatchObject([
    { email: mail("lead") },
  ]);
  expect((await bulk("", { groupName: "Own", createGroup: true, ...add }, asStudent)).body.members.added).toMatchObject(
    emails("tech"),
  );
});

test("10,000 members are one change, and so is replacing them", async () => {
  const crowd = (from) => Array.from({ length: 10_000 }, (_, index) => ({ email: mail(`crowd${from + index}`) }));
  const changes = await changesDuring(site, async () => {
    const send = async (method, from) =>
      (await bulk("other", { groupName: "Crowd", createGroup: true, method, members: crowd(from) })).body;
    expect((await send("add", 0)).newUsers).toHaveLength(10_000);
    const { added, removed } = (await send("replace", 4000)).members;
    expect([added.length, removed.length]).toEqual([4000, 4000]);
  });
  expect(changes).toHaveLength(2);
  expect(await members(site, "other:Crowd")).toHaveLength(10_000);
});
