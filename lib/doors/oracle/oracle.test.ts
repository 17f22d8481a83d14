import { beforeEach, expect, test } from "vitest";
import { expectManualToList } from "@/lib/testing/manual";
import { code, logins, oracleAs, unwritten } from "@/lib/testing/oracle";
import { add, editPerson, exported, given, members, must, newPerson, record, root, withSite } from "@/lib/testing/site";
import { CALLS } from "./calls";

withSite();

let oracle;

beforeEach(async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  await given({ lab: ["ada:pi", "bo"], team: [] });
  oracle = await oracleAs("sys");
});

const refusal = (parameter) => ({
  http: 400,
  status: 1,
  details: null,
  error: { errormessage: expect.stringContaining(parameter) },
});

test("the manual lists the calls", () => expectManualToList("docs/oracle-epm.md", CALLS));

test.each(CALLS.flatMap(({ name, refused = {} }) => Object.keys(refused).map((parameter) => [name, parameter])))(
  "%s refuses %s by name",
  async (name, parameter) => {
    const [list, key] = parameter.split(".");
    const good = { userlogin: "bo@example.org", firstname: "Changed" };
    const body = { [list]: [good, { ...good, [key]: key.endsWith("password") ? "true" : [{ groupname: "team" }] }] };
    expect(await unwritten(() => oracle(name, body))).toMatchObject(refusal(parameter));
  },
);

test("a list of an unknown type of group is refused", async () => {
  expect(await oracle("POST /v1/groups/list", { type: "EPM,LDAP" })).toMatchObject(refusal("type"));
});

test.each([
  ["PUT /v2/groups/adduserstogroup", () => ({ groupname: "team", users: logins("bo") })],
  ["POST /v1/import/usergroupassignments", () => "User Login,Group\nbo@example.org,team"],
  ["PUT /v1/groups/update", ({ identity }) => ({ groups: [{ identity, members: { users: logins("bo") } }] })],
])("%s starts a future member now, keeping role and end", async (call, body) => {
  await must(root, add("team", "bo", { role: "manager", starts: "2040-01-01", ends: "2041-06-30" }));
  const [team] = (await oracle("POST /v1/groups/list", { groupname: "team" })).details;
  expect((await oracle(call, body(team))).details.succeeded).toBe(1);
  expect(await members("team")).toEqual(["bo:manager"]);
  expect(await exported({ format: "csv", group: "team" })).toMatch(/,manager,[^,]*,2041-06-30/);
  expect((await oracle("GET /v2/report/usergroupreport?groupname=team")).details).toMatchObject(logins("bo"));
});

test("resetpassword is refused on a site that sends no mail", async () => {
  const users = (resetpassword) => [
    { userlogin: "cy", email: "cy@example.org" },
    { userlogin: "di", email: "di@example.org", resetpassword },
  ];
  for (const yes of [true, "True"])
    expect(await unwritten(() => oracle("POST /v2/users/add", { users: users(yes) }))).toMatchObject(
      refusal("resetpassword"),
    );
  expect((await oracle("POST /v2/users/add", { users: users(false) })).details.succeeded).toBe(2);
});

test("a login that the caller may not give fails its item", async () => {
  const pi = await oracleAs("ada");
  const users = [{ userlogin: "cy", email: "cy@example.org" }];
  expect((await unwritten(() => pi("POST /v2/users/add", { users }))).details.faileditems).toMatchObject([code(21150)]);
  await pi("POST /v2/users/add", { users: [{ userlogin: "CY@example.org", email: "cy@example.org" }] });
  expect(await record("cy")).toBeDefined();
});

test("users/update sets what is given, item by item, and creates nobody", async () => {
  await must(root, editPerson("bo", { username: "bli", firstName: "Bo", lastName: "Li" }));
  const { details } = await oracle("PUT /v2/users/update", {
    users: [
      { userlogin: "BLI", lastname: "Lind", email: "lind@example.org", resetpassword: false, nickname: "B" },
      { userlogin: "ghost", email: "ghost@example.org" },
      { userlogin: "bli", firstname: "Taken", email: "ada@example.org" },
      { userlogin: "bli", email: "no address" },
      { userlogin: "bli", email: " " },
    ],
  });
  expect(details).toMatchObject({ processed: 5, succeeded: 1, faileditems: [21230, 21147, 21147, 21147].map(code) });
  expect(await record("bli")).toMatchObject({ firstName: "Bo", lastName: "Lind", email: "lind@example.org" });
  expect(await record("ghost")).toBeUndefined();
  expect((await oracle("POST /v1/users/list", logins("bo")[0])).details).toMatchObject([{ userlogin: "bli" }]);
  expect(await oracle("PUT /v2/users/update", { users: [{}] })).toMatchObject({
    http: 200,
    status: 1,
    error: code(21147),
  });
});

test("the caller is not removed by a former address", async () => {
  await must(root, newPerson("sys2", { siteRole: "sysadmin" }), editPerson("sys", { email: "now@example.org" }));
  const { details } = await unwritten(() => oracle("POST /v2/users/remove", { users: logins("sys") }));
  expect(details.faileditems[0].errormessage).toContain("yourself");
});

test.each([
  ["PUT /v2/users/update", { users: [{ userlogin: "ada@example.org", firstname: "Own" }] }],
  ["PUT /v2/role/assign/user", { rolename: "Viewer", users: logins("ada") }],
  ["PUT /v2/role/unassign/user", { rolename: "Viewer", users: logins("ada") }],
  ["GET /v2/report/roleassignmentreport/user", undefined],
])("%s needs a sysadmin", async (call, body) => {
  await must(root, editPerson("ada", { siteRole: "admin" }));
  const admin = await oracleAs("ada");
  expect(await unwritten(() => admin(call, body))).toMatchObject({ http: 403, status: 1, error: code(21147) });
});
