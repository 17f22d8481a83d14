import { expect, test } from "vitest";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  editPerson,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  newPerson,
  person,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";

withSite();

const create = (fields) => ({ type: "person.create", fields });

test("emails and usernames share one namespace, ignoring case and Unicode form", async () => {
  await must(root, newPerson("ada", { username: "Éva" }));
  for (const fields of [{ username: "ADA@example.org" }, { username: "e\u0301va" }, { email: "Ada@Example.org" }])
    expect(codesOf(await attempt(root, create(fields)))).toEqual(["person.loginTaken"]);
  expect(codesOf(await attempt(root, create({ firstName: "Nobody" })))).toEqual(["person.noLogin"]);
});

test("deleting frees both logins, and the id is never used again", async () => {
  await must(root, newPerson("ada", { username: "ada" }));
  const id = await idOf("ada");
  await must(root, { type: "person.delete", person: { id } });
  await must(root, newPerson("ada", { username: "ada" }));
  expect(await idOf("ada")).toBeGreaterThan(id);
});

test("the last active sysadmin cannot be demoted, deactivated, offboarded or deleted", async () => {
  await must(
    root,
    newPerson("sys", { siteRole: "sysadmin" }),
    newPerson("away", { siteRole: "sysadmin", active: false }),
  );
  for (const intent of [
    editPerson("sys", { siteRole: "admin" }),
    editPerson("sys", { active: false }),
    { type: "person.offboard", person: person("sys") },
    { type: "person.delete", person: person("sys") },
  ])
    expect(codesOf(await attempt(root, intent))).toEqual(["person.lastSysadmin"]);
  await must(root, editPerson("away", { active: true }), editPerson("sys", { siteRole: "user" }));
});

test("a deactivated person keeps their memberships on record and is in nothing; offboarding removes them", async () => {
  await given({ a: ["ada"], b: [] });
  await must(root, grant("b", "ada", "read"), editPerson("ada", { active: false }));
  expect([await members("a"), await members("a", { view: "everyone" })]).toEqual([["ada"], []]);
  await must(root, { type: "person.offboard", person: person("ada") });
  expect(JSON.parse(await exported())).toMatchObject({ memberships: [], grants: [], people: [{ active: false }] });
});

test("copying someone's groups adds a plain member, only where the actor edits members", async () => {
  await given({ mine: ["pi:pi", "ada:manager"], theirs: ["ada", "pi"], other: ["bo"] });
  await must(await actor("pi"), { type: "member.copyGroups", from: person("ada"), to: person("bo") });
  expect([await members("mine"), await members("theirs")]).toEqual([
    ["ada:manager", "bo", "pi:pi"],
    ["ada", "pi"],
  ]);
});

test("a PI adds a new person by address, but cannot claim a username or edit someone who exists", async () => {
  await given({ lab: ["pi:pi"], other: ["ada"] });
  const outcome = await upload(
    "group,email,username,first_name\nlab,new@example.org,victim,New\nlab,ada@example.org,,Renamed",
    {},
    {},
    await actor("pi"),
  );
  expect(codesOf(outcome)).toEqual(["person.detailsIgnored"]);
  expect(JSON.parse(await exported()).people).toMatchObject([
    { firstName: "" },
    { email: "new@example.org", firstName: "New" },
    {},
  ]);
  expect(await exported()).not.toContain("victim");
});

test("an admin cannot give a new person someone else's address as a username", async () => {
  await must(root, newPerson("keeper", { siteRole: "admin" }));
  expect(codesOf(await attempt(await actor("keeper"), newPerson("x", { username: "victim@example.org" })))).toEqual([
    "username.reserved",
  ]);
  await must(await actor("keeper"), newPerson("x", { username: "x" }));
});

test("the two settings close the root and stop PIs from adding people", async () => {
  await given({ lab: ["pi:pi"], other: ["ada"] });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  await saveSettings(await accessOf("sys"), { openRoot: false, leadersAddPeople: false });
  expect(codesOf(await attempt(await actor("pi"), newPerson("new")))).toEqual(["forbidden.newPerson"]);
  expect(
    codesOf(await attempt(await actor("pi"), { type: "group.create", folder: { path: "" }, fields: { name: "x" } })),
  ).toEqual(["forbidden.folder"]);
  await must(await actor("pi"), add("lab", "ada"));
});
