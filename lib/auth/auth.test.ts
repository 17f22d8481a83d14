import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { accessOf, editPerson, idOf, must, newPerson, root, withSite } from "@/lib/testing/site";
import { callerOf } from "./api-caller";
import { admitByLink, makeLink, signInLink } from "./links";
import { changePassword, checkPassword } from "./passwords";
import { readSession, startSession } from "./sessions";
import { actorOfToken, createToken, listTokens, revokeToken } from "./tokens";

withSite();

const keyIn = (link) => new URL(link).searchParams.get("key");
const linkFor = async (name) => keyIn(await signInLink(await accessOf(), { login: `${name}@example.org` }));

async function withPassword(name, fields = {}) {
  await must(root, newPerson(name, fields));
  await admitByLink(await linkFor(name), "first password");
  return idOf(name);
}

test("either login signs in, and a deactivated person's does not", async () => {
  const personId = await withPassword("ada", { username: "abyrne" });
  expect(
    await Promise.all(["ADA@example.org", " ABYRNE"].map((login) => checkPassword(login, "first password"))),
  ).toEqual([{ personId }, { personId }]);
  await must(root, editPerson("ada", { active: false }));
  expect(await checkPassword("abyrne", "first password")).toBe("wrong");
});

test("wrong passwords are throttled, even when sent at once, and the same for a login that nobody has", async () => {
  const personId = await withPassword("ada");
  for (const login of ["ada@example.org", "nobody@example.org"]) {
    const verdicts = await Promise.all(Array.from({ length: 14 }, () => checkPassword(login, "guess")));
    expect(verdicts).toEqual([...Array(10).fill("wrong"), ...Array(4).fill("throttled")]);
  }
  expect(await callerOf(`Basic ${btoa("ada@example.org:first password")}`, "api")).toBe("throttled");
  await admitByLink(await linkFor("ada"), "second password");
  expect(await checkPassword("ada@example.org", "second password")).toEqual({ personId });
});

test("a link works once, and not after it has expired or the address has changed", async () => {
  await must(root, newPerson("ada"));
  const used = await linkFor("ada");
  const outcomes = await Promise.allSettled([1, 2].map(() => admitByLink(used, "first password")));
  expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);

  const expired = await linkFor("ada");
  await db().execute(sql`update link set expires_at = now() - interval '1 second'`);
  await expect(admitByLink(expired, "first password")).rejects.toThrow("has been used or has expired");
  const misaddressed = await linkFor("ada");
  await must(root, editPerson("ada", { email: "new@example.org" }));
  for (const key of [misaddressed, keyIn(await makeLink("setup", null))])
    await expect(admitByLink(key, "first password")).rejects.toThrow("has been used or has expired");
});

test("a changed password signs out every other browser, and reactivation signs none back in", async () => {
  const id = await withPassword("ada");
  const [here, there] = [await startSession(id, "password"), await startSession(id, "password")];
  await expect(changePassword(await readSession(here), "mistaken", "second password")).rejects.toThrow(
    "not your current password",
  );
  await changePassword(await readSession(here), "first password", "second password");
  expect([!!(await readSession(here)), !!(await readSession(there))]).toEqual([true, false]);
  await must(root, editPerson("ada", { active: false }));
  await must(root, editPerson("ada", { active: true }));
  expect(await readSession(here)).toBeUndefined();
});

test("a token is stored hashed, notes its use, and stops at expiry, revocation and deactivation", async () => {
  await must(root, newPerson("ada"));
  const access = await accessOf("ada");
  const [expiring, revoked, kept] = [
    await createToken(access, { name: "a", readOnly: true, expires: "2090-01-01" }),
    await createToken(access, { name: "b", readOnly: false }),
    await createToken(access, { name: "c", readOnly: false }),
  ];
  expect(kept).toMatch(/^\w+$/);
  expect(JSON.stringify(await db().execute(sql`select * from token`))).not.toContain(kept.slice(-20));
  expect(await callerOf(`bearer ${expiring}`, "api")).toMatchObject({ readOnly: true });
  const tokens = await listTokens(access);
  expect(tokens.map(({ name, usedAt }) => [name, !!usedAt])).toEqual([
    ["c", false],
    ["b", false],
    ["a", true],
  ]);

  await db().execute(sql`update token set expires_at = now() where name = 'a'`);
  await revokeToken(access, tokens[1].id);
  expect(
    await Promise.all([expiring, revoked, kept].map(async (token) => !!(await actorOfToken(token, "api")))),
  ).toEqual([false, false, true]);
  await must(root, editPerson("ada", { active: false }));
  expect(await actorOfToken(kept, "api")).toBeUndefined();
});
