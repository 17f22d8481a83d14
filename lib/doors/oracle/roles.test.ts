import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { beforeEach, expect, test } from "vitest";
import { writeBackup } from "@/db/backup/backup";
import { checkBackup, restoreBackup } from "@/db/backup/restore";
import { writeDb } from "@/db/connection";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { code, logins, named, oracleAs, unwritten } from "@/lib/testing/oracle";
import {
  accessOf,
  editPerson,
  emptySite,
  errorsOf,
  exported,
  folderId,
  given,
  grant,
  idOf,
  must,
  newPerson,
  record,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";

withSite();

const ADMIN = "Service Administrator";
const FOUR = [ADMIN, "Power User", "User", "Viewer"];
let oracle;

beforeEach(async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }), newPerson("bo"), newPerson("cy"), newPerson("di"));
  await given({ lab: ["ada:pi"] });
  oracle = await oracleAs("sys");
});

const assign = (rolename, ...names) => oracle("PUT /v2/role/assign/user", { rolename, users: logins(...names) });
const unassign = (rolename, ...names) => oracle("PUT /v2/role/unassign/user", { rolename, users: logins(...names) });
const report = async (query) => (await oracle(`GET /v2/report/roleassignmentreport/user?${query}`)).details;
const rolesOf = async (name) =>
  (await report(`userlogin=${name}@example.org`))[0].roles.map(({ rolename }) => rolename);
const groups = async (body, as = oracle) => (await as("POST /v1/groups/list", body)).details;
const nest = (groupname, children, as = oracle) =>
  as("POST /v2/groups/add", { groups: [{ groupname, members: { groups: named(...children) } }] });
const admitted = async (group) =>
  (await oracle(`GET /v2/report/usergroupreport?groupname=${encodeURIComponent(group)}`)).details.map(
    ({ email }) => email.split("@")[0],
  );
const lastChange = async () => (await listChanges(await accessOf(), HistoryQuery.parse({}))).rows[0];

test("roles are assigned, reported and unassigned", async () => {
  expect((await assign("viewer", "bo", "ghost", "cy")).details).toMatchObject({
    succeeded: 2,
    faileditems: [code(21230)],
  });
  await assign("Interactive User", "bo");
  expect(await report("userlogin=bo@example.org&rolename=Viewer")).toEqual([
    {
      ...logins("bo")[0],
      firstname: "",
      lastname: "",
      email: "bo@example.org",
      roles: [{ rolename: "Viewer", roletype: "Predefined", grantedthroughgroup: "" }],
    },
  ]);
  expect(await report("rolename=User")).toMatchObject(logins("ada", "di"));
  expect(
    (await oracle("POST /v1/users/list", { userattribute: "bo@", roles: true, epmgroups: true })).details,
  ).toMatchObject([{ roles: [{ rolename: "Power User" }, { rolename: "Viewer" }], epmgroups: [] }]);
  expect(await groups({ type: "PREDEFINED", groupname: "viewer", members: true, roles: true })).toMatchObject([
    { members: { users: logins("bo", "cy"), groups: [] }, roles: [{ rolename: "Viewer" }] },
  ]);
  expect([await admitted("Viewer"), await admitted(ADMIN)]).toEqual([["bo", "cy"], ["sys"]]);
  expect(await groups({})).toMatchObject(named("lab"));

  expect((await unassign("Viewer", "bo", "cy", "di", "ghost")).details).toMatchObject({
    succeeded: 3,
    faileditems: [code(21230)],
  });
  expect([await rolesOf("bo"), await rolesOf("cy")]).toEqual([["Power User"], ["User"]]);
  await must(root, editPerson("bo", { active: false }));
  expect(await rolesOf("bo")).toEqual([]);
});

test("reads, refusals and idle calls leave nothing behind", async () => {
  await unwritten(async () => {
    expect(await groups({ type: ["PREDEFINED"], members: true })).toMatchObject(
      FOUR.map((groupname) => ({ groupname, type: "PREDEFINED" })),
    );
    for (const answer of [
      await assign("Wizard", "bo"),
      await unassign("Wizard", "bo"),
      await oracle("GET /v2/report/roleassignmentreport/user?rolename=Wizard"),
    ])
      expect(answer).toMatchObject({
        status: 1,
        error: { ...code(21147), errormessage: expect.stringContaining("Wizard") },
      });
    expect((await assign("Viewer", "ghost")).details.failed).toBe(1);
    expect((await unassign("Viewer", "bo")).details.succeeded).toBe(1);
    expect((await unassign("User", "bo")).details.faileditems).toMatchObject([code(21147)]);
    expect((await nest("Half", ["User", "Missing"])).details.faileditems).toMatchObject([
      { erroritems: { groups: named("Missing") } },
    ]);
  });
});

test("Service Administrator is the sysadmin site role", async () => {
  const siteRoles = async () => Promise.all(["ada", "bo", "cy"].map(async (name) => (await record(name)).siteRole));
  await must(root, editPerson("cy", { siteRole: "admin" }));
  await assign(ADMIN, "ada", "bo");
  expect([await siteRoles(), await rolesOf("bo")]).toEqual([["sysadmin", "sysadmin", "admin"], [ADMIN]]);
  expect((await unassign(ADMIN, "ada", "bo", "cy", "sys")).details).toMatchObject({
    succeeded: 3,
    faileditems: [{ ...code(21147), errormessage: expect.stringContaining("last active") }],
  });
  expect(await siteRoles()).toEqual(["pi", "user", "admin"]);
  expect((await unwritten(() => nest("Admins", [ADMIN]))).details.faileditems).toMatchObject([
    { ...code(21231), erroritems: { groups: [{ groupname: ADMIN, errormessage: expect.stringContaining("nested") }] } },
  ]);
});

