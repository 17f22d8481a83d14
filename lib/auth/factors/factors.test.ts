import { sql } from "drizzle-orm";
import { TOTP } from "otpauth";
import { afterEach, expect, test, vi } from "vitest";
import { db } from "@/db/connection";
import { callerOf } from "@/lib/auth/api-caller";
import { actorOfApiSession, apiSessionFor } from "@/lib/auth/api-sessions";
import { admitByLink, makeLink, signInLink } from "@/lib/auth/links";
import { confirmPassword } from "@/lib/auth/passwords";
import { readSession, startSession } from "@/lib/auth/sessions";
import { resultOf } from "@/lib/model/result";
import { accessOf, editPerson, given, grant, idOf, must, newPerson, root, withSite } from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";
import { addAuthenticator, offerAuthenticator, proveByCode } from "./codes";
import { removeFactor, renewRecoveryCodes, resetFactors } from "./manage";

withSite();
afterEach(() => vi.unstubAllEnvs());

const keyIn = (link) => new URL(link).searchParams.get("key");
const outcome = async (work) => (await resultOf(work)).reason?.code ?? "done";
const basic = (name) => callerOf(`Basic ${btoa(`${name}@example.org:a password`)}`, "api");
const owes = async (secret) =>
  (await readSession(secret))?.owes ?? ((await readSession(secret)) ? "nothing" : "signed out");
const byPassword = async (name) => startSession(await idOf(name), "password");
const prove = (secret, code) => outcome(async () => proveByCode(await readSession(secret), code));

async function withPassword(name, fields) {
  await must(root, newPerson(name, fields));
  await admitByLink(keyIn(await makeLink("invitation", await idOf(name))), "a password");
  return byPassword(name);
}

async function enrol(browser) {
  const { secret } = await offerAuthenticator(await readSession(browser));
  const codeAt = (seconds) => new TOTP({ secret }).generate({ timestamp: Date.now() + seconds * 1000 });
  const first = codeAt(0);
  return { first, codeAt, recovery: await addAuthenticator(await readSession(browser), first) };
}

async function requireOfAdministrators() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  await saveSettings(await accessOf("sys"), { adminsNeedSecondFactor: true });
}

test("a new factor holds at once for the person's other browsers, HTTP Basic and an API's cookie", async () => {
  const [here, there] = [await withPassword("ada"), await byPassword("ada")];
  const cookie = await apiSessionFor({ personId: await idOf("ada"), door: "labkey" }, async () => true);
  expect([await basic("ada"), await actorOfApiSession(cookie, "labkey")]).toMatchObject([
    { door: "api" },
    { door: "labkey" },
  ]);
  await enrol(here);
  expect([await owes(here), await owes(there), await basic("ada"), await actorOfApiSession(cookie, "labkey")]).toEqual([
    "nothing",
    "factor",
    "wrong",
    undefined,
  ]);
});

test("a code works once, even when sent twice at once, and so does a recovery code", async () => {
  const { first, codeAt, recovery } = await enrol(await withPassword("ada"));
  const browsers = [await byPassword("ada"), await byPassword("ada")];
  expect([
    await prove(browsers[0], first),
    await prove(browsers[0], codeAt(300)),
    await prove(browsers[0], ""),
  ]).toEqual(Array(3).fill("factor.wrong"));
  for (const code of [codeAt(30).replace(/^.../, "$& "), recovery[0].toUpperCase()]) {
    const racing = [await byPassword("ada"), await byPassword("ada")];
    expect((await Promise.all(racing.map((each) => prove(each, code)))).sort()).toEqual(["done", "factor.wrong"]);
    expect((await Promise.all(racing.map(owes))).sort()).toEqual(["factor", "nothing"]);
  }
});

test("codes are throttled across browsers, and a new password does not end the wait", async () => {
  const { codeAt } = await enrol(await withPassword("ada"));
  const guesses = await Promise.all(Array.from({ length: 14 }, async () => prove(await byPassword("ada"), "nope")));
  expect(guesses.filter((code) => code === "factor.wrong").length).toBeLessThanOrEqual(10);
  await admitByLink(keyIn(await makeLink("reset", await idOf("ada"))), "a password");
  expect(await prove(await byPassword("ada"), codeAt(30))).toBe("factor.throttled");
});

test("a browser that owes its factor, or signed in long ago, cannot change factors", async () => {
  const here = await withPassword("ada");
  await enrol(here);
  const halfway = await byPassword("ada");
  await confirmPassword(await readSession(halfway), "a password");
  await db().execute(sql`update session set confirmed_at = now() - interval '1 hour' where method <> 'password'`);
  for (const secret of [halfway, here])
    for (const change of [offerAuthenticator, removeFactor, renewRecoveryCodes])
      expect(await outcome(async () => change(await readSession(secret)))).toBe("auth.stale");
  await confirmPassword(await readSession(here), "a password");
  await removeFactor(await readSession(here));
  expect([await owes(here), await owes(halfway)]).toEqual(["nothing", "signed out"]);
});

test("the requirement reaches whoever becomes an administrator, of a folder too, and not those who come by a provider", async () => {
  const [ada, bo] = [await withPassword("ada"), await withPassword("bo", { siteRole: "pi" })];
  await given({ "bio:lab": [] });
  await requireOfAdministrators();
  expect([await owes(ada), await owes(bo)]).toEqual(["nothing", "nothing"]);
  await must(root, editPerson("ada", { siteRole: "admin" }), grant("bio:", "bo", "admin"));
  expect([await owes(ada), await owes(bo), await basic("ada"), await basic("bo")]).toEqual([
    "enrolment",
    "enrolment",
    "wrong",
    "wrong",
  ]);
  expect(await owes(await startSession(await idOf("bo"), "oidc"))).toBe("nothing");
  await enrol(ada);
  expect([await owes(ada), await outcome(async () => removeFactor(await readSession(ada)))]).toEqual([
    "nothing",
    "factor.required",
  ]);
  expect(await owes(await byPassword("ada"))).toBe("factor");
});

test("only the operator's link, or a sysadmin, takes a factor away", async () => {
  const here = await withPassword("ada", { siteRole: "admin" });
  await requireOfAdministrators();
  await enrol(here);
  const login = { login: "ada@example.org" };
  const through = async (link) => {
    const { personId, method } = await admitByLink(keyIn(link), "a password");
    return startSession(personId, method);
  };
  expect(await owes(await through(await makeLink("reset", await idOf("ada"))))).toBe("factor");
  expect(await owes(await through(await signInLink(await accessOf("sys"), login)))).toBe("factor");
  const back = await through(await signInLink(await accessOf(), login));
  expect([await owes(back), await owes(await byPassword("ada"))]).toEqual(["nothing", "enrolment"]);

  await enrol(back);
  const halfway = await byPassword("ada");
  await resetFactors(await accessOf("sys"), await idOf("ada"));
  expect([await owes(back), await owes(halfway)]).toEqual(["signed out", "signed out"]);
});

test("turning passwords off ends what they had let in, and the links that were mailed", async () => {
  const browser = await withPassword("ada");
  const cookie = await apiSessionFor({ personId: await idOf("ada"), door: "labkey" }, async () => true);
  const mailed = await makeLink("reset", await idOf("ada"));
  vi.stubEnv("MUSTER_PASSWORDS", "off");
  expect([
    await owes(browser),
    await basic("ada"),
    await actorOfApiSession(cookie, "labkey"),
    await outcome(() => admitByLink(keyIn(mailed))),
  ]).toEqual(["signed out", "wrong", undefined, "link.invalid"]);
});
