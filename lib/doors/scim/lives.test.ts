// A person's whole time at an organisation as each provider sends it, on a site that imported them first.
import { beforeEach, expect, test } from "vitest";
import { ENTERPRISE_URN as ENT } from "@/lib/model/scim-attributes";
import { op, provider, work } from "@/lib/testing/scim";
import { errorsOf, exported, record, upload, withSite } from "@/lib/testing/site";
import { coreUrn } from "./attributes";

withSite();

const ROSTER = `group,email,username,first_name,last_name,external_id
imported,ada@example.org,abyrne,Ada,Byrne,S1
imported,bo@example.org,,Bo,Li,S2`;
const UPN = "a1@corp.example.org";

let scim;
let uuid;
beforeEach(async () => {
  scim = await provider();
  expect(errorsOf(await upload(ROSTER))).toEqual([]);
  ({ uuid } = await record("ada"));
});

/** The groups of which whoever has the address is an effective member. */
async function accessOf(name) {
  const lines = (await exported({ format: "csv", effective: true })).replaceAll("\r", "").split("\n");
  return lines.flatMap((line) => (line.split(",")[1] === `${name}@example.org` ? line.split(",")[0] : [])).sort();
}

const activeAdas = async () =>
  (await scim.find("/Users", 'name.givenName eq "Ada" and active eq true')).map(({ id }) => id);

/** Both providers look before they create. */
async function ensure(path, attribute, resource) {
  expect(await scim.find(path, `${attribute} eq "${resource[attribute]}"`)).toEqual([]);
  return (await scim.ok("POST", path, resource)).id;
}

async function entraUntilLeaving() {
  const user = {
    schemas: [coreUrn("User"), ENT],
    externalId: "a1",
    userName: UPN,
    active: true,
    emails: work("ada"),
    meta: { resourceType: "User" },
    name: { formatted: "Ada Byrne", familyName: "Byrne", givenName: "Ada" },
    roles: [],
    [ENT]: { department: "Optics" },
  };
  expect(await ensure("/Users", "userName", user)).toBe(uuid);
  const path = `/Users/${uuid}`;
  const groups = {};
  for (const displayName of ["Optics", "Lasers"])
    groups[displayName] =
      `/Groups/${await ensure("/Groups", "displayName", { displayName, externalId: `g-${displayName}` })}`;
  const member = [{ $ref: null, value: uuid }];
  await scim.patch(groups.Optics, op("Add", "members", member));
  expect(await accessOf("ada")).toEqual(["Optics", "imported"]);

  await scim.patch(
    path,
    op("Replace", "userName", "aobi@corp.example.org"),
    op("Replace", 'emails[type eq "work"].value', "ada.obi@example.org"),
    op("Replace", "name.familyName", "Obi"),
  );
  await scim.patch(groups.Optics, op("Remove", "members", member));
  await scim.patch(groups.Lasers, op("Add", "members", member));
  await scim.patch(path, op("Replace", `${ENT}:department`, "Lasers"));
  expect(await accessOf("ada.obi")).toEqual(["Lasers", "imported"]);

  await scim.patch(
    path,
    op("Replace", "userName", `${"5c".repeat(16)}aobi@corp.example.org`),
    op("Replace", "active", "False"),
  );
  expect(await accessOf("ada.obi")).toEqual([]);
  return { user: { ...user, userName: "aobi@corp.example.org", emails: work("ada.obi") }, path, groups };
}

test("Entra links, renames, moves, removes and restores one person", async () => {
  const { user, path } = await entraUntilLeaving();
  await scim.patch(path, op("Replace", "userName", user.userName), op("Replace", "active", "True"));
  expect([await activeAdas(), await accessOf("ada.obi")]).toEqual([[uuid], ["Lasers", "imported"]]);
  expect(await record("ada.obi")).toMatchObject({ externalId: "S1", attributes: { department: "Lasers" } });
  expect((await scim.ok("GET", "/Users")).totalResults).toBe(3);
});

test("Entra rehires under a new account, which has the address and only its new groups", async () => {
  const { user, path, groups } = await entraUntilLeaving();
  const id = await ensure("/Users", "userName", user);
  await scim.patch(groups.Optics, op("Add", "members", [{ $ref: null, value: id }]));
  expect(await accessOf("ada.obi")).toEqual(["Optics"]);
  await scim.ok("DELETE", path);
  expect([await activeAdas(), await accessOf("ada.obi")]).toEqual([[id], ["Optics"]]);
  expect((await scim.ok("GET", "/Users")).totalResults).toBe(3);
});

test("Okta links, renames, moves, deactivates and reactivates one person", async () => {
  const profile = {
    schemas: [coreUrn("User")],
    userName: "ada@example.org",
    name: { givenName: "Ada", familyName: "Byrne" },
    emails: work("ada"),
    displayName: "Ada Byrne",
    locale: "en-US",
    externalId: "00u1",
    groups: [],
    password: "1mz050nq",
    active: true,
  };
  expect(await ensure("/Users", "userName", profile)).toBe(uuid);
  const path = `/Users/${uuid}`;
  const put = async (changes) => scim.ok("PUT", path, { ...(await scim.ok("GET", path)), ...changes });
  const push = async (displayName) => {
    const id = await ensure("/Groups", "displayName", { displayName, members: [] });
    return (operation) => scim.patch(`/Groups/${id}`, op("replace", undefined, { id, displayName }), operation);
  };
  const [optics, lasers] = [await push("Optics"), await push("Lasers")];
  const [join, leave] = [
    op("add", "members", [{ value: uuid, display: profile.userName }]),
    op("remove", `members[value eq "${uuid}"]`),
  ];
  await optics(join);
  expect(await accessOf("ada")).toEqual(["Optics", "imported"]);

  await put({
    userName: "ada.obi@example.org",
    emails: work("ada.obi"),
    name: { givenName: "Ada", familyName: "Obi" },
  });
  await optics(leave);
  await lasers(join);
  expect(await accessOf("ada.obi")).toEqual(["Lasers", "imported"]);

  await scim.patch(path, op("replace", undefined, { active: false }));
  await lasers(leave);
  expect(await accessOf("ada.obi")).toEqual([]);

  expect(await scim.find("/Users", 'userName eq "ada.obi@example.org"')).toMatchObject([
    { id: uuid, active: false, externalId: "00u1" },
  ]);
  await scim.patch(path, op("replace", undefined, { active: true }));
  await put({ password: "1mz050nq" });
  await optics(join);
  expect([await activeAdas(), await accessOf("ada.obi")]).toEqual([[uuid], ["Optics", "imported"]]);
  expect([(await record("ada.obi")).externalId, (await scim.ok("GET", "/Users")).totalResults]).toEqual(["S1", 3]);
});
