import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ensureFirstSysadmin } from "@/lib/auth/first-sysadmin";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { ENTERPRISE_URN as ENT } from "@/lib/model/scim-attributes";
import { op, provider, refs, scimAs, work } from "@/lib/testing/scim";
import {
  accessOf,
  add,
  editGroup,
  editPerson,
  emptySite,
  errorsOf,
  exported,
  folderId,
  given,
  must,
  newPerson,
  record,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";

withSite();

let scim;
beforeEach(async () => {
  scim = await provider();
  await given({ "bio:lab": ["ada:pi", "bo", "cy"] });
});
afterEach(() => vi.unstubAllEnvs());

const undoLast = async () => {
  const [{ id }] = (await listChanges(await accessOf(), HistoryQuery.parse({}))).rows;
  expect(errorsOf(await undoChange(root, id))).toEqual([]);
};

test.each([null, "abyrne"])(
  "a new user with an imported address is that person, whose username was %s",
  async (username) => {
    const extras = { scim: { title: "Reader", nickName: "Ad", [ENT]: { division: "Life" } } };
    await must(root, editPerson("ada", { username, firstName: "Ada", lastName: "Byrne", externalId: "S1", extras }));
    const [before, { uuid }] = [await exported(), await record("ada")];
    const sent = {
      userName: "a1@corp.example.org",
      externalId: "idp-1",
      emails: work("ADA"),
      name: { familyName: "Obi" },
      [ENT]: { department: "Optics" },
    };

    expect(await scim.send("POST", "/Users", sent)).toMatchObject({
      status: 201,
      body: {
        ...sent,
        id: uuid,
        title: "Reader",
        nickName: "Ad",
        displayName: "Ada Obi",
        name: { givenName: "Ada", familyName: "Obi" },
        [ENT]: { division: "Life", department: "Optics" },
      },
    });
    expect(await record("ada")).toMatchObject({
      siteRole: "pi",
      externalId: "S1",
      otherUsernames: username ? [username] : [],
    });
    for (const filter of ['userName eq "a1@corp.example.org"', 'externalId eq "idp-1"'])
      expect(await scim.find("/Users", filter)).toMatchObject([{ id: uuid, groups: [{ display: "bio:lab" }] }]);
    expect(await scim.find("/Users", 'externalId eq "S1"')).toEqual([]);

    await undoLast();
    expect(await exported()).toBe(before);
    expect((await scim.ok("POST", "/Users", sent)).id).toBe(uuid);
  },
);

test.each([{}, { emails: work("bo") }])("a userName that is an imported address links too, with %j", async (more) => {
  await must(root, editPerson("bo", { username: "bli" }));
  const { uuid } = await record("bo");
  expect(await scim.user("bo@example.org", more)).toMatchObject({
    id: uuid,
    userName: "bo@example.org",
    emails: work("bo"),
  });
  await scim.refused(409, "POST", "/Users", { userName: "bo@example.org", ...more });
});

test("the provider's id is kept apart through later edits, and an import by the person's own id asks nothing", async () => {
  await must(root, editPerson("bo", { externalId: "S2" }), editPerson("cy", { externalId: "S3" }));
  const bo = await scim.user("b2", { emails: work("bo") });
  const [cy] = await scim.find("/Users", 'userName eq "cy@example.org"');
  for (const user of [bo, cy]) {
    expect((await scim.patch(`/Users/${user.id}`, op("add", "externalId", `x-${user.id}`))).externalId).toBe(
      `x-${user.id}`,
    );
    expect(await scim.ok("PUT", `/Users/${user.id}`, { ...user, externalId: null })).not.toHaveProperty("externalId");
  }
  expect([(await record("bo")).externalId, (await record("cy")).externalId]).toEqual(["S2", "S3"]);
  expect((await upload("group,email,external_id\nclub,bo@example.org,S2")).problems).toEqual([]);
});

test("an id alone links only where the names agree", async () => {
  await must(
    root,
    editPerson("bo", { externalId: "7", firstName: "Bo", lastName: "Li" }),
    editPerson("cy", { externalId: "8" }),
  );
  const [bo, cy] = [await record("bo"), await record("cy")];
  const name = { givenName: "Bo", familyName: "Li" };
  expect((await scim.user("b2", { externalId: "7", name, emails: work("bo.li") })).id).toBe(bo.uuid);
  expect((await scim.user("c2", { externalId: "8", name })).id).not.toBe(cy.uuid);
});

test("nobody is linked by a lesser token, twice, by a former address, or while deactivated", async () => {
  await must(root, newPerson("adm", { siteRole: "admin" }), editPerson("cy", { active: false }));
  const body = (name) => ({ userName: "new", emails: work(name) });
  for (const caller of [await scimAs("adm"), await scimAs("sys", { folderId: await folderId("bio") })])
    await caller.refused(409, "POST", "/Users", body("bo"));
  await scim.refused(409, "POST", "/Users", body("cy"));
  await scim.refused(409, "POST", "/Users", { userName: "bo@example.org" });
  await scim.user("di@example.org", { emails: work("di") });
  await scim.refused(409, "POST", "/Users", body("di"));

  const racing = await Promise.all(["b1", "b2"].map((name) => scim.user(name, { emails: work("bo") })));
  const { uuid } = await record("bo");
  expect(racing.filter(({ id }) => id === uuid)).toHaveLength(1);

  await must(root, editPerson("ada", { email: "ada.now@example.org" }));
  expect((await scim.user("a1", { emails: work("ada") })).groups).toBeUndefined();
});

test.each(["cy@example.org", "c3@corp.example.org"])(
  "a leaver's address passes to a new %s, and nothing else does",
  async (userName) => {
    const { uuid } = await record("cy");
    await scim.patch(
      `/Users/${uuid}`,
      op("replace", "userName", `${"0f".repeat(16)}${userName}`),
      op("replace", "active", false),
    );
    const again = await scim.user(userName, { emails: work("cy") });
    expect([again.id === uuid, again.groups, (await record("cy")).uuid]).toEqual([false, undefined, again.id]);
    expect(await scim.patch(`/Users/${uuid}`, op("add", "title", "Gone"))).toMatchObject({
      emails: work("cy"),
      active: false,
    });
    expect((await record("cy")).uuid).toBe(again.id);
  },
);

test("passing an address on can be undone, and it is not taken from someone whom the provider never had", async () => {
  await must(root, editPerson("bo", { username: "bli", active: false }));
  await scim.refused(409, "POST", "/Users", { userName: "bo@example.org" });
  await scim.user("old", { emails: work("di"), active: false });
  const before = await exported();
  await scim.user("di@example.org", { emails: work("di") });
  await undoLast();
  expect(await exported()).toBe(before);
});

test("a shared address goes to whoever else lists it, at their first write after it is free", async () => {
  const [a, b] = [await scim.user("a", { emails: work("desk") }), await scim.user("b", { emails: work("desk") })];
  expect((await scim.ok("PUT", `/Users/${b.id}`, b)).meta).toEqual(b.meta);
  await scim.patch(`/Users/${a.id}`, op("replace", "userName", "desk@example.org"));
  await scim.ok("PUT", `/Users/${b.id}`, b);
  expect((await record("desk")).uuid).toBe(a.id);
  await scim.ok("PUT", `/Users/${a.id}`, { userName: "a", emails: work("a") });
  expect((await scim.ok("PUT", `/Users/${b.id}`, b)).emails).toEqual(work("desk"));
  expect(await record("desk")).toMatchObject({ uuid: b.id, email: "desk@example.org" });
});

test("a user's version moves whenever their groups do", async () => {
  const user = await scim.user("di@example.org", { emails: work("di") });
  const path = `/Users/${user.id}`;
  let { version } = user.meta;
  for (const change of [
    () => scim.group("Club", { members: refs(user) }),
    () => given({ all: ["@Club"] }),
    () => must(root, editGroup("all", { displayName: "Everyone" })),
    () => must(root, add("Club", "di", { ends: "2001-01-01" })),
  ]) {
    await change();
    const { status, etag, body } = await scim.send("GET", path, undefined, { "if-none-match": version });
    expect([status, body.meta.version]).toEqual([200, etag]);
    await scim.refused(412, "PUT", path, user, { "if-match": version });
    expect((await scim.send("GET", `${path}?attributes=id`, undefined, { "if-none-match": etag })).status).toBe(304);
    expect((await scim.send("PUT", path, user, { "if-match": etag })).etag).toBe(etag);
    version = etag;
  }
  for (const query of ['filter=meta.version eq "x"', "sortBy=meta.version"])
    expect((await scim.refused(400, "GET", `/Users?${query}`)).detail).toContain("version");
});

test("a filter finds a user by the untidy text that made them", async () => {
  const sent = { externalId: " e\u00a01", displayName: "Zoe\u0308 ", nickName: "Z " };
  const { id } = await scim.user("zoe ", sent);
  for (const [name, value] of Object.entries({ ...sent, userName: "zoe " }))
    expect(await scim.find("/Users", `${name} eq ${JSON.stringify(value)}`), name).toMatchObject([{ id }]);
});

test("the sysadmin from MUSTER_ADMIN_EMAIL has a name, which is their own if they were imported first", async () => {
  vi.stubEnv("MUSTER_ADMIN_EMAIL", "first@example.org");
  for (const own of [undefined, { firstName: "Fay", lastName: "Ito" }]) {
    await emptySite();
    if (own) await must(root, newPerson("first", own));
    await ensureFirstSysadmin();
    expect((await (await scimAs("first")).ok("GET", "/Me")).name).toEqual({
      givenName: own?.firstName ?? "Site",
      familyName: own?.lastName ?? "Administrator",
    });
  }
});
