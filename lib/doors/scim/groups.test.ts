import { beforeEach, expect, test } from "vitest";
import { op, provider, refs, scimAs } from "@/lib/testing/scim";
import {
  actor,
  add,
  attempt,
  codesOf,
  editGroup,
  editPerson,
  exported,
  given,
  members,
  must,
  newPerson,
  record,
  root,
  withSite,
} from "@/lib/testing/site";
import { coreUrn } from "./attributes";

withSite();

let scim;
let eve;
beforeEach(async () => {
  scim = await provider();
  await must(root, newPerson("eve"));
  eve = await scimAs("eve");
});

const named = (name) => scim.find("/Groups", `displayName eq ${JSON.stringify(name)}`);
const names = async () => (await scim.ok("GET", "/Groups")).Resources.map(({ displayName }) => displayName);
const userOf = async (name) => ({ id: (await record(name)).uuid });

test("a plain user takes neither the name nor the external id of a provider's hidden group", async () => {
  const finance = await scim.group("Finance", { externalId: "F1" });
  await eve.refused(409, "POST", "/Groups", { displayName: "FINANCE" });
  const [own, ownAtOdm] = [await eve.group("Mine"), await eve.odm.group("Mine too")];
  await eve.refused(409, "PUT", `/Groups/${own.id}`, { displayName: "Finance" });
  for (const [client, { id }] of [
    [eve, own],
    [eve.odm, ownAtOdm],
  ]) {
    expect((await client.refused(409, "POST", "/Groups", { displayName: "New", externalId: "F1 " })).scimType).toBe(
      "uniqueness",
    );
    await client.refused(409, "PATCH", `/Groups/${id}`, { Operations: [op("add", "externalId", "F1")] });
  }
  await scim.odm.refused(409, "POST", "/Groups", { displayName: "New", externalId: "F1" });
  expect(codesOf(await attempt(await actor("eve"), editGroup("Mine", { externalId: "F1" })))).toEqual([
    "group.idTaken",
  ]);
  expect(await scim.find("/Groups", 'externalId eq "F1"')).toMatchObject([{ id: finance.id }]);
});

