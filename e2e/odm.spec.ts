import { client, expectError, expectStatus, GROUP, idsOf, lastChange, op, refs, tokenFor, USER } from "./support/scim";
import { expect, given, members, test, withMuster } from "./support/site";

const BASE = "/api/v1/scim";
const site = withMuster();
const odm = client(site, BASE);
const as = async (name, limits = {}) =>
  client(site, BASE, { token: null, headers: { "Genestack-API-Token": await tokenFor(site, name, limits) } });

const account = (name, more = {}) => ({
  active: true,
  displayName: `${name} Test`,
  emails: [{ type: "work", value: `${name}@example.org`, primary: true }],
  ...more,
});
const newUser = (name, more = {}) => odm.must(201, "POST", "/Users", account(name, more));
const seconds = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);

test("only the documented routes answer, and a stranger gets ODM's own error", async () => {
  for (const headers of [{}, { "Genestack-API-Token": "wrong" }, { authorization: "bearer wrong" }]) {
    const { status, body } = await client(site, BASE, { token: null, headers }).send("GET", "/Groups");
    expect([status, body]).toEqual([401, { error: { message: expect.any(String) } }]);
  }
  for (const path of ["/Groups/GSG000001", "/Users/1"]) await expectError(odm.send("PUT", path, {}), 405);
  for (const path of ["/Schemas", "/Me", "/Bulk", "/Users/.search", ""])
    await expectError(odm.send("POST", path, {}), 404);
  for (const [method, body] of [["GET"], ["DELETE"], ["PATCH", { Operations: [op("add", "externalId", "x")] }]]) {
    for (const path of ["/Groups/12", "/Users/ada"])
      await expectError(odm.send(method, path, body), 400, "invalidValue");
    for (const path of ["/Groups/GSG999999", "/Groups/GSG000001", "/Users/99999999999999999999"])
      await expectError(odm.send(method, path, body), 404);
  }
});

test("anyone creates a group, under any name, and joins it as its admin", async () => {
  const ada = await newUser("ada");
  const asAda = await as("ada");
  const group = await asAda.group("Curators", { id: "GSG000777", externalId: "c1", members: [], colour: "red" });
  expect(group).toEqual({
    schemas: [GROUP],
    id: expect.stringMatching(/^GSG\d{6}$/),
    externalId: "c1",
    displayName: "Curators",
    members: [{ value: ada.id, display: "ada Test", $ref: `/Users/${ada.id}` }],
    meta: { resourceType: "Group", created: seconds, lastModified: seconds },
  });
  expect(await members(site, "Curators")).toEqual(["ada:manager"]);
  expect((await lastChange(site)).door).toBe("odm");
  const namesake = await asAda.group("Curators");
  expect([namesake.id === group.id, namesake.members]).toEqual([false, group.members]);
  await expectError(asAda.send("POST", "/Groups", { displayName: "Other", externalId: "c1" }), 409, "uniqueness");
  for (const body of [{ displayName: "Full", members: refs(ada) }, {}])
    await expectError(asAda.send("POST", "/Groups", body), 400, "invalidValue");
  await expectError((await as("ada", { readOnly: true })).send("POST", "/Groups", { displayName: "No" }), 403);
});

test("a list holds the caller's own groups, filtered only by an exact name", async () => {
  await newUser("bo");
  await given(site, { others: ["someone"] });
  const bo = await as("bo");
  expect(await bo.read("/Groups")).toMatchObject({ totalResults: 0, Resources: [] });
  const groups = [await bo.group("Zoo"), await bo.group("zoo"), await bo.group("Art")];
  const ignored = { Filter: "nonsense", sortBy: "displayName", attributes: "id", excludedAttributes: "displayName" };
  expect(await bo.read("/Groups", ignored)).toMatchObject({
    totalResults: 3,
    startIndex: 1,
    itemsPerPage: 100,
    Resources: groups,
  });
  expect(await bo.read("/Groups", { startIndex: 3, count: 2 })).toMatchObject({
    totalResults: 3,
    itemsPerPage: 2,
    Resources: [groups[2]],
  });
  expect(await odm.find("/Groups", 'DISPLAYNAME EQ "zoo"')).toEqual([groups[1]]);
  for (const filter of ['displayName co "z"', 'externalId eq "x"', 'displayName eq "a" and displayName eq "a"', "("])
    await expectError(bo.send("GET", `/Groups?filter=${filter}`), 400, "invalidFilter");
  const { members: _members, ...bare } = groups[2];
  expect(await bo.find("/Groups", 'displayName eq "Art"', { excludedAttributes: "members" })).toEqual([bare]);
  expect(await bo.read(`/Groups/${bare.id}`, { excludedAttributes: "meta,members" })).toEqual(bare);
});

