import { beforeEach, expect, test } from "vitest";
import { as, asSysadmin, expectRefusal, permission, role } from "@/lib/testing/labkey";
import {
  add,
  editPerson,
  exported,
  folderId,
  given,
  grant,
  idOf,
  members,
  merge,
  must,
  record,
  root,
  withSite,
} from "@/lib/testing/site";

withSite();

let sys;
beforeEach(async () => {
  await given({
    "bio:all": ["ada", "bo", "cy", "di"],
    "bio:editors": ["@bio:inner"],
    "bio:inner": ["bo"],
    "bio:sub:own:team": [],
    "chem:lab": ["eve"],
  });
  await must(
    root,
    grant("bio:", "ada", "admin"),
    grant("bio:", "@bio:editors", "labkeyEditor"),
    grant("bio:", "cy", "labkeyReader"),
    grant("bio:sub:own:", "everyone", "labkeySubmitter"),
  );
  sys = await asSysadmin();
});

const names = ({ body }) => body.users.map(({ email }) => email.split("@")[0]);
const having = (...words) => `user-getUsers.api?${words.map((word) => `permissions=${permission(word)}`).join("&")}`;

test("getUsers keeps those with all the permissions in the container", async () => {
  expect(names(await sys(having("Admin")))).toEqual(["sys"]);
  expect(names(await sys(`bio/${having("Admin")}`))).toEqual(["ada"]);
  expect(names(await sys(`bio/${having("Read")}`))).toEqual(["ada", "bo", "cy"]);
  expect(names(await sys(`bio/sub/${having("Read", "Update")}`))).toEqual(["ada", "bo"]);
  expect(names(await sys(`bio/sub/own/${having("Read")}`))).toEqual(["ada"]);
  expect(names(await sys(`bio/sub/own/${having("Insert")}`))).toEqual(["ada", "bo", "cy", "di"]);
  expect(names(await sys(`bio/${having("Admin")}&groupId=-2`))).toEqual(["ada", "sys"]);
  await must(root, editPerson("cy", { active: false }));
  expect(names(await (await as("ada"))("bio/user-getUsers.api", { permissions: [permission("Read")] }))).toEqual([
    "ada",
    "bo",
  ]);
  expect(names(await sys("bio/user-getUsers.api?includeDeactivatedAccounts=False"))).toEqual(["ada", "bo", "di"]);

  await expectRefusal(() => sys(`bio/${having("Read", "Fly")}`), 400, "permissions");
  const bo = await as("bo");
  await expectRefusal(() => bo(`bio/${having("Admin")}`), 403);
});

test("getUserPerms gives roles by every route, with inheritance", async () => {
  const { body } = await sys("bio/security-getUserPerms.api?userEmail=BO@example.org&includeSubfolders=true");
  const editing = {
    roles: [role("Editor")],
    effectivePermissions: ["Read", "Insert", "Update", "Delete"].map(permission),
  };
  const nothing = { roles: [], effectivePermissions: [] };
  expect(body).toMatchObject({
    user: { userId: await idOf("bo"), displayName: "bo@example.org" },
    container: {
      path: "/bio",
      ...editing,
      groups: [
        { id: -2, ...nothing },
        { id: -3, ...nothing },
        { name: "all", ...nothing },
        { name: "editors", ...editing },
        { name: "inner", ...editing },
      ],
      children: [{ path: "/bio/sub", ...editing, children: [{ roles: [role("Submitter")], children: [] }] }],
    },
  });
  const roles = async (call, route) => (await call(route)).body.container.roles;
  expect(await roles(await as("bo"), "bio/security-getUserPerms.api")).toEqual([role("Editor")]);
  expect(await roles(sys, `bio/sub/own/security-getUserPerms.api?userId=${await idOf("ada")}`)).toEqual([
    role("ProjectAdmin"),
    role("Submitter"),
  ]);
  expect(await roles(sys, "chem/security-getUserPerms.api")).toEqual([role("SiteAdmin")]);
  expect(await roles(await as("sys", { folderId: await folderId("bio") }), "security-getUserPerms.api")).toEqual([]);
});

