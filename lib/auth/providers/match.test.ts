import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { signInByClaims } from "@/lib/testing/sign-in";
import {
  accessOf,
  actor,
  editPerson,
  everything,
  idOf,
  merge,
  must,
  newPerson,
  person,
  record,
  root,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";
import { matchOf } from "./match";
import { identityOfClaims } from "./oidc";
import { listTies, untie } from "./ties";

withSite();

const ISSUER = "https://id.example.org";
const verified = (sub, email, more = {}) => ({ sub, email, email_verified: true, ...more });
const signIn = (claims, settings) => signInByClaims(ISSUER, claims, settings);

async function createPeople() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  await saveSettings(await accessOf("sys"), { oidcCreatesPeople: true });
}

test("a verified address matches once, and from then on the subject alone", async () => {
  await must(root, newPerson("ada"), newPerson("other", { username: "bo@example.org" }));
  expect(await signIn({ sub: "1", email: "ada@example.org", email_verified: "false" })).toBe("unverified");
  expect(await signIn(verified("1", "Ada@example.org"))).toBe(await idOf("ada"));
  expect(await signIn({ sub: "1" })).toBe(await idOf("ada"));
  expect([
    await signIn(verified("2", "ada@example.org")),
    await signIn(verified("3", "bo@example.org")),
    await signIn({ sub: "4" }),
  ]).toEqual(["otherSubject", "nobody", "noClaim"]);
});

test("one provider's tie is not another's, and removing it lets a new subject in", async () => {
  await must(root, newPerson("ada"));
  const personId = await idOf("ada");
  await signIn(verified("1", "ada@example.org"));
  expect(await signInByClaims("https://other.example.org", { sub: "1" })).toBe("noClaim");
  expect(await signInByClaims("https://other.example.org", verified("9", "ada@example.org"))).toBe(personId);
  await untie(await accessOf(), { personId, issuer: ISSUER });
  expect(await signIn(verified("2", "ada@example.org"))).toBe(personId);
  expect((await listTies(await accessOf(), personId)).map(({ subject }) => subject)).toEqual(["2", "9"]);
});

test("a named claim finds an address, a username or an id, and never falls back to the address", async () => {
  const uuid = "5F0C1A2B-0000-4000-8000-00000000000A";
  await must(
    root,
    newPerson("ada"),
    newPerson("bo", { username: "BLi" }),
    newPerson("cy", { externalId: uuid }),
    newPerson("di", { externalId: "00uAb" }),
  );
  const by = (sub, value) => signIn(verified(sub, "di@example.org", { who: value }), { matchClaim: "who" });
  expect([await by("0", undefined), await by("0", "nobody"), await by("0", "00uab")]).toEqual([
    "noClaim",
    "nobody",
    "nobody",
  ]);
  expect([
    await by("1", "ADA@example.org"),
    await by("2", "bli"),
    await by("3", uuid.toLowerCase()),
    await by("4", "00uAb"),
  ]).toEqual(await Promise.all(["ada", "bo", "cy", "di"].map(idOf)));
});

test("whoever may not give an external id cannot give one as a SCIM link either", async () => {
  await must(root, newPerson("pi", { siteRole: "pi" }));
  const extras = (externalId) => ({ scimLink: { keepsId: true, externalId } });
  await must(await actor("pi"), newPerson("decoy", { extras: extras("id-1") }));
  await must(root, newPerson("ada", { extras: extras("id-2") }));
  const by = (sub) => signIn({ sub }, { matchClaim: "sub" });
  expect([await by("id-1"), await by("id-2")]).toEqual(["nobody", await idOf("ada")]);
});

test("two people who fit are refused, whether by one id or by an id and a login", async () => {
  await must(
    root,
    newPerson("ada", { externalId: "7" }),
    newPerson("bo"),
    newPerson("cy", { username: "x1" }),
    newPerson("di", { externalId: "x1" }),
  );
  await db().execute(sql`update person set external_id = '7' where id = ${await idOf("bo")}`);
  for (const sub of ["7", "x1"]) expect(await signIn({ sub }, { matchClaim: "sub" })).toBe("ambiguous");
  expect(await rows(db(), sql`select from provider_tie`)).toEqual([]);
});

test("nobody signs in by an other address, or takes over a survivor whose merged record is tied", async () => {
  await must(root, newPerson("ada"), newPerson("twin"));
  await signIn(verified("1", "twin@example.org"));
  await must(root, merge("ada", "twin"));
  expect(await signIn({ sub: "2", upn: "twin@example.org" }, { matchClaim: "upn" })).toBe("nobody");
  expect(await signIn(verified("2", "ada@example.org"))).toBe("otherSubject");
});

