// What the doors make of a merged record's ids, and of a former address.
import { expect, test } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveApi } from "@/lib/doors/api/serve";
import { addUsers } from "@/lib/doors/oracle/users";
import { createUser } from "@/lib/doors/rspace/create-user";
import { serveScim } from "@/lib/doors/scim/standard";
import { undoChange } from "@/lib/history/undo/undo";
import {
  accessOf,
  attempt,
  codesOf,
  editPerson,
  exported,
  given,
  merge,
  must,
  newPerson,
  record,
  root,
  withSite,
} from "@/lib/testing/site";

withSite();

async function clients() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const token = await createToken(await accessOf("sys"), { name: "script", readOnly: false });
  const client = (serve, base) => async (method, path, body) => {
    const init = { method, headers: { authorization: `Bearer ${token}` }, body: body && JSON.stringify(body) };
    const response = await serve(new Request(`http://localhost${base}${path}`, init));
    return { ...(await response.json().catch(() => {})), status: response.status };
  };
  return { api: client(serveApi, "/api/muster/v1"), scim: client(serveScim, "/scim/v2") };
}

test("a write by a merged record's id neither replaces the survivor's logins nor ends their access", async () => {
  const { api, scim } = await clients();
  const user = (name) => ({ userName: name, externalId: `S-${name}`, emails: [{ value: `${name}@example.org` }] });
  await scim("POST", "/Users", user("ada"));
  const { id: uuid } = await scim("POST", "/Users", user("bo"));
  const { id } = await record("bo");
  await must(root, merge("ada", "bo"));

  expect((await scim("PUT", `/Users/${uuid}`, { ...user("bo"), title: "Fellow" })).status).toBe(200);
  expect(await record("ada")).toMatchObject({
    email: "ada@example.org",
    username: "ada",
    externalId: "S-ada",
    attributes: { title: "Fellow" },
  });
  const before = await exported();
  expect([
    (await scim("PUT", `/Users/${uuid}`, { ...user("bo"), active: false })).status,
    (await scim("DELETE", `/Users/${uuid}`)).status,
  ]).toEqual([400, 400]);
  for (const refused of [
    await api("DELETE", `/people/${uuid}`),
    await api("DELETE", "/people/bo"),
    await api("POST", `/people/${uuid}/offboard`),
    await api("PATCH", `/people/${uuid}`, { externalId: "S-bo" }),
    await attempt(root, { type: "person.update", person: { id }, fields: { active: false } }),
  ])
    expect(codesOf(refused)).toEqual(["person.merged"]);
  expect(await exported()).toBe(before);
  expect((await api("DELETE", "/people/ada")).status).toBe(200);
});

test("a question about an instant gets the answer of that instant, whatever was merged or parted since", async () => {
  const { api } = await clients();
  const { at: apart } = await given({ own: ["ada"], lab: ["bo"] });
  const { uuid } = await record("bo");
  const merged = await must(root, merge("ada", "bo"));
  const told = async (word, at) => [
    (await api("GET", `/check?group=lab&member=${word}&at=${at}`)).member,
    (await api("GET", `/people/${word}/groups?at=${at}`)).items.map(({ group }) => group).sort(),
  ];
  const check = async () => {
    for (const word of ["bo@example.org", uuid]) {
      expect(await told(word, apart)).toEqual([true, ["lab"]]);
      expect(await told(word, merged.at)).toEqual([true, ["lab", "own"]]);
    }
    expect(await told("ada@example.org", apart)).toEqual([false, ["own"]]);
  };
  await check();
  await undoChange(root, merged.changeId);
  await check();
});

test("the API's filter finds the survivor by a merged record's uuid and external id", async () => {
  const { api } = await clients();
  await must(root, newPerson("ada", { externalId: "SA" }), newPerson("bo", { externalId: "SB" }));
  const { uuid } = await record("bo");
  await must(root, merge("ada", "bo"));
  const found = async (filter) =>
    (await api("GET", `/people?filter=${encodeURIComponent(filter)}`)).items.map(({ email }) => email);
  for (const filter of ['externalId eq "SB"', 'externalId eq "SA"', `uuid eq "${uuid}"`])
    expect(await found(filter), filter).toEqual(["ada@example.org"]);
  expect(await found('externalId ne "SB"')).toEqual(["sys@example.org"]);
});

test("a PATCH of what SCIM stored leaves the attributes that it does not name", async () => {
  const { api, scim } = await clients();
  await scim("POST", "/Users", { userName: "ivy", title: "Fellow" });
  const patch = async (sent) => (await api("PATCH", "/people/ivy", { extras: { scim: sent } })).item.attributes;
  expect([await patch({ nickName: "Iv" }), await patch({ title: "Reader" })]).toEqual([
    { title: "Fellow" },
    { title: "Reader" },
  ]);
});

test("a former address passes to someone whom a sysadmin, RSpace's API or Oracle's creates", async () => {
  const { api } = await clients();
  const names = ["one", "two", "three"];
  await must(root, ...names.map((name) => newPerson(name)));
  await must(root, ...names.map((name) => editPerson(name, { email: `${name}.now@example.org` })));
  const call = async (body) => ({
    access: await accessOf("sys"),
    body,
  });

  expect(codesOf(await api("POST", "/people", { email: "one@example.org" }))).toEqual(["person.loginPassed"]);
  const details = { firstName: "Kim", lastName: "Park", password: "correct horse battery", role: "ROLE_USER" };
  await createUser(await call({ username: "newcomer", email: "two@example.org", ...details }));
  await addUsers(await call({ users: [{ userlogin: "third", email: "three@example.org" }] }));
  for (const name of names) expect((await record(name)).email).toBe(`${name}@example.org`);
});
