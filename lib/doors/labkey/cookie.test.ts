import { sql } from "drizzle-orm";
import { beforeEach, expect, test } from "vitest";
import { db, inTransaction, writeDb } from "@/db/connection";
import { rows } from "@/db/sql";
import { actorOfApiSession, apiSessionFor } from "@/lib/auth/api-sessions";
import { hashPassword, storePassword } from "@/lib/auth/passwords";
import { readSession, startSession } from "@/lib/auth/sessions";
import { listTokens, revokeToken } from "@/lib/auth/tokens";
import { serveApi } from "@/lib/doors/api/serve";
import { expectRefusal, keyFor, labkey } from "@/lib/testing/labkey";
import { accessOf, editPerson, folderId, given, idOf, must, newPerson, root, withSite } from "@/lib/testing/site";

withSite();

const setPassword = async (password) => {
  const [id, hash] = [await idOf("ada"), await hashPassword(password)];
  await inTransaction((tx) => storePassword(tx, id, hash));
};
const BASIC = { authorization: `Basic ${btoa("ada@example.org:first password")}` };

beforeEach(async () => {
  await given({ "bio:lab": ["bo"], "chem:lab": [] });
  await must(root, newPerson("ada", { siteRole: "sysadmin" }), newPerson("sys", { siteRole: "sysadmin" }));
  await setPassword("first password");
});

/** What a client holds after signing in once. */
async function signIn(credentials) {
  const { cookies } = await labkey(credentials, "home/security-ensureLogin.api");
  const pairs = cookies.map((each) => each.split(";")[0]);
  const { JSESSIONID: session, "X-LABKEY-CSRF": csrf } = Object.fromEntries(pairs.map((pair) => pair.split("=")));
  const jar = { cookie: pairs.join("; ") };
  return { cookies, session, jar, posting: { ...jar, "X-LABKEY-CSRF": csrf } };
}

const who = async (headers) => (await labkey(headers, "login-whoami.api")).body.email;

test("a key or a password earns a cookie, whose POSTs need the CSRF token", async () => {
  for (const [name, credentials] of Object.entries({ key: await keyFor("ada"), password: BASIC })) {
    const { cookies, jar, posting } = await signIn(credentials);
    expect(cookies).toContainEqual(expect.stringMatching(/^JSESSIONID=\w+; Path=\/labkey; HttpOnly; SameSite=Lax$/));
    expect(await who(jar)).toBe("ada@example.org");
    for (const headers of [jar, { ...jar, "X-LABKEY-CSRF": "other" }])
      await expectRefusal(() => labkey(headers, "security-createGroup.api", { name }), 401, "invalid security context");
    expect((await labkey(posting, "security-createGroup.api", { name })).body.id).toBe(await idOf(name));
  }
});

test("sent credentials win, right or wrong", async () => {
  const { jar } = await signIn(BASIC);
  const key = await keyFor("bo");
  expect(await who({ ...jar, ...key })).toBe("bo@example.org");
  expect(await who((await signIn({ ...jar, ...key })).jar)).toBe("bo@example.org");
  expect((await labkey({ ...jar, ...key }, "security-getRoles.api", {})).status).toBe(200);
  expect(await labkey({ ...jar, apikey: "wrong" }, "login-whoami.api")).toMatchObject({ status: 401, cookies: [] });
});

test("the cookie has its token's limits, and cannot be pointed at another token", async () => {
  await keyFor("ada");
  const readOnly = await signIn(await keyFor("ada", { readOnly: true }));
  await expectRefusal(() => labkey(readOnly.posting, "security-createGroup.api", { name: "x" }), 403);
  const confined = await signIn(await keyFor("ada", { folderId: await folderId("bio") }));
  await expectRefusal(() => labkey(confined.posting, "chem/security-createGroup.api", { name: "x" }), 404);
  expect((await labkey(confined.posting, "bio/security-createGroup.api", { name: "x" })).status).toBe(200);
  for (const id of [0, (await listTokens(await accessOf("ada"))).at(-1).id, 99999999999])
    expect(await who({ cookie: `JSESSIONID=${readOnly.session.replace(/^\d+/, id)}` })).toBe("guest");
});

const revoke = async () => revokeToken(await accessOf("ada"), (await listTokens(await accessOf("ada")))[0].id);
const expire = (table) => () => writeDb().execute(sql.raw(`update ${table} set expires_at = now()`));
const leaveAndReturn = async () => {
  for (const active of [false, true]) await must(root, editPerson("ada", { active }));
};

test.each([
  ["its token is revoked", revoke, ["guest", "ada@example.org"]],
  ["its token expires", expire("token"), ["guest", "ada@example.org"]],
  ["it expires", expire("session"), ["guest", "guest"]],
  ["its person is deactivated, even if they come back", leaveAndReturn, ["guest", "guest"]],
  ["their password is set, even to the same", () => setPassword("first password"), ["guest", "guest"]],
])("the cookie ends when %s", async (_, end, expected) => {
  const key = await keyFor("ada");
  const held = [await signIn(key), await signIn(BASIC)];
  await end();
  await signIn(key);
  expect(await who((await signIn(BASIC)).jar)).toBe("ada@example.org");
  expect([await who(held[0].jar), await who(held[1].jar)]).toEqual(expected);
  await expectRefusal(() => labkey(held[0].jar, "security-ensureLogin.api"), 401, "You must log in");
});

test("the cookie is good at no other door, and the console's is not good here", async () => {
  const { session, jar } = await signIn(await keyFor("ada"));
  expect([await readSession(session), await actorOfApiSession(session, "grouper")]).toEqual([undefined, undefined]);
  for (const headers of [jar, { authorization: `Bearer ${session}` }])
    expect((await serveApi(new Request("http://localhost/api/muster/v1/people", { headers }))).status).toBe(401);
  const browser = await startSession(await idOf("ada"), "password");
  for (const sent of [browser, `0x${browser}`]) expect(await who({ cookie: `JSESSIONID=${sent}` })).toBe("guest");
});

test("a script that keeps no cookies adds one row, not one for each call", async () => {
  const key = await keyFor("ada");
  for (let call = 0; call < 3; call++) await who(key);
  expect(await rows(db(), sql`select 1 from session`)).toHaveLength(1);
});

test("a password that is changing, or has just changed, earns no cookie, and the call does not wait", async () => {
  const [id, hash] = [await idOf("ada"), await hashPassword("second password")];
  await inTransaction(async (tx) => {
    await storePassword(tx, id, hash);
    expect(await who(BASIC)).toBe("ada@example.org");
    expect((await signIn(BASIC)).session).toBeUndefined();
  });
  expect(await apiSessionFor({ personId: id, door: "labkey" }, async () => false)).toBeUndefined();
});
