import { client, ENT, expectError, expectStatus, GROUP, idsOf, message, op, refs, USER } from "./support/scim";
import { expect, test, withMuster } from "./support/site";

const site = withMuster();
const scim = client(site);

/** A value for every attribute that a schema says can be written. */
function filled(attributes, seed) {
  const one = ({ name, type, subAttributes }, parent) => {
    if (subAttributes) return filled(subAttributes, `${seed}-${name}`);
    if (type === "boolean") return true;
    return parent.endsWith("emails") && name === "value" ? `${parent}@example.org` : `${parent}-${name}`;
  };
  const writable = attributes.filter(({ mutability }) => mutability !== "readOnly");
  return Object.fromEntries(
    writable.map((each) => [each.name, each.multiValued ? [one(each, seed)] : one(each, seed)]),
  );
}

test("discovery describes the service, by GET only and without filters", async () => {
  expect(await scim.read("/ServiceProviderConfig")).toMatchObject({
    schemas: ["urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig"],
    patch: { supported: true },
    bulk: { supported: true, maxOperations: 1000, maxPayloadSize: 1048576 },
    filter: { supported: true, maxResults: 1000 },
    sort: { supported: true },
    etag: { supported: true },
    changePassword: { supported: false },
    authenticationSchemes: [{ type: "oauthbearertoken", primary: true }],
  });
  const types = await scim.read("/ResourceTypes", { count: 1, startIndex: 2 });
  expect(types.Resources).toMatchObject([
    { id: "User", endpoint: "/Users", schema: USER, schemaExtensions: [{ schema: ENT, required: false }] },
    { id: "Group", endpoint: "/Groups", schema: GROUP },
  ]);
  expect(await scim.read("/ResourceTypes/Group")).toEqual(types.Resources[1]);
  const { Resources } = await scim.read("/Schemas");
  expect(Resources.map(({ name }) => name)).toEqual(["User", "Group", "EnterpriseUser"]);
  expect(await scim.read(`/Schemas/${USER}`)).toMatchObject({ ...Resources[0], description: "User Account" });
  expect(Resources[0].attributes[0]).toEqual({
    name: "userName",
    type: "string",
    description: expect.any(String),
    multiValued: false,
    required: true,
    caseExact: false,
    mutability: "readWrite",
    returned: "default",
    uniqueness: "server",
  });
  for (const route of ["/ServiceProviderConfig", "/ResourceTypes", "/Schemas"]) {
    for (const method of ["POST", "PUT", "PATCH", "DELETE"]) await expectError(scim.send(method, route, {}), 405);
    await expectError(scim.send("GET", `${route}?filter=id pr`), 403);
    await expectError(scim.send("GET", `${route}/nothing`), 404);
  }
  for (const route of ["/Nothing", "/Users/a/b", "/constructor"]) await expectError(scim.send("GET", route), 404);
});

test("every published attribute can be created, replaced, found, removed and added again", async () => {
  const [core, enterprise] = await Promise.all([USER, ENT].map((urn) => scim.read(`/Schemas/${urn}`)));
  const whole = (seed) => ({
    ...filled(core.attributes, seed),
    externalId: seed,
    [ENT]: filled(enterprise.attributes, seed),
  });
  const { id, meta, ...created } = await scim.must(201, "POST", "/Users", whole("first"));
  expect(created).toEqual({ schemas: [USER, ENT], ...whole("first") });
  const path = `/Users/${id}`;
  expect(await scim.must(200, "PUT", path, whole("second"))).toMatchObject(whole("second"));

  const { userName, ...optional } = whole("third");
  for (const [name, value] of Object.entries(optional)) {
    expect((await expectStatus(scim.patch(path, op("replace", name, value)), 200))[name]).toEqual(value);
    if (name !== ENT) expect(idsOf(await scim.find("/Users", `id eq "${id}" and ${name} pr`))).toEqual([id]);
    await expectStatus(scim.patch(path, op("remove", name)), 200);
    expect((await scim.read(path))[name], name).toBeUndefined();
    await expectStatus(scim.patch(path, op("add", name, value)), 200);
  }
  expect(await scim.read(path)).toMatchObject(optional);
});

