import { beforeEach, expect, test } from "vitest";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { as, asSysadmin, expectRefusal, permission, role } from "@/lib/testing/labkey";
import { accessOf, everything, folderId, given, grant, idOf, must, root, withSite } from "@/lib/testing/site";

withSite();

let sys;
beforeEach(async () => {
  await given({ "bio:sub:deep:lab": ["ada"], "chem:lab": ["bo"] });
  sys = await asSysadmin();
});

const paths = ({ path, children }) => [path, ...children.flatMap(paths)];

test("getContainers gives one level unless asked, of what the caller may see", async () => {
  const tree = async (query, call = sys) => paths((await call(`project-getContainers.api?${query}`)).body);
  expect(await tree("")).toEqual(["/", "/bio", "/chem"]);
  expect(await tree("includeSubfolders=true&depth=0")).toEqual(["/"]);
  expect(await tree("includeSubfolders=1&depth=2")).toEqual(["/", "/bio", "/bio/sub", "/chem"]);
  expect(await tree("includeSubfolders=True", await as("ada"))).toEqual(["/", "/bio", "/bio/sub", "/bio/sub/deep"]);

  const { body } = await sys("bio/project-getContainers.view", { includeSubfolders: "0" });
  expect(body).toMatchObject({ name: "bio", title: "bio", type: "project", parentPath: "/" });
  expect(body.effectivePermissions).toContain(permission("Admin"));
  expect(body.children).toMatchObject([{ type: "folder", parentId: body.id, parentPath: "/bio", children: [] }]);
  const bare = await sys("chem/project-getContainers.api?includeStandardProperties=0&includeEffectivePermissions=0");
  expect(Object.keys(bare.body)).toEqual(["id", "name", "path", "children"]);
  const bo = await as("bo");
  expect((await bo("chem/project-getContainers.api")).body.effectivePermissions).toEqual([]);
  await expectRefusal(() => bo("bio/project-getContainers.api"), 404);
});

test("createContainer makes a project or a folder, once", async () => {
  const sent = { name: "Assays", title: "All assays", description: "Plates", isWorkbook: false, folderType: null };
  const { body } = await sys("bio/core-createContainer.api", sent);
  expect(body).toMatchObject({
    name: "Assays",
    title: "All assays",
    path: "/bio/Assays",
    type: "folder",
    children: [],
  });
  expect((await sys(`${body.id}/security-getSecurableResources.api`)).body.resources.description).toBe("Plates");
  await must(root, grant(":", "ada", "create"));
  expect((await (await as("ada"))("core-createContainer.api", { name: "Own" })).body).toMatchObject({
    type: "project",
    effectivePermissions: expect.arrayContaining([permission("Admin")]),
  });

  const create = (name) => () => sys("bio/core-createContainer.api", { name });
  await expectRefusal(create("assays"), 400, "A child container with the name 'assays' already exists");
  for (const name of [" ", "a/b", "..", "a:b"]) await expectRefusal(create(name), 400);
  const bo = await as("bo");
  await expectRefusal(() => bo("chem/core-createContainer.api", { name: "x" }), 403);
});

test("the groups without permissions, and the caller's permissions, are given as asked", async () => {
  await must(root, grant("chem:", "@chem:lab", "labkeyReader"));
  const { body } = await sys("chem/security-getGroupPerms.api?includeEmptyPermGroups=false");
  expect(body.container.groups).toMatchObject([{ name: "lab" }]);
  await given({ "chem:lab": ["@chem:middle"], "chem:middle": ["@chem:inner"], "chem:inner": [] });
  expect((await sys("chem/security-getGroupPerms.api?includeEmptyPermGroups=0")).body.container.groups).toMatchObject([
    { name: "inner", roles: [], effectivePermissions: [permission("Read")], groups: [{ name: "middle" }] },
    { name: "lab", roles: [role("Reader")], groups: [] },
    { name: "middle", groups: [{ name: "lab" }] },
  ]);
  const resources = await (await as("bo"))("chem/security-getSecurableResources.api?includeEffectivePermissions=true");
  expect(resources.body.resources.effectivePermissions).toEqual([permission("Read")]);
});

test("/home reads as an empty project, and reading does not create it", async () => {
  const before = await everything();
  const read = async (route) => (await sys(`Home/${route}`)).body;
  const home = await read("project-getContainers.api");
  expect(home).toMatchObject({ path: "/home", type: "project", parentPath: "/", children: [] });
  expect(await read("user-getUsers.api")).toEqual({ container: "/home", users: [] });
  expect(await read("security-listProjectGroups.api")).toEqual({ groups: [] });
  expect((await read(`security-getPolicy.api?resourceId=${home.id}`)).policy.assignments).toEqual([]);
  expect((await read("security-getGroupPerms.api?includeSubfolders=true")).container.groups).toHaveLength(4);
  expect((await read("security-getUserPerms.api")).container.roles).toEqual([role("SiteAdmin")]);
  expect((await sys("home/security-deletePolicy.api", { resourceId: home.id })).status).toBe(200);
  expect(await everything()).toEqual(before);

  await expectRefusal(() => sys("home/sub/user-getUsers.api"), 404);
  await expectRefusal(() => sys("home/security-createGroup.api", { name: "a/b" }), 400);
  await expectRefusal(() => sys("home/core-createContainer.api", { name: "a:b" }), 400);
  const ada = await as("ada");
  await expectRefusal(() => ada("home/security-createGroup.api", { name: "x" }), 403);
  await expectRefusal(() => ada("home/security-bulkUpdateGroup.api", { groupName: "x", createGroup: true }), 403);
});

const reader = role("Reader");

test.each([
  ["security-createGroup", () => ({ name: "Made" }), "security-listProjectGroups", "Made"],
  ["security-bulkUpdateGroup", () => ({ groupName: "Made", createGroup: true }), "security-listProjectGroups", "Made"],
  ["core-createContainer", () => ({ name: "Made" }), "project-getContainers", "/home/Made"],
  ["security-addAssignment", () => ({ email: "bo@example.org", roleClassName: reader }), "security-getPolicy", reader],
  [
    "security-savePolicy",
    (policy, userId) => ({ ...policy, assignments: [{ userId, role: reader }] }),
    "security-getPolicy",
    reader,
  ],
])("%s creates /home, in the same change", async (action, bodyOf, read, expected) => {
  const { id } = (await sys("home/project-getContainers.api")).body;
  const { policy } = (await sys(`home/security-getPolicy.api?resourceId=${id}`)).body;
  expect((await sys(`HOME/${action}.api`, bodyOf(policy, await idOf("bo")))).status).toBe(200);
  expect(await folderId("home")).toBeDefined();
  const { body } = await sys(`${id}/${read}.api?resourceId=${id}`);
  expect(JSON.stringify(body.policy ?? body)).toContain(expected);
  const [last] = (await listChanges(await accessOf(), HistoryQuery.parse({}))).rows;
  await undoChange(root, last.id);
  expect(await folderId("home")).toBeUndefined();
});

test("first writes that race share one /home", async () => {
  const answers = await Promise.all([
    ...["a", "b"].map((name) => sys("home/security-createGroup.api", { name })),
    sys("home/security-addAssignment.api", { email: "bo@example.org", roleClassName: reader }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
  expect((await sys("home/security-listProjectGroups.api")).body.groups).toHaveLength(2);
});
