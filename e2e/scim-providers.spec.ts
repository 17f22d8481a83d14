// Requests in the shapes that identity providers are documented to send, departures from the RFCs included.
import AxeBuilder from "@axe-core/playwright";
import { client, ENT, expectError, expectStatus, idsOf, op, refs, USER } from "./support/scim";
import { become, button, expect, given, heading, openTab, signIn, test, withMuster } from "./support/site";

const site = withMuster();
const scim = client(site);

test("an Entra-style cycle, from the connection test to deletion", async () => {
  expect(
    await scim.must(200, "GET", "/Users/?aadOptscim062020&filter=userName+eq+%22made-up%22&count=&"),
  ).toMatchObject({ totalResults: 0, Resources: [] });
  const boss = await scim.user("boss@example.org", { displayName: "Bea Boss" });
  const ada = await scim.must(201, "POST", "/Users", {
    schemas: ["urn:scim:schemas:core:2.0"],
    id: "chosen",
    meta: { resourceType: "User" },
    UserName: "aobi@example.org",
    externalId: "aobi",
    active: "True",
    title: null,
    roles: [],
    emails: [{ Primary: true, type: "work", value: "ada@example.org" }],
    [ENT]: { Manager: boss.id },
  });
  expect(ada).toEqual({
    schemas: [USER, ENT],
    id: expect.not.stringMatching("chosen"),
    meta: ada.meta,
    userName: "aobi@example.org",
    externalId: "aobi",
    active: true,
    emails: [{ primary: true, type: "work", value: "ada@example.org" }],
    [ENT]: { manager: { value: boss.id, displayName: "Bea Boss" } },
  });
  for (const filter of [
    'emails[type eq "work"].value eq "ada@example.org"',
    "(externalId eq aobi)",
    `id eq "${ada.id}" and manager eq "${boss.id}"`,
    "externalId pr and meta.created gt 2024-01-05T08:00:00.1234567+02:00",
  ])
    expect(idsOf(await scim.find("/Users", filter)), filter).toEqual([ada.id]);

  const path = `/Users/${ada.id}`;
  const role = '{"id":"r1","value":"Lead"}';
  const edited = await scim.patch(
    `${path}?`,
    op("Replace", 'emails[type eq "work"].Value', "ada.obi@example.org"),
    op("Add", 'addresses[type eq "work"].locality', "Oulu"),
    op("Replace", 'addresses[type eq "work"].country', "FI"),
    op("Replace", 'phoneNumbers[type eq "mobile"].value', "555"),
    op("Add", 'roles[primary eq "True"].value', role),
    op("Add", `${ENT}:manager`, "unknown"),
    op("replace", undefined, { "name.givenName": "Ada", [`${ENT}:department`]: "Optics", nickName: "False" }),
  );
  expect(edited.body).toMatchObject({
    emails: [{ value: "ada.obi@example.org" }],
    addresses: [{ type: "work", locality: "Oulu", country: "FI" }],
    phoneNumbers: [{ type: "mobile", value: "555" }],
    roles: [{ primary: true, value: role }],
    name: { givenName: "Ada" },
    nickName: "False",
    [ENT]: { department: "Optics", manager: { value: "unknown" } },
  });
  expect((await scim.patch(path, op("Add", "manager", [{ $ref: null, value: boss.id }]))).body[ENT].manager.value).toBe(
    boss.id,
  );
  expect((await scim.patch(path, op("Replace", "manager", ""))).body[ENT]).toEqual({ department: "Optics" });
  expect(Object.keys(await scim.read(path, { attributes: 'emails[type eq "work"]' }))).toEqual([
    "schemas",
    "id",
    "emails",
  ]);

  const group = await scim.group("Optics", {
    schemas: ["http://schemas.microsoft.com/2006/11/ResourceManagement/ADSCIM/2.0/Group"],
  });
  const groupPath = `/Groups/${group.id}`;
  await expectStatus(
    scim.patch(groupPath, { name: "x", ...op("add", "members", ada.id) }, op("Add", "members", { value: boss.id })),
    204,
  );
  expect(
    await scim.find("/Groups", `id eq "${group.id}" and members eq "${ada.id}"`, { excludedAttributes: "members" }),
  ).toHaveLength(1);
  await expectStatus(
    scim.patch(groupPath, op("Remove", "members", []), op("Remove", "members", [{ $ref: null, value: boss.id }])),
    204,
  );
  expect(await scim.memberIds(group)).toEqual([ada.id]);

  expect((await site.check("Optics", "ada.obi")).member).toBe(true);
  expect((await scim.patch(path, op("Replace", "active", "False"))).body.active).toBe(false);
  expect((await site.check("Optics", "ada.obi")).member).toBe(false);
  for (const route of [path, groupPath]) await scim.must(204, "DELETE", route);
});

