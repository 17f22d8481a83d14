import { sql } from "drizzle-orm";
import { beforeEach, expect, test } from "vitest";
import { writeDb } from "@/db/connection";
import { createToken } from "@/lib/auth/tokens";
import { expectManualToList } from "@/lib/testing/manual";
import {
  accessOf,
  add,
  editPerson,
  everything,
  folderId,
  given,
  idOf,
  members,
  must,
  newPerson,
  record,
  root,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";
import { answerRspace } from "./answer";
import { CALLS } from "./calls";

withSite();

const TOO_NEW = "Can only delete users created more than a year ago";
const ONLY_PI = /^Sorry, cannot remove the only admin or PI of this group\./;
const NEEDED = "Other group members still exist that may want access to user's work";

const tokenOf = async (limits = {}) =>
  createToken(await accessOf("sys"), { name: "script", readOnly: false, ...limits });
let token;

beforeEach(async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  await given({ "bio:lab": ["ada:pi", "bo", "cy"], "bio:all": ["@bio:lab", "di"], other: ["eve"] });
  token = await tokenOf();
});

async function remove(name, query = "", apikey = token) {
  const route = `${name.includes(":") ? "groups" : "users"}/${await idOf(name)}${query}`;
  const response = await answerRspace(
    new Request(`http://localhost/api/v1/sysadmin/${route}`, { method: "DELETE", headers: { apikey } }),
  );
  return { ...(await response.json().catch(() => {})), status: response.status };
}

async function expectKept(name, message, query = "") {
  const before = await directory();
  expect(await remove(name, query)).toMatchObject({
    status: 422,
    internalCode: 42201,
    message: expect.stringMatching(message),
  });
  expect(await directory()).toEqual(before);
}

/** Using a token is noted. */
const directory = async () => ({ ...(await everything()), token: null });
const keepRecent = async () => saveSettings(await accessOf("sys"), { rspaceKeepsRecent: true });
const age = (days) => writeDb().execute(sql`update change set at = at - make_interval(days => ${days})`);
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
const signedIn = async (name, days) =>
  writeDb().execute(
    sql`insert into account (person_id, signed_in_at) values (${await idOf(name)}, ${daysAgo(days)})
        on conflict (person_id) do update set signed_in_at = excluded.signed_in_at`,
  );

test("the manual lists the calls", () => expectManualToList("docs/rspace.md", CALLS));

test("by default a new account and a group in use are deleted, but not the caller or an only PI", async () => {
  await must(root, newPerson("sys2", { siteRole: "sysadmin" }));
  await signedIn("cy", 0);
  await expectKept("sys", "You cannot delete yourself!");
  await expectKept("ada", ONLY_PI);
  for (const name of ["bo", "sys2", "bio:lab", "ada"]) expect((await remove(name)).status, name).toBe(204);
  expect([await record("bo"), await idOf("bio:lab")]).toEqual([undefined, undefined]);
});

test("a PI goes only if another can lead the lab now", async () => {
  await must(root, add("bio:lab", "bo", { role: "pi", promote: true, starts: "2040-01-01" }));
  await must(root, add("bio:lab", "cy", { role: "pi", promote: true }), editPerson("cy", { active: false }));
  await expectKept("ada", ONLY_PI);
  await must(root, editPerson("cy", { active: true }));
  expect((await remove("ada")).status).toBe(204);
  await must(root, editPerson("cy", { active: false }));
  await expectKept("cy", ONLY_PI);
});

test("of two PIs deleted at once, one stays", async () => {
  await must(root, add("bio:lab", "bo", { role: "pi", promote: true }));
  const answers = await Promise.all([remove("ada"), remove("bo")]);
  expect(answers.map(({ status }) => status).sort()).toEqual([204, 422]);
  expect((await members("bio:lab")).filter((each) => each.endsWith(":pi"))).toHaveLength(1);
});

test("with the setting, the refusals come in RSpace's order", async () => {
  await keepRecent();
  await signedIn("di", 300);
  await age(365);
  for (const name of ["sys", "ada", "bo"]) await expectKept(name, TOO_NEW);
  await age(2);
  await expectKept("sys", "You cannot delete yourself!");
  await expectKept("ada", ONLY_PI);
  await expectKept("bo", NEEDED);
  expect((await remove("eve")).status).toBe(204);

  await signedIn("di", 400);
  // Someone new who has never signed in keeps nobody.
  await given({ "bio:lab": ["fay"] });
  expect((await remove("bo")).status).toBe(204);
});

test("maxLastLogin is obeyed without the setting too, and is a year ago at the latest", async () => {
  const since = (days) => `?maxLastLogin=${daysAgo(days).slice(0, 10)}`;
  await signedIn("cy", 300);
  await expectKept("bo", NEEDED, since(10));
  await signedIn("cy", 400);
  await expectKept("bo", NEEDED, since(500));
  for (const bad of ["soon", "2020-02-30"])
    expect(await remove("bo", `?maxLastLogin=${bad}`)).toMatchObject({
      status: 400,
      message: expect.stringContaining("maxLastLogin"),
    });
  expect((await remove("bo", since(380))).status).toBe(204);
});

test("with the setting, a group stays while a member has signed in within a year", async () => {
  await keepRecent();
  await signedIn("bo", 300);
  for (const path of ["bio:lab", "bio:all"])
    await expectKept(
      path,
      `Cannot delete group ${await idOf(path)}: at least one member has logged in within the last year.`,
    );
  await signedIn("bo", 400);
  await signedIn("eve", 0);
  expect((await remove("bio:lab")).status).toBe(204);
});

test("a token that may not delete is told that first", async () => {
  await keepRecent();
  for (const limits of [{ readOnly: true }, { folderId: await folderId("bio") }])
    expect((await remove("bo", "", await tokenOf(limits))).status).toBe(401);
  expect(await record("bo")).toBeDefined();
});