test("a user is created, replaced and deleted", async () => {
  const { status, headers, body } = await scim.send("POST", "/Users", { userName: "Ada", title: "Dr", shoeSize: 4 });
  const path = `/Users/${body.id}`;
  const { created, lastModified } = body.meta;
  expect([status, headers.get("location")]).toEqual([201, `${site.url}/scim/v2${path}`]);
  expect(body).toEqual({
    schemas: [USER],
    id: body.id,
    userName: "Ada",
    title: "Dr",
    active: true,
    meta: {
      resourceType: "User",
      created,
      lastModified,
      location: headers.get("location"),
      version: headers.get("etag"),
    },
  });
  await expectError(scim.send("POST", "/Users", { userName: "ADA" }), 409, "uniqueness");
  await expectError(scim.send("PUT", path, { userName: "root@example.org" }), 409, "uniqueness");
  await expectError(scim.patch(path, op("replace", "userName", "root@example.org")), 409, "uniqueness");

  await scim.patch(path, op("replace", "active", false));
  const replaced = await scim.must(200, "PUT", path, { userName: "Ada", nickName: "A" });
  expect([replaced.title, replaced.nickName, replaced.active]).toEqual([undefined, "A", false]);

  const group = await scim.group("Leavers", { members: refs(body) });
  await scim.must(204, "DELETE", path);
  for (const method of ["GET", "DELETE"]) await expectError(scim.send(method, path), 404);
  await expectError(scim.send("PUT", path, { userName: "Ada" }), 404);
  await expectError(scim.patch(path, op("add", "title", "x")), 404);
  expect([await scim.memberIds(group), await scim.find("/Users", 'userName eq "ada"')]).toEqual([[], []]);
  expect((await scim.user("ada")).id).not.toBe(body.id);
});

test("a bad body is a 400 that says why", async () => {
  for (const body of ["{", "[]", '"ada"', ""])
    await expectError(scim.send("POST", "/Users", body), 400, "invalidSyntax");
  const twice = [1, 2].map((n) => ({ value: `${n}@example.org`, primary: true }));
  const bad = {
    userName: [null, " ", 7, "a\0", "x".repeat(300)],
    active: ["maybe"],
    name: ["Ada"],
    title: ["\ud800", {}],
    emails: [twice, [7]],
  };
  for (const [name, values] of Object.entries(bad))
    for (const value of values)
      await expectError(scim.send("POST", "/Users", { userName: "bad", [name]: value }), 400, "invalidValue");
  await expectError(scim.send("POST", "/Users", { userName: "big", title: "x".repeat(1_100_000) }), 413);
});

test("emails keep their order, may be shared, and follow an edit made at another door", async () => {
  const emails = [
    { value: "bo@home.example.org", type: "home" },
    { value: "bo@example.org", type: "work", primary: true },
  ];
  const name = { givenName: "Bo", familyName: "Li", formatted: "Bo Li" };
  const bo = await scim.user("bo", { emails, name, displayName: "Bo Li" });
  expect(bo.emails).toEqual(emails);
  expect((await scim.user("bo-admin", { emails })).emails).toEqual(emails);
  await scim.user("one@example.org", { emails: [{ value: "one@example.org" }] });
  await expectError(
    scim.send("POST", "/Users", { userName: "twin", emails: [{ value: "one@example.org" }] }),
    409,
    "uniqueness",
  );

  const renamed = { Resources: [{ userName: "bo", emails: [emails[1]], name: { givenName: "Bo", familyName: "Wu" } }] };
  expect((await site.import(renamed)).status).toBe(200);
  expect(await scim.read(`/Users/${bo.id}`)).toMatchObject({
    displayName: "Bo Wu",
    name: { familyName: "Wu", formatted: "Bo Wu" },
    emails,
  });
});