test("a namesake from another door is shown under another name, and sending that back renames nothing", async () => {
  await given({ Older: ["eve:manager"] });
  const finance = await scim.group("Finance");
  await eve.odm.group("finance");
  await scim.odm.group("Finance");
  await must(await actor("eve"), editGroup("Older", { displayName: "Finance" }));
  expect(await named("Finance")).toMatchObject([{ id: finance.id, displayName: "Finance" }]);
  const other = expect.stringMatching(/^finance \(#\d+\)$/i);
  expect(await names()).toEqual([other, "Finance", other, other]);
  expect((await scim.ok("GET", `/Users/${(await userOf("eve")).id}`)).groups).toMatchObject([
    { display: other },
    { display: other },
  ]);

  const last = (await scim.ok("GET", "/Groups")).Resources.at(-1);
  expect(await named(last.displayName)).toEqual([last]);
  for (const displayName of [last.displayName, "Finance"])
    expect(await scim.ok("PUT", `/Groups/${last.id}`, { displayName })).toEqual(last);
  expect(await scim.odm.find("/Groups", 'displayName eq "Finance"')).toHaveLength(3);
});

test("a display name cannot pose as a deeper group's path", async () => {
  await given({ "bio:lab": [] });
  await scim.odm.group("bio:lab");
  expect(await names()).toEqual(["bio:lab", expect.stringMatching(/^bio:lab \(#/)]);
});

test.each([
  ["a plain user", () => eve.group("Payroll")],
  ["a plain user at ODM's door", () => eve.odm.group("Payroll")],
  ["a PI", () => must(root, editPerson("eve", { siteRole: "pi" })).then(() => eve.group("Payroll"))],
  [
    "a manager who renames",
    () =>
      given({ Club: ["eve:manager"] }).then(async () =>
        must(await actor("eve"), editGroup("Club", { displayName: "Payroll" })),
      ),
  ],
])("%s does not hold a name against the provider", async (_, squat) => {
  await squat();
  expect(await named("Payroll")).toEqual([]);
  const payroll = await scim.group("Payroll");
  expect(await named("Payroll")).toEqual([payroll]);
  await eve.refused(404, "PATCH", `/Groups/${payroll.id}`, {
    Operations: [op("add", "members", refs(await userOf("eve")))],
  });
  await scim.refused(409, "POST", "/Groups", { displayName: "Payroll" });
  expect(await eve.find("/Groups", 'displayName eq "Payroll"')).toHaveLength(1);
});

test("a provider's group keeps its name after the owner of the token has stepped down", async () => {
  const { id } = await scim.group("Finance");
  await must(root, newPerson("next", { siteRole: "sysadmin" }), editPerson("sys", { siteRole: "user" }));
  expect(await (await scimAs("next")).find("/Groups", 'displayName eq "Finance"')).toMatchObject([{ id }]);
});

test.each(["Lab ", "Wet\u00a0lab", "Cafe\u0301", "\u200bOptics"])(
  "a filter finds the group that was made as %j",
  async (name) => {
    await scim.group(name);
    for (const client of [scim, scim.odm])
      expect(await client.find("/Groups", `displayName eq "${name}"`)).toHaveLength(1);
  },
);

test("deleted members are skipped, and an id that was never given is refused", async () => {
  const [gone, goneGroup, live] = [await scim.user("gone"), await scim.group("Gone"), await userOf("eve")];
  const { id: goneNumber } = await record("gone");
  await scim.ok("DELETE", `/Users/${gone.id}`);
  await scim.ok("DELETE", `/Groups/${goneGroup.id}`);
  const listed = refs(gone, live, goneGroup);
  await scim.group("posted", { members: listed });
  await scim.patch(`/Groups/${(await scim.group("patched")).id}`, op("add", "members", listed));
  const path = `/Groups/${(await scim.group("put")).id}`;
  await scim.refused(400, "PUT", path, { displayName: "put", members: [...listed, { value: crypto.randomUUID() }] });
  await scim.ok("PUT", path, { displayName: "put", members: listed });
  for (const group of ["posted", "patched", "put"]) expect(await members(group)).toEqual(["eve"]);
  await scim.odm.patch(
    `/Groups/${(await scim.odm.group("odm")).id}`,
    op("add", "members", [goneNumber, (await record("eve")).id]),
  );
  expect(await members("odm")).toEqual(["eve", "sys:manager"]);
});

test.each(["add", "replace", "PUT", "ODM"])("a member who was to start later starts now, by %s", async (way) => {
  await given({ lab: [] });
  await must(root, add("lab", "eve", { role: "manager", starts: "2040-01-01", ends: "2050-01-01" }));
  const client = way === "ODM" ? scim.odm : scim;
  const [[group], [user]] = [
    await client.find("/Groups", 'displayName eq "lab"'),
    await client.find("/Users", 'userName eq "eve@example.org"'),
  ];
  const path = `/Groups/${group.id}`;
  if (way === "PUT") await client.ok("PUT", path, { ...group, members: refs(user) });
  else await client.patch(path, op(way === "ODM" ? "add" : way, "members", refs(user)));
  expect((await client.ok("GET", path)).members).toMatchObject(refs(user));
  expect(await exported({ format: "csv" })).toMatch(/eve@.*manager,,2050-01-01/);
});

test("ODM refuses a change of schemas, and takes an echo", async () => {
  const user = { id: (await record("eve")).id };
  for (const [kind, { id }] of [
    ["Group", await scim.odm.group("Team")],
    ["User", user],
  ]) {
    const path = `/${kind}s/${id}`;
    for (const change of [
      op("replace", "schemas", ["urn:other"]),
      op("add", "Schemas", "urn:other"),
      op("replace", "schemas", []),
      op("remove", "schemas"),
    ])
      expect(
        (await scim.odm.refused(400, "PATCH", path, { Operations: [op("add", "externalId", "x"), change] })).scimType,
      ).toBe("mutability");
    await scim.odm.patch(path, op("replace", "schemas", [coreUrn(kind)]), op("add", "externalId", "x"));
    expect((await scim.odm.ok("GET", path)).externalId).toBe("x");
  }
});

test("ODM's group admin deletes the group, but a lab's manager does not delete the lab", async () => {
  await eve.odm.ok("DELETE", `/Groups/${(await eve.odm.group("Team")).id}`);
  await given({ lab: ["ada:pi", "eve:manager"] });
  const [lab] = await eve.odm.find("/Groups", 'displayName eq "lab"');
  await eve.odm.refused(403, "DELETE", `/Groups/${lab.id}`);
  expect(await names()).toEqual(["lab"]);
});
