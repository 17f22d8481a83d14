import {
  client,
  expectError,
  expectStatus,
  GROUP,
  idsOf,
  inDatabase,
  lastChange,
  message,
  op,
  refs,
  tokenFor,
} from "./support/scim";
import { expect, given, members, test, withMuster } from "./support/site";

const site = withMuster();
const scim = client(site);
const as = async (name, limits = {}) => client(site, "/scim/v2", { token: await tokenFor(site, name, limits) });
const userNamed = async (name) => (await scim.find("/Users", `userName eq "${name}@example.org"`))[0];
const groupNamed = async (name) => (await scim.find("/Groups", `displayName eq "${name}"`))[0];

test("a group is created, nested, renamed, replaced and deleted", async () => {
  const ada = await scim.user("ada", { displayName: "Ada Obi" });
  const inner = await scim.group("Optics: 2031", { externalId: "x", members: refs(ada) });
  expect(inner).toMatchObject({
    schemas: [GROUP],
    displayName: "Optics: 2031",
    members: [{ value: ada.id, display: "Ada Obi", type: "User", $ref: ada.meta.location }],
  });
  const outer = await scim.group("Physics", { externalId: "x", members: refs(inner) });
  expect(outer.members).toEqual([
    { value: inner.id, display: "Optics: 2031", type: "Group", $ref: inner.meta.location },
  ]);
  expect((await scim.read(`/Users/${ada.id}`)).groups).toMatchObject([
    { value: inner.id, type: "direct", $ref: inner.meta.location },
    { value: outer.id, type: "indirect", display: "Physics" },
  ]);
  expect(idsOf(await scim.find("/Users", 'groups[display eq "physics" and type eq "indirect"]'))).toEqual([ada.id]);

  const path = `/Groups/${inner.id}`;
  expect(await expectError(scim.patch(path, op("add", "members", refs(outer))), 400, "invalidValue")).toContain("loop");
  await expectError(scim.send("POST", "/Groups", { displayName: "PHYSICS" }), 409, "uniqueness");
  await expectError(scim.patch(path, op("replace", "displayName", "physics")), 409, "uniqueness");
  await expectError(scim.send("POST", "/Groups", {}), 400, "invalidValue");
  await expectError(scim.patch(path, op("remove", "displayName")), 400, "mutability");
  expect(
    await expectError(
      scim.send("POST", "/Groups", { displayName: "No", members: [{ value: "u404" }] }),
      400,
      "invalidValue",
    ),
  ).toContain("u404");

  const renamed = await scim.must(200, "PUT", path, { displayName: "Lasers" });
  expect([renamed.displayName, renamed.externalId, renamed.members.length]).toEqual(["Lasers", undefined, 1]);
  expect((await scim.group("Optics: 2031")).members).toEqual([]);
  expect((await scim.must(200, "PUT", path, { displayName: "Lasers", members: [] })).members).toEqual([]);
  await scim.must(204, "DELETE", path);
  await expectError(scim.send("DELETE", path), 404);
  expect(await scim.memberIds(outer)).toEqual([]);

  const racing = await Promise.all([1, 2, 3, 4].map(() => scim.send("POST", "/Groups", { displayName: "Raced" })));
  expect(racing.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
});

test("operations on members run in order, all or none, and move the version only when they change something", async () => {
  const [a, b, c] = [await scim.user("m-a"), await scim.user("m-b"), await scim.user("m-c", { active: false })];
  const group = await scim.group("Ordered", { members: refs(a) });
  const path = `/Groups/${group.id}`;
  const after = async (...operations) => {
    await expectStatus(scim.patch(path, ...operations), 204);
    return scim.memberIds(group);
  };
  const idle = await scim.patch(
    path,
    op("add", "members", refs(a)),
    op("remove", "members", [...refs(b), { value: "gone" }]),
  );
  expect([idle.status, idle.headers.get("etag")]).toEqual([204, group.meta.version]);
  const moved = await scim.patch(path, op("add", "members", refs(c)));
  expect(moved.headers.get("etag")).not.toBe(group.meta.version);
  expect((await scim.read(path)).meta.version).toBe(moved.headers.get("etag"));
  await expectError(scim.send("DELETE", path, undefined, { "if-match": group.meta.version }), 412);

  expect(
    await after(op("add", "members", refs(b)), op("remove", 'members[display ew "-B" or display eq "m-c"]')),
  ).toEqual([a.id]);
  expect(
    await after(op("remove", "members"), op("add", "members", refs(b, c)), op("remove", "members", refs(c))),
  ).toEqual([b.id]);
  expect(
    await after(op("replace", `members[value eq "${b.id}"]`, refs(a)), op("replace", "members.type", "User")),
  ).toEqual([a.id]);
  for (const [scimType, operation] of [
    ["invalidValue", op("add", "members", [{ value: "nobody" }])],
    ["invalidValue", op("add", "members", [{ display: "m-a" }])],
    ["mutability", op("replace", `members[value eq "${a.id}"].display`, "Other")],
    ["noTarget", op("add", `members[value eq "${c.id}"]`, refs(c))],
  ])
    await expectError(
      scim.patch(path, op("replace", "displayName", "Lost"), op("add", "members", refs(b)), operation),
      400,
      scimType,
    );
  expect(await scim.read(path)).toMatchObject({ displayName: "Ordered", members: refs(a) });

  const projected = await expectStatus(
    scim.patch(`${path}?attributes=members.value`, op("add", "members", refs(b))),
    200,
  );
  expect(projected).toEqual({ schemas: [GROUP], id: group.id, members: refs(a, b) });
  expect(
    await expectStatus(scim.patch(`${path}?excludedAttributes=members`, op("replace", "members", null)), 200),
  ).not.toHaveProperty("members");
  expect(await scim.memberIds(group)).toEqual([]);
});

test("a replace keeps the roles and dates of those who stay, shows in History, and can be undone", async () => {
  await given(site, { "bio:lab": ["pia:pi", "max:manager:2090-01-01", "sam", "old::2001-01-01"], elsewhere: ["new"] });
  const [pia, max, joiner] = await Promise.all(["pia", "max", "new"].map(userNamed));
  const lab = await groupNamed("bio:lab");
  const path = `/Groups/${lab.id}`;
  expect(lab.members).toHaveLength(3);
  const before = await site.export("group=bio:lab");

  await expectStatus(scim.patch(path, op("replace", "members", refs(pia, max, joiner))), 204);
  expect(await site.export("group=bio:lab")).toMatch(/max@.*manager,,2090-01-01/);
  expect((await members(site, "bio:lab")).filter((name) => name !== "old")).toEqual(["max:manager", "new", "pia:pi"]);
  const change = await lastChange(site);
  expect(change.door).toBe("scim");
  expect((await site.request(`/api/muster/v1/changes/${change.id}/undo`, { method: "POST" })).status).toBe(200);
  expect(await site.export("group=bio:lab")).toBe(before);

  expect(await expectError(scim.patch(path, op("replace", "members", refs(max))), 400, "invalidValue")).toContain("PI");
  await scim.patch(path, op("replace", "displayName", "bio:wet lab"));
  expect((await scim.read(path)).displayName).toBe("bio:wet lab");
});

test("whoever the console would refuse is refused", async () => {
  await given(site, { "chem:lab": ["lee:pi", "mo:manager", "stu"], secret: ["out"] });
  const [lee, stu, out] = await Promise.all(["lee", "stu", "out"].map(userNamed));
  await scim.patch(`/Users/${lee.id}`, op("add", "title", "Private"), op("add", "externalId", "E1"));
  const path = `/Groups/${(await groupNamed("chem:lab")).id}`;
  const [manager, student, outsider, reader] = [
    await as("mo"),
    await as("stu"),
    await as("out"),
    await as("root", { readOnly: true }),
  ];
  const change = await lastChange(site);

  await expectError(outsider.send("GET", path), 404);
  await expectError(outsider.patch(path, op("add", "members", refs(out))), 404);
  await expectError(outsider.send("GET", `/Users/${lee.id}`), 404);
  expect(idsOf((await outsider.read("/Users")).Resources)).toEqual([out.id]);
  expect(await outsider.find("/Groups", `members eq "${lee.id}"`)).toEqual([]);
  expect(await student.find("/Users", 'title pr or externalId eq "E1"')).toEqual([]);
  expect(JSON.stringify(await student.read(`/Users/${lee.id}`))).not.toMatch(/Private|"E1"/);
  for (const caller of [student, reader]) {
    await expectError(caller.patch(path, op("add", "members", refs(out))), 403);
    await expectError(caller.send("POST", "/Users", { userName: "intruder" }), 403);
  }
  await expectError(manager.patch(path, op("remove", "members", refs(lee))), 403);
  await expectError(manager.send("DELETE", path), 403);
  await expectError(manager.send("POST", "/Users", { userName: "claimed" }), 403);
  await expectError(manager.patch(`/Users/${stu.id}`, op("replace", "active", false)), 403);
  await expectError(student.patch("/Me", op("replace", "userName", "boss")), 403);
  await expectError(manager.patch(path, op("add", "members", refs(await groupNamed("secret")))), 400, "invalidValue");
  await reader.must(200, "POST", "/Groups/.search", {});
  expect(await lastChange(site)).toEqual(change);

  await expectStatus(manager.patch(path, op("add", "members", refs(out))), 204);
  await expectStatus(student.patch("/Me", op("replace", "name.givenName", "Stuart")), 200);
  expect((await student.group("Book club", { members: refs(stu) })).members).toMatchObject(refs(stu));
  await scim.patch(`/Users/${stu.id}`, op("replace", "active", false));
  await expectError(student.send("GET", "/Me"), 401);
  expect((await site.check("chem:lab", "stu")).member).toBe(false);
});

test("a token with a folder works there, and only creates and reads plain users", async () => {
  await given(site, { "geo:top": ["gil"], "geo:rocks:deep": [], beyond: [] });
  const confined = await as("root", { folder: "geo" });
  const user = await confined.user("geo-user");
  const made = await confined.group("Field trip", { members: refs(user) });
  expect((await confined.read("/Groups")).Resources.map(({ displayName }) => displayName)).toEqual([
    "top",
    "rocks:deep",
    "Field trip",
  ]);
  expect(await confined.find("/Groups", 'displayName eq "Rocks:Deep"')).toHaveLength(1);
  expect((await groupNamed("geo:Field trip")).id).toBe(made.id);
  await expectError(confined.send("DELETE", `/Groups/${(await groupNamed("beyond")).id}`), 404);
  await expectError(confined.patch(`/Users/${user.id}`, op("replace", "active", false)), 403);
  await expectError(confined.send("DELETE", `/Users/${user.id}`), 403);
});

test("one member comes and goes without the group's member list being read", async () => {
  await given(site, { crowd: Array.from({ length: 6000 }, (_, index) => `crowd${index}`) });
  const user = await scim.user("one-more");
  const path = `/Groups/${(await scim.find("/Groups", "displayName eq crowd", { attributes: "id" }))[0].id}`;
  // A connection is sure to have reported what it read only once it has closed.
  const rowsRead = () =>
    inDatabase(site, async (sql) => {
      await sql`select pg_terminate_backend(pid, 10000) from pg_stat_activity
                where datname = current_database() and application_name = 'muster'`;
      const [{ read }] =
        await sql`select (seq_tup_read + (select sum(idx_tup_read) from pg_stat_user_indexes i where i.relid = t.relid))::int as read
                                   from pg_stat_user_tables t where relname = 'membership'`;
      await expect.poll(async () => (await site.request("/api/health")).status).toBe(200);
      return read;
    });
  await inDatabase(site, (sql) => sql`analyze`);
  const start = await rowsRead();
  await expectStatus(scim.patch(path, op("add", "members", refs(user))), 204);
  expect(await scim.find("/Groups", `members eq "${user.id}"`, { excludedAttributes: "members" })).toHaveLength(1);
  await expectStatus(scim.patch(path, op("remove", `members[value eq "${user.id}"]`)), 204);
  const middle = await rowsRead();
  expect((await scim.read(path)).members).toHaveLength(6000);
  expect(middle - start).toBeLessThan(500);
  expect((await rowsRead()) - middle).toBeGreaterThanOrEqual(6000);
  expect([(await scim.read("/Users")).itemsPerPage, (await scim.read("/Users", { count: 5000 })).itemsPerPage]).toEqual(
    [100, 1000],
  );
});

const bulk = async (Operations, more = {}, caller = scim) =>
  (await caller.must(200, "POST", "/Bulk", { schemas: [message("BulkRequest")], Operations, ...more })).Operations;
const post = (path, bulkId, data) => ({ method: "POST", path, bulkId, data });
const statuses = (results) => results.map(({ status }) => status).join(" ");

test("a bulk request resolves references in any order, and each operation stands alone", async () => {
  const results = await bulk([
    post("/Groups", "g", { displayName: "Bulk", members: [{ value: "bulkId:u" }, { value: "bulkId:v" }] }),
    post("/Users", "u", { userName: "bulk-u" }),
    post("/Users", "v", { userName: "bulk-v" }),
    { method: "PATCH", path: "/Groups/bulkId:g", data: [op("remove", 'members[value eq "bulkId:v"]')] },
    { method: "PUT", path: "/Users/bulkId:u", version: 'W/"0"', data: { userName: "stale" } },
    { method: "DELETE", path: "/Users/bulkId:v" },
    post("/Users", "taken", { userName: "bulk-u" }),
    post("/Groups", "after", { displayName: "After", members: ["bulkId:taken"] }),
    post("/Groups", "x", { displayName: "X", members: ["bulkId:y"] }),
    post("/Groups", "y", { displayName: "Y", members: ["bulkId:x"] }),
    { method: "DELETE", path: "/Users/bulkId:missing" },
    post("/Users", "u", { userName: "again" }),
    post("/Users", undefined, { userName: "nameless" }),
    { method: "GET", path: "/Users" },
    post("/Bulk", "nested", { Operations: [] }),
  ]);
  expect(statuses(results)).toBe("201 201 201 204 412 204 409 409 409 409 409 400 400 400 404");
  const group = await groupNamed("Bulk");
  expect(results[0]).toEqual({
    method: "POST",
    bulkId: "g",
    location: group.meta.location,
    version: group.meta.version.replace(/\d+/, (n) => n - 1),
    status: "201",
  });
  expect(group.members).toMatchObject([{ display: "bulk-u" }]);
  expect(results[6]).toEqual({
    method: "POST",
    bulkId: "taken",
    status: "409",
    response: expect.objectContaining({ scimType: "uniqueness" }),
  });
});

test("a bulk request stops at failOnErrors, keeps to its limits and to the caller's rights", async () => {
  const good = post("/Users", "good", { userName: "never" });
  expect(statuses(await bulk([post("/Users", "bad", {}), good], { failOnErrors: 1 }))).toBe("400");
  expect(statuses(await bulk([good], {}, await as("root", { readOnly: true })))).toBe("403");
  expect(await expectError(scim.send("POST", "/Bulk", { Operations: Array(1001).fill(good) }), 413)).toContain(
    "maxOperations",
  );
  expect(
    await expectError(scim.send("POST", "/Bulk", { Operations: [good], pad: "x".repeat(1048576) }), 413),
  ).toContain("maxPayloadSize");
  await expectError(scim.send("POST", "/Bulk", {}), 400, "invalidSyntax");
  expect(await scim.find("/Users", "userName eq never")).toEqual([]);
});