test("a group is edited and deleted by its admin or by whoever manages all groups", async () => {
  const [cy, di, ed] = [await newUser("cy"), await newUser("di"), await newUser("ed")];
  const [admin, member, outsider] = [await as("cy"), await as("di"), await as("ed")];
  const group = await admin.group("Team");
  const path = `/Groups/${group.id}`;
  const edit = [
    op("add", "members", refs(di)),
    op("replace", "displayName", "Crew"),
    op("add", "externalId", "t"),
    op("add", "colour", "red"),
  ];
  const patched = await admin.send("PATCH", path, { Operations: edit }, { "if-match": 'W/"0"' });
  expect([patched.status, patched.body, patched.headers.get("etag")]).toEqual([204, undefined, null]);
  expect(await members(site, "Crew")).toEqual(["cy:manager", "di"]);
  const { members: _members, ...bare } = await member.read(path);
  expect(bare).toMatchObject({ displayName: "Crew", externalId: "t" });
  expect(await expectStatus(admin.patch(path, op("add", "colour", "red")), 200)).toEqual(bare);

  await expectError(outsider.send("GET", path), 404);
  for (const caller of [member, outsider]) {
    for (const operation of [op("add", "members", refs(ed)), op("add", "colour", "red")])
      await expectError(caller.patch(path, operation), 403);
    await expectError(caller.send("DELETE", path), 403);
  }
  await expectError(
    admin.patch(path, op("add", "members", refs(ed)), op("replace", "id", "GSG000001")),
    400,
    "mutability",
  );
  await expectError(
    admin.patch(path, op("remove", "externalId"), op("add", "members", [{ value: "9999" }])),
    400,
    "invalidValue",
  );
  expect(await odm.read(path)).toMatchObject({ ...bare, members: refs(cy, di) });

  await expectStatus(
    odm.patch(path, op("add", "members", [{ value: Number(ed.id) }]), op("remove", "members", refs(di))),
    204,
  );
  expect(await odm.memberIds(group)).toEqual([cy.id, ed.id]);
  await admin.must(204, "DELETE", path);
  await expectError(odm.send("GET", path), 404);
  expect((await odm.read(`/Users/${ed.id}`)).active).toBe(true);
  await odm.must(204, "DELETE", `/Groups/${(await admin.group("Short-lived")).id}`);
});

test("users are upserted by email, deactivated by DELETE, and managed only by a sysadmin", async () => {
  const flo = await newUser("flo", { name: { familyName: "Ignored" } });
  const path = `/Users/${flo.id}`;
  expect(flo).toEqual({
    schemas: [USER],
    id: expect.stringMatching(/^\d+$/),
    userName: "flo@example.org",
    ...account("flo"),
    meta: { resourceType: "User", created: seconds, lastModified: seconds },
  });
  const two = [{ value: "a@example.org" }, { value: "b@example.org" }];
  for (const fault of [
    { active: null },
    { displayName: null },
    { emails: [] },
    { emails: two },
    { emails: [{ value: "no" }] },
  ])
    await expectError(odm.send("POST", "/Users", account("bad", fault)), 400, "invalidValue");

  const edit = [
    op("Replace", "userName", "flo"),
    op("add", "externalId", "F"),
    op("add", "name.familyName", "X"),
    op("replace", 'emails[type eq "work"].value', "flo@example.org"),
  ];
  expect(await expectStatus(odm.patch(path, ...edit), 200)).toEqual({
    ...flo,
    userName: "flo",
    externalId: "F",
    meta: expect.anything(),
  });
  for (const operation of [op("replace", "id", "1"), op("replace", 'emails[type eq "work"].value', "x@example.org")])
    await expectError(odm.patch(path, operation), 400, "mutability");
  await expectError(odm.send("POST", "/Users", account("gus", { userName: "flo" })), 409, "uniqueness");
  const filter = 'emails[type eq "work" and value eq "flo@example.org"] and userName eq "flo"';
  expect(idsOf(await odm.find("/Users", filter))).toEqual([flo.id]);
  for (const other of ['userName sw "f"', "userName eq a or userName eq b"])
    await expectError(odm.send("GET", `/Users?filter=${other}`), 400, "invalidFilter");

  const asFlo = await as("flo");
  for (const request of [
    ["GET", "/Users"],
    ["GET", path],
    ["POST", "/Users", account("x")],
    ["DELETE", path],
    ["PATCH", path, { Operations: [op("add", "displayName", "F")] }],
  ])
    await expectError(asFlo.send(...request), 403);

  await odm.must(204, "DELETE", path);
  await expectError(odm.send("GET", path), 404);
  expect([await odm.find("/Users", filter), (await asFlo.send("GET", "/Groups")).status]).toEqual([[], 401]);
  expect((await odm.patch(path, op("replace", "displayName", "Away"))).body).toMatchObject({
    displayName: "Away",
    active: false,
  });
  expect(await newUser("FLO", { displayName: "Back" })).toMatchObject({
    id: flo.id,
    userName: "flo",
    displayName: "Back",
    active: true,
  });
});