test("PATCH follows the target's shape, in order and atomically", async () => {
  const work = { value: "1", type: "work", primary: true };
  const { id } = await scim.user("cy", { name: { givenName: "Cy", middleName: "M" }, phoneNumbers: [work] });
  const path = `/Users/${id}`;
  const after = (...operations) => expectStatus(scim.patch(path, ...operations), 200);
  const phones = async (...operations) => (await after(...operations)).phoneNumbers;

  expect((await after(op("replace", "name", { familyName: "Ng", middleName: null }))).name).toEqual({
    givenName: "Cy",
    familyName: "Ng",
  });
  expect(
    (await after(op("add", ENT, { schemas: [ENT], division: "A" }), op("replace", ENT, { department: "B" })))[ENT],
  ).toEqual({ division: "A", department: "B" });
  expect(await phones(op("add", "phoneNumbers", [work, { value: "2", type: "fax", primary: true }]))).toEqual([
    { ...work, primary: false },
    { value: "2", type: "fax", primary: true },
  ]);
  expect((await phones(op("add", 'phoneNumbers[type eq "FAX"]', { display: "Old" })))[1]).toMatchObject({
    value: "2",
    display: "Old",
  });
  expect((await phones(op("replace", 'phoneNumbers[value gt "1"]', { value: "3" })))[1]).toEqual({ value: "3" });
  expect(
    await phones(op("remove", "phoneNumbers[not (type pr)]"), op("remove", 'phoneNumbers[value sw "1"].primary')),
  ).toEqual([{ value: "1", type: "work" }]);

  const before = await scim.read(path);
  const harmless = [
    op("remove", 'ims[type eq "x"]'),
    op("add", "shoeSize", 4),
    op("add", "schemas", [ENT]),
    op("replace", "groups", []),
    op("replace", "id", id),
    op("replace", "userName", "cy"),
  ];
  expect(await after(...harmless)).toEqual(before);
  for (const [scimType, ...operations] of [
    ["noTarget", { op: "remove" }, op("replace", 'ims[value co "x"].type', "y")],
    [
      "mutability",
      op("remove", "userName"),
      op("replace", "userName", null),
      op("replace", "id", "x"),
      op("add", "groups", [{ value: "g" }]),
      op("remove", "meta.created"),
      op("add", "manager.displayName", "X"),
    ],
    ["invalidPath", op("add", "emails[type eq", "x"), op("add", "name..x", "x"), op("add", 'title[x eq "y"]', "x")],
    ["invalidSyntax", op("move", "title", "x"), null],
    ["invalidValue", op("add", "title"), op("add", undefined, "x"), op("replace", "active", 3)],
  ])
    for (const operation of operations)
      await expectError(scim.patch(path, op("add", "title", "Lost"), operation), 400, scimType);
  await expectError(scim.patch(path), 400, "invalidSyntax");
  expect(await scim.read(path)).toEqual(before);
});