test("an Okta-style cycle, from the connection test to deactivation and back", async () => {
  expect(await scim.read("/Users", { startIndex: 1, count: 1 })).toMatchObject({ itemsPerPage: 1 });
  await expectError(scim.send("GET", "/Users/0042"), 404);
  const junk = await scim.send("GET", "/Users", undefined, { authorization: "junk" });
  await expectError(junk, 401);
  expect(junk.headers.get("www-authenticate")).toBe("Bearer");

  const profile = {
    name: { givenName: "Bo", familyName: "Li" },
    emails: [{ primary: true, value: "bo@example.org", type: "work" }],
    password: "never stored",
    groups: [],
  };
  const [bo, cy] = [await scim.user("bo@example.org", profile), await scim.user("cy@example.org")];
  expect(JSON.stringify(bo) + (await site.export("format=json"))).not.toContain("never stored");
  const group = await scim.group("Pushed", { members: [] });
  const path = `/Groups/${group.id}`;
  const after = async (operation) => {
    await expectStatus(
      scim.patch(path, op("replace", undefined, { id: group.id, displayName: "Pushed" }), operation),
      204,
    );
    return scim.memberIds(group);
  };
  expect(await after(op("add", "members", [{ value: bo.id, display: "bo@example.org" }]))).toEqual([bo.id]);
  expect(await after(op("replace", "members", refs(cy)))).toEqual([cy.id]);
  for (const _ of [1, 2]) expect(await after(op("remove", `members[value eq "${cy.id}"]`))).toEqual([]);
  expect(await after(op("replace", undefined, { members: refs(cy) }))).toEqual([cy.id]);
  await scim.must(200, "PUT", path, { ...group, members: [{ value: bo.id, display: "ignored" }] });
  expect((await scim.read(path)).members).toMatchObject([{ value: bo.id, display: "Bo Li" }]);

  await scim.must(200, "PUT", `/Users/${bo.id}`, { ...bo, ...profile, active: false });
  expect(await scim.find("/Users", 'userName eq "bo@example.org"')).toMatchObject([{ active: false }]);
  expect((await site.check("Pushed", "bo")).member).toBe(false);
  await scim.patch(`/Users/${bo.id}`, op("replace", undefined, { active: true }));
  expect((await site.check("Pushed", "bo")).member).toBe(true);
});

test("authentik adopts a group that exists, and sends an operation for each member", async () => {
  await given(site, { Adopted: [], source: Array.from({ length: 1000 }, (_, index) => `many${index}`) });
  await expectError(scim.send("POST", "/Groups", { displayName: "adopted" }), 409, "uniqueness");
  const [group] = await scim.find("/Groups", 'displayName eq "adopted"');
  expect(group.members).toEqual([]);
  const path = `/Groups/${group.id}`;
  await expectStatus(scim.patch(path, op("replace", undefined, { ...group, externalId: "ak" })), 204);
  const people = await scim.find("/Users", "userName sw many", { count: 1000, attributes: "id" });
  await expectStatus(scim.patch(path, ...people.map((person) => op("add", "members", refs(person)))), 204);
  await expectStatus(scim.patch(path, ...people.slice(1).map((person) => op("remove", "members", refs(person)))), 204);
  expect(await scim.read(path)).toMatchObject({ externalId: "ak", members: refs(people[0]) });
});

test("Settings gives a sysadmin the address and a token that work together", async ({ page }) => {
  await signIn(page, site);
  await page.goto(`${site.url}/settings`);
  await openTab(page, "Provisioning");
  await button(page, "Create token").click();
  const token = await page.getByText(/^muster_\w+$/).textContent();
  const address = await page.getByText(/\/scim\/v2$/).textContent();
  for (const width of [375, 1366]) {
    await page.setViewportSize({ width, height: 860 });
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/provisioning-${width}.png` });
    expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  }
  const headers = { authorization: `bearer ${token}`, "content-type": "application/json" };
  const created = await fetch(`${address}/Groups`, { method: "POST", headers, body: '{"displayName":"Provided"}' });
  expect(created.status).toBe(201);
  expect((await page.request.get(`${address}/Users`)).status()).toBe(401);
  await page.getByRole("main").getByRole("link", { name: "History" }).click();
  await expect(page.getByRole("main")).toContainText("Provided");

  await given(site, { staff: ["plain"] });
  await become(page, site, "plain");
  await page.goto(`${site.url}/settings/provisioning`);
  await expect(heading(page)).toHaveText("Not found");
});