test("an address and its being verified come from one source", async () => {
  await must(root, newPerson("ada"), newPerson("bo"));
  const token = { sub: "1", email: "ada@example.org" };
  expect(await signIn(token, { userInfo: { sub: "1", email_verified: true } })).toBe("unverified");
  expect(await signIn(token, { userInfo: verified("2", "ada@example.org") })).toBe("userInfoSubject");
  expect(await signIn({ ...token, email_verified: false }, { userInfo: verified("1", "ada@example.org") })).toBe(
    "unverified",
  );
  expect(await signIn(token, { userInfo: verified("1", "bo@example.org") })).toBe(await idOf("bo"));
});

test("domains are compared whole and at every sign-in, by the claim's or else the person's own", async () => {
  await must(
    root,
    newPerson("ada", { externalId: "id-1" }),
    { type: "person.create", fields: { email: "bo@notexample.org" } },
    { type: "person.create", fields: { username: "cy" } },
  );
  const domains = ["example.org"];
  expect(await signIn(verified("2", "bo@notexample.org"), { domains })).toBe("domain");
  expect(await signIn({ sub: "cy" }, { domains, matchClaim: "sub" })).toBe("domain");
  expect(await signIn({ sub: "id-1" }, { domains, matchClaim: "sub" })).toBe(await idOf("ada"));
  expect(await signIn(verified("id-1", "ada@lab.example.org"), { domains })).toBe("domain");
  await must(root, editPerson("ada", { email: "ada@example.org.example.com" }));
  expect(await signIn({ sub: "id-1" }, { domains, matchClaim: "sub" })).toBe("domain");
});

test("Google is trusted with Gmail and with its customers' domains, and not with a private account's other address", async () => {
  await must(root, newPerson("ada"));
  const google = (claims) => signInByClaims("https://accounts.google.com", claims);
  expect(await google(verified("1", "ada@example.org"))).toBe("privateAccount");
  expect(await google(verified("1", "ada@example.org", { hd: "example.org" }))).toBe(await idOf("ada"));
});

test("the deactivated are refused, tied or not, and a deleted person's subject is free again", async () => {
  await must(root, newPerson("ada"), newPerson("bo", { active: false }));
  await signIn(verified("1", "ada@example.org"));
  await must(root, editPerson("ada", { active: false }));
  expect([await signIn({ sub: "1" }), await signIn(verified("2", "bo@example.org"))]).toEqual([
    "deactivated",
    "deactivated",
  ]);
  await must(root, { type: "person.delete", person: person("ada") });
  await must(root, newPerson("ada"));
  expect(await signIn(verified("1", "ada@example.org"))).toBe(await idOf("ada"));
});

test("a newcomer gets no address that the provider does not vouch for, and is created once", async () => {
  await createPeople();
  const claims = { sub: "1", upn: "nia@example.org", email: "boss@example.org", name: "Nia New" };
  const ids = await Promise.all([1, 2, 3].map(() => signIn(claims, { matchClaim: "upn" })));
  expect(ids).toEqual(Array(3).fill(await idOf("nia")));
  expect(await record("nia")).toMatchObject({
    email: null,
    username: "nia@example.org",
    displayName: "Nia New",
    siteRole: "user",
  });
  expect(await signIn(verified("2", "far@example.com"), { domains: ["example.org"] })).toBe("domain");
  expect(await signIn(verified("3", "sys@example.org", { upn: "other" }), { matchClaim: "upn" })).toBe("notCreated");
});

test("of two subjects that arrive at once for one person, one is tied", async () => {
  await must(root, newPerson("ada"));
  const results = await Promise.all(["1", "2"].map((sub) => signIn(verified(sub, "ada@example.org"))));
  expect(results.sort()).toEqual([await idOf("ada"), "otherSubject"]);
});

test("matching writes nothing", async () => {
  await createPeople();
  const before = await everything();
  const match = async (claims) =>
    matchOf(await identityOfClaims({ issuer: ISSUER, domains: [] }, claims, async () => claims));
  expect(await match(verified("1", "sys@example.org"))).toEqual({ personId: await idOf("sys"), isTied: false });
  expect(await match(verified("2", "new@example.org"))).toMatchObject({ create: { email: "new@example.org" } });
  expect(await everything()).toEqual(before);
});