test("versions guard writes, and racing edits of one user are all kept", async () => {
  const { id, meta } = await scim.user("di");
  const path = `/Users/${id}`;
  expect(await scim.send("GET", path, undefined, { "if-none-match": meta.version })).toMatchObject({
    status: 304,
    body: undefined,
  });
  const put = (title, tag) => scim.send("PUT", path, { userName: "di", title }, { "if-match": tag });
  const raced = await Promise.all(["a", "b", "c"].map((title) => put(title, `"0", ${meta.version.slice(2)}`)));
  expect(raced.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
  await scim.must(200, "GET", path, undefined, { "if-none-match": meta.version });
  await expectError(scim.send("DELETE", path, undefined, { "if-match": meta.version }), 412);
  await expectError(
    scim.send("PATCH", path, { Operations: [op("add", "title", "x")] }, { "if-match": meta.version }),
    412,
  );
  await expectStatus(put("d", "*"), 200);

  await Promise.all([..."123456"].map((value) => scim.patch(path, op("add", "roles", [{ value }]))));
  expect((await scim.read(path)).roles).toHaveLength(6);
});

test("lists are paged, sorted and projected, by GET and by .search", async () => {
  const users = [];
  for (const [name, title] of [["p-b", "b"], ["p-none"], ["p-a", "A"], ["p-c", "C"]])
    users.push(
      await scim.user(name, {
        title,
        ims: title && [{ value: "z" }, { value: title, primary: true }],
        name: { givenName: "P", familyName: name },
        [ENT]: { division: "D" },
      }),
    );
  const filter = 'userName sw "p-"';
  const names = async (query) => (await scim.find("/Users", filter, query)).map(({ userName }) => userName.slice(2));
  expect(await names({ startIndex: -3 })).toEqual(["b", "none", "a", "c"]);
  expect(await names({ SORTBY: "title" })).toEqual(["a", "b", "c", "none"]);
  expect(await names({ sortBy: "ims", sortOrder: "descending", count: 3 })).toEqual(["none", "c", "b"]);
  expect(await scim.read("/Users", { filter, startIndex: 2, count: 2 })).toEqual({
    schemas: [message("ListResponse")],
    totalResults: 4,
    startIndex: 2,
    itemsPerPage: 2,
    Resources: users.slice(1, 3),
  });
  for (const query of [{ count: 0 }, { count: -1 }, { startIndex: "99999999999999999999" }])
    expect(await scim.read("/Users", { filter, ...query })).toMatchObject({
      totalResults: 4,
      itemsPerPage: 0,
      Resources: [],
    });
  for (const query of ["count=x", "startIndex=1.5", "sortBy=shoeSize", "sortOrder=up"])
    await expectError(scim.send("GET", `/Users?${query}`), 400, "invalidValue");

  const { id } = users[0];
  const path = `/Users/${id}`;
  expect(await scim.read(path, { attributes: "NAME.givenName,ims.value,nothing", excludedAttributes: "name" })).toEqual(
    { schemas: [USER], id, name: { givenName: "P" }, ims: [{ value: "z" }, { value: "b" }] },
  );
  expect(await scim.read(path, { attributes: ENT })).toEqual({ schemas: [USER, ENT], id, [ENT]: { division: "D" } });
  expect(await scim.read(path, { excludedAttributes: `id,schemas,meta,ims,name.givenName,${ENT}:division` })).toEqual({
    schemas: [USER],
    id,
    userName: "p-b",
    title: "b",
    active: true,
    name: { familyName: "p-b" },
  });
  expect(Object.keys(await scim.must(201, "POST", "/Users?attributes=userName", { userName: "q" }))).toEqual([
    "schemas",
    "id",
    "userName",
  ]);

  const group = await scim.group("p-group");
  const search = async (route, request) =>
    scim.must(200, "POST", route, { schemas: [message("SearchRequest")], ...request });
  expect((await search("/Users/.search", { filter, count: 1, attributes: ["title"] })).Resources).toEqual([
    { schemas: [USER], id, title: "b" },
  ]);
  expect((await search("/Groups/.search", { filter: 'displayName sw "p-"' })).Resources).toEqual([group]);
  const both = await search("/.search", {
    filter: `${filter} or (displayName sw "p-" and not (userName pr))`,
    startIndex: 4,
  });
  expect([both.totalResults, idsOf(both.Resources)]).toEqual([5, [users[3].id, group.id]]);
});

test("filters compare by each attribute's kind, and refuse what they cannot read", async () => {
  const emails = [
    { value: "f@example.org", type: "work" },
    { value: "g@example.net", type: "home" },
  ];
  const { id } = await scim.user("f_100%", { externalId: "Ab", title: 'Say "é"', emails });
  const finds = async (filter) => (await scim.find("/Users", `id eq "${id}" AND (${filter})`)).length === 1;
  for (const filter of [
    'USERNAME Eq "F_100%"',
    `${USER}:userName ew "0%"`,
    'title eq "say \\"\\u00c9\\""',
    'nickName ne "x"',
    "nickName eq null",
    'not (nickName co "x")',
    'emails co ".net"',
    'emails.type eq "work" and emails.value co ".net"',
    "active eq true or active eq false and title eq x",
  ])
    expect(await finds(filter), filter).toBe(true);
  for (const filter of [
    'externalId eq "ab"',
    'userName co "f%"',
    'userName sw "__"',
    'nickName lt "z"',
    'emails[type eq "work" and value co ".net"]',
    'title eq "\\u0000"',
  ])
    expect(await finds(filter), filter).toBe(false);
  const deep = `${"(".repeat(33)}title pr${")".repeat(33)}`;
  for (const filter of [
    "title",
    'title is "x"',
    "title pr pr",
    "shoeSize pr",
    'password eq "x"',
    "active gt true",
    'x509Certificates gt "a"',
    'meta.created gt "soon"',
    "emails[emails[type pr]]",
    deep,
    `title eq ${"x".repeat(8200)}`,
  ])
    await expectError(scim.send("POST", "/Users/.search", { filter }), 400, "invalidFilter");
  const costly = Array(26).fill("groups pr").join(" or ");
  await expectError(scim.send("POST", "/Users/.search", { filter: costly }), 400, "invalidValue");
});

test("Me is the token's owner", async () => {
  const { headers, body } = await scim.send("GET", "/Me");
  expect([body.userName, headers.get("location")]).toEqual([
    "root@example.org",
    `${site.url}/scim/v2/Users/${body.id}`,
  ]);
  expect((await scim.patch("/Me", op("add", "title", "Keeper"))).body.title).toBe("Keeper");
  expect(await expectError(scim.send("DELETE", "/Me"), 400, "invalidValue")).toContain("last active");
});