test("a nested predefined group admits those who are assigned its role, then or later", async () => {
  await assign("User", "bo");
  expect((await nest("GroupA", ["User", "Interactive User"])).details.succeeded).toBe(1);
  expect(await admitted("GroupA")).toEqual(["bo"]);
  await assign("Power User", "cy");
  await assign("Viewer", "di");
  expect((await unassign("User", "bo")).details.succeeded).toBe(1);
  expect(await admitted("GroupA")).toEqual(["cy"]);
  expect((await groups({ groupname: "GroupA", members: true }))[0].members.groups).toEqual(
    ["Power User", "User"].map((groupname) => ({ groupname, description: "", type: "PREDEFINED" })),
  );
});

test("a recorded role allows nothing, and nesting it takes the right to see its members", async () => {
  await assign("Power User", "bo", "cy");
  const bo = await oracleAs("bo");
  expect((await bo("POST /v1/users/list")).details).toMatchObject(logins("bo"));
  for (const role of ["Power User", "Viewer"])
    expect((await unwritten(() => nest("Mine", [role], bo))).details.faileditems).toMatchObject([
      { ...code(21231), erroritems: { groups: named(role) } },
    ]);
  await must(root, grant("Oracle EPM roles:", "bo", "read"));
  expect((await nest("Mine", ["Power User"], bo)).details.succeeded).toBe(1);
  expect(await admitted("Mine")).toEqual(["bo", "cy"]);
});

test("the group routes neither change a predefined group nor take its name", async () => {
  await assign("Viewer", "bo");
  const [[lab], predefined] = [await groups({}), await groups({ type: "PREDEFINED" })];
  const path = "Oracle EPM roles:Viewer";
  const identities = [...predefined.map(({ identity }) => identity), `native://nvid=${await idOf(path)}?GROUP`];
  const failures = async (call, body) => (await oracle(call, body)).details.faileditems;
  await unwritten(async () => {
    const names = [...FOUR, " interactive user"];
    expect(await failures("POST /v2/groups/add", { groups: named(...names) })).toMatchObject(
      names.map(() => code(21140)),
    );
    expect(await failures("PUT /v1/groups/update", { groups: [{ ...lab, groupname: "User" }] })).toMatchObject([
      code(21140),
    ]);
    expect(
      await failures("PUT /v1/groups/update", {
        groups: identities.map((identity) => ({ identity, members: { users: logins("cy") } })),
      }),
    ).toMatchObject(identities.map(() => code(21119)));
    for (const groupname of ["Viewer", "User", path]) {
      const errormessage = expect.stringContaining("predefined");
      for (const action of ["adduserstogroup", "removeusersfromgroup"])
        expect(await oracle(`PUT /v2/groups/${action}`, { groupname, users: logins("bo", "cy") })).toMatchObject({
          status: 1,
          error: { errormessage },
        });
      expect(await failures("POST /v2/groups/remove", { groups: named(groupname) })).toMatchObject([{ errormessage }]);
      expect(
        await failures("POST /v1/import/usergroupassignments", `User Login,Group\ncy@example.org,${groupname}`),
      ).toMatchObject([{ errormessage }]);
    }
  });
});

test("an ordinary group keeps a predefined name", async () => {
  await given({ Viewer: ["di"] });
  await assign("Viewer", "bo");
  await nest("Outer", ["Viewer"]);
  const [viewer] = await groups({ groupname: "Viewer" });
  await oracle("PUT /v1/groups/update", { groups: [{ ...viewer, members: { users: logins("cy") } }] });
  expect([await admitted("Outer"), await rolesOf("bo"), await rolesOf("di")]).toEqual([
    ["cy", "di"],
    ["Viewer"],
    ["User"],
  ]);
});

test("an assignment is one change in History, and its undo keeps what came later", async () => {
  await assign("Viewer", "bo", "cy");
  const first = await lastChange();
  expect(first).toMatchObject({ door: "oracle" });
  expect(JSON.stringify(first)).toContain("Viewer");
  await undoChange(root, first.id);
  expect([await rolesOf("bo"), await folderId("oracle epm roles")]).toEqual([["User"], undefined]);

  await assign("Viewer", "bo");
  const second = await lastChange();
  await nest("Outer", ["Viewer"]);
  await assign("Viewer", "cy");
  await undoChange(root, second.id);
  expect(await admitted("Outer")).toEqual(["cy"]);
  await unassign("Viewer", "cy");
  await undoChange(root, (await lastChange()).id);
  expect(await admitted("Outer")).toEqual(["cy"]);
});

test("roles and their nesting survive an export", async () => {
  await assign("Viewer", "bo");
  await nest("Outer", ["Viewer"]);
  const document = await exported();
  await emptySite();
  expect(errorsOf(await upload(document))).toEqual([]);
  oracle = await oracleAs("sys");
  await assign("Viewer", "cy");
  expect([await rolesOf("bo"), await admitted("Outer")]).toEqual([["Viewer"], ["bo", "cy"]]);
});

test("roles survive a backup, as the site's settings do", async ({ onTestFinished }) => {
  const folder = mkdtempSync(`${tmpdir()}/muster-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await assign("Viewer", "bo");
  await saveSettings(await accessOf("sys"), { rspaceKeepsRecent: true });
  await writeBackup(writeDb(), `${folder}/site.backup`);
  await emptySite();
  await restoreBackup(writeDb(), await checkBackup(`${folder}/site.backup`, "db/migrations"), "db/migrations");
  expect([await rolesOf("bo"), (await accessOf()).settings.rspaceKeepsRecent]).toEqual([["Viewer"], true]);
});