test("getUserPerms about another needs admin there, and does not tell who exists", async () => {
  const bo = await as("bo");
  for (const query of ["userEmail=cy@example.org", "userEmail=nobody@example.org", `userId=${await idOf("eve")}`])
    await expectRefusal(() => bo(`bio/security-getUserPerms.api?${query}`), 403);
  await expectRefusal(() => sys("bio/security-getUserPerms.api?userId=999999"), 400, "No user found");
});

test("a role given to a group does not show its members to a giver who can no longer read it", async () => {
  await must(root, grant("chem:lab", "ada", "read"));
  const ada = await as("ada");
  await ada("bio/security-addAssignment.api", { principalId: await idOf("chem:lab"), roleClassName: role("Author") });
  const roles = async () => (await ada("bio/security-getUserPerms.api?userEmail=eve@example.org")).body.container.roles;
  expect(await roles()).toEqual([role("Author")]);
  await must(root, { ...grant("chem:lab", "ada", "read"), type: "grant.take" });
  expect(await roles()).toEqual([]);
});

test("users are deactivated, activated and deleted, with an answer that is not JSON", async () => {
  const form = `userId=${await idOf("bo")}&userId=${await idOf("cy")}`;
  const states = async () => [(await record("bo"))?.active, (await record("cy"))?.active];
  for (const [action, state] of [
    ["deactivateUsers.view", false],
    ["activateUsers.api", true],
    ["deleteUsers.view", undefined],
  ]) {
    const { status, text } = await sys(`bio/user-${action}`, form);
    expect([status, await states()]).toEqual([200, [state, state]]);
    expect(() => JSON.parse(text)).toThrow();
  }
  const id = await idOf("di");
  expect((await sys("security-deleteUser.api", { id })).body).toEqual({ deleted: id });
  expect(await members("bio:all")).toEqual(["ada"]);
  await expectRefusal(() => sys("security-deleteUser.api", { id }), 400, `User id ${id} does not exist`);
});

test("oneself, an unknown id, a merged record or a lack of rights changes nobody", async () => {
  const [self, bo, cy, group] = await Promise.all(["sys", "bo", "cy", "bio:all"].map(idOf));
  const ada = await as("ada");
  await must(root, merge("di", "cy"));
  for (const action of ["deactivateUsers", "activateUsers", "deleteUsers"].map((name) => `user-${name}.api`)) {
    const message = `Invalid user id(s) provided: ${self}, 99999999999, ${group}.`;
    await expectRefusal(() => sys(action, { userId: [bo, self, 99999999999, group] }), 400, message);
    await expectRefusal(() => sys(action, {}), 400, "userId");
    await expectRefusal(() => sys(`${action}?userId=${bo}`), 405);
    for (const userId of [bo, 999999]) await expectRefusal(() => ada(action, { userId }), 403);
  }
  await expectRefusal(() => sys("user-deleteUsers.api", { userId: [bo, cy] }), 400, "merged");
  await expectRefusal(() => ada("security-deleteUser.api", { id: bo }), 403);
  await expectRefusal(() => sys("security-deleteUser.api", { id: self }), 403, "last root administrator");
});

test.each([
  ["addGroupMember", (userId) => ({ principalIds: [userId] })],
  ["bulkUpdateGroup", (userId) => ({ method: "add", members: [{ userId }] })],
  ["bulkUpdateGroup", () => ({ method: "replace", members: [{ email: "di@example.org" }] })],
])("%s starts a member who was to start later, keeping role and end", async (action, naming) => {
  await must(root, add("bio:inner", "di", { role: "manager", starts: "2090-01-01", ends: "2091-06-30" }));
  const groupId = await idOf("bio:inner");
  const { status, text } = await sys(`bio/security-${action}.api`, { groupId, ...naming(await idOf("di")) });
  expect([status, text]).toEqual([200, expect.stringMatching(/"added":\[[^\]]/)]);
  expect(names(await sys(`bio/user-getUsers.api?groupId=${groupId}`))).toContain("di");
  expect(await exported({ format: "csv" })).toMatch(/bio:inner,di@example.org,.*,manager,,2091-06-30/);
});
