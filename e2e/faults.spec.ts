import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import postgres from "postgres";
import { waitingFor } from "@/lib/testing/postgres";
import {
  ADMIN_SETTINGS,
  command,
  embeddedUrl,
  newDatabase,
  newDataDir,
  startMuster,
  stopEveryMuster,
} from "./support/server";
import { button, expect, expectSignedIn, given, heading, members, signIn, test } from "./support/site";

let MUSTER_DATA_DIR;
test.beforeEach(() => {
  MUSTER_DATA_DIR = newDataDir();
});
test.afterEach(async () => {
  await stopEveryMuster();
  rmSync(MUSTER_DATA_DIR, { recursive: true });
});

const FILE = ["group,email", ...Array.from({ length: 3000 }, (_, n) => `g${n % 30},p${n}@example.org`)].join("\n");
const sizeOf = async (site) => (await site.export()).trim().split("\n").length - 1;

/** Holds an import just before its last table, with its people, groups and memberships written, while `meanwhile` runs. */
async function inMidImport(site, meanwhile) {
  const sql = postgres(site.settings.DATABASE_URL ?? embeddedUrl(MUSTER_DATA_DIR), { onnotice: () => {} });
  const blocker = await sql.reserve();
  await blocker.unsafe("begin; lock table group_change in share mode");
  const answer = site.import(FILE).catch(() => ({ status: "no answer" }));
  // An import that is answered too soon is shown in the failure.
  await expect.poll(() => Promise.race([answer, waitingFor(sql, "group_change")])).toBeGreaterThan(0);
  await meanwhile();
  await sql.end({ timeout: 0 });
  return answer;
}

test("kill -9 of the server in mid-import leaves nothing of it, and sending it again gives everything once", async () => {
  let site = await startMuster({ MUSTER_DATA_DIR, ...ADMIN_SETTINGS });
  await given(site, { acknowledged: ["ada"] });
  expect((await inMidImport(site, () => site.stop("SIGKILL"))).status).toBe("no answer");
  site = await startMuster(site.settings);
  expect([await sizeOf(site), await members(site, "acknowledged")]).toEqual([1, ["ada"]]);
  await site.import(FILE);
  expect(await sizeOf(site)).toBe(3001);
});

test("kill -9 of PostgreSQL in mid-import leaves nothing of it, is answered 503, and Muster recovers by itself", async ({
  page,
}) => {
  const site = await startMuster({ MUSTER_DATA_DIR, ...ADMIN_SETTINGS });
  await signIn(page, site);
  await given(site, { acknowledged: ["ada"] });
  const pid = Number.parseInt(readFileSync(path.join(MUSTER_DATA_DIR, "database/data/postmaster.pid"), "utf8"), 10);
  // While this file is spoilt PostgreSQL cannot start, which keeps it away for long enough to be seen.
  const settings = path.join(MUSTER_DATA_DIR, "database/data/postgresql.auto.conf");
  const original = readFileSync(settings);
  const answer = await inMidImport(site, async () => {
    writeFileSync(settings, "not a setting");
    process.kill(pid, "SIGKILL");
    await expect.poll(async () => (await site.request("/api/health")).status).toBe(503);
  });
  expect([
    answer.status,
    (await site.request("/api/muster/v1/export")).status,
    (await site.request("/api/metrics")).status,
    (await page.goto(`${site.url}/groups`)).status(),
  ]).toEqual([503, 503, 503, 503]);

  writeFileSync(settings, original);
  await expect(heading(page)).toHaveText("Groups", { timeout: 60_000 });
  expect([await sizeOf(site), await members(site, "acknowledged")]).toEqual([1, ["ada"]]);
  expect((await site.import(FILE)).summary.membersAdded).toBe(3000);
});

test("shutdown finishes an import that is in flight, and the log is structured and holds no secret", async () => {
  const site = await startMuster({ DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS });
  await site.request("/set-password?key=hunter22");
  const answer = await inMidImport(site, async () => {
    site.run.child.kill("SIGTERM");
    await expect
      .poll(() =>
        site.request("/api/health").then(
          () => "open",
          () => "closed",
        ),
      )
      .toBe("closed");
  });
  expect([answer.status, await site.run.exited]).toEqual([200, 0]);

  const events = site.run.stdout
    .split("Muster is running")[1]
    .trim()
    .split("\n")
    .slice(1, -1)
    .map((line) => JSON.parse(line));
  expect(events).toContainEqual(expect.objectContaining({ event: "change", door: "api", membersAdded: 3000 }));
  expect(events).toContainEqual(
    expect.objectContaining({ event: "request", method: "POST", path: "/api/muster/v1/imports", status: 200 }),
  );
  expect(site.run.stdout + site.run.stderr).not.toMatch(/hunter22|test_admin_token|@example\.org/);
});

test("two instances started together migrate once, share sign-ins, and race without breaking a rule", async ({
  page,
}) => {
  const settings = { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS };
  const sites = await Promise.all([startMuster(settings), startMuster(settings)]);
  expect(JSON.parse(await sites[1].export("format=json")).people).toHaveLength(1);
  await signIn(page, sites[0]);
  await page.goto(`${sites[1].url}/groups`);
  await expectSignedIn(page);

  for (let round = 0; round < 8; round++) {
    const [a, b, c, lab, fresh] = ["a", "b", "c", "lab", "fresh"].map((name) => name + round);
    await given(sites[0], { [a]: ["both"], [b]: [], [c]: [], [lab]: ["ada:pi", "bo:pi"] });
    const race = async (...requests) =>
      (await Promise.all(requests.map(([file, query], index) => sites[index % 2].import(file, query))))
        .map(({ status }) => status)
        .sort();
    const nest = (parent, child) => [`group,member_group\n${parent},${child}`];
    const outcomes = await Promise.all([
      race(nest(a, b), nest(b, c), nest(c, a)),
      race(...["ada", "bo"].map((name) => [`group,email\n${lab},${name}@example.org`, "mode=remove"])),
      race(
        ...[1, 2, 3, 4].map((n) => [`group,email\n${fresh},same${round}@example.org\n${fresh},own${n}@example.org`]),
      ),
      race([`group,email,role\n${a},both@example.org,manager`], [`group,email,ends\n${a},both@example.org,2090-01-01`]),
    ]);
    expect(outcomes).toEqual([
      [200, 200, 422],
      [200, 422],
      [200, 200, 200, 200],
      [200, 200],
    ]);
    expect([(await members(sites[1], lab)).length, (await members(sites[0], fresh)).length]).toEqual([1, 5]);
    expect(await sites[0].export(`group=${a}`)).toContain(",manager,,2090-01-01");
  }
});

test("a backup taken while serving restores everything, from the embedded database to a server and back", async ({
  page,
}) => {
  const site = await startMuster({ MUSTER_DATA_DIR, ...ADMIN_SETTINGS });
  await signIn(page, site);
  await button(page, "Load sample data").click();
  await expect(heading(page)).toHaveText("Home");
  const { changeId } = await site.import('group,description\nodd,"\\.\n\\N\ttab, \u2028 and 日本語"');
  const file = path.join(MUSTER_DATA_DIR, "first.backup");
  expect((await command(["backup", file], site.settings)).status).toBe(0);
  expect(statSync(file).mode & 0o077).toBe(0);

  const external = { DATABASE_URL: await newDatabase() };
  const embedded = { MUSTER_DATA_DIR: path.join(MUSTER_DATA_DIR, "second") };
  const again = path.join(MUSTER_DATA_DIR, "second.backup");
  for (const [args, settings] of [
    [["restore", file], external],
    [["backup", again], external],
    [["restore", again], embedded],
  ])
    expect(await command(args, settings)).toMatchObject({ status: 0, stderr: "" });
  const contents = (backup) => gunzipSync(readFileSync(backup)).toString().split("\n").slice(1).sort();
  // The one difference is that a restore pauses the source and the target, and counts that as an edit of the target.
  const paused = (line) =>
    line.includes("\tLaser room door\twebhook\t")
      ? line.replace("\thand\t0\t", "\trestore\t1\t")
      : line.replace(/(\tSafety office\tfile\t.*)\thand\t/, "$1\trestore\t");
  expect(contents(again)).toEqual(contents(file).map(paused));
  const sql = postgres(external.DATABASE_URL);
  const tables = await sql`select tablename from pg_tables where schemaname = 'public' and tablename <> 'migration'`;
  await sql.end();
  for (const { tablename } of tables) expect(contents(file).join("\n")).toContain(`{"table":"${tablename}"`);

  const restored = await startMuster(embedded);
  expect(await restored.export("format=json")).toBe(await site.export("format=json"));
  await page.context().clearCookies();
  await signIn(page, restored);
  const undo = await restored.request(`/api/muster/v1/changes/${changeId}/undo`, { method: "POST" });
  expect(await undo.json()).toMatchObject({ changeId: changeId + 1, summary: { groupsDeleted: 1 } });
  expect((await given(restored, { new: ["newcomer"] })).summary.peopleCreated).toBe(1);
  expect((await command(["restore", file], embedded)).stderr).toMatch(/^This site already has data/);
});

test("a damaged, cut or newer backup is refused before anything is written", async () => {
  const file = path.join(MUSTER_DATA_DIR, "backup");
  await command(["import", "-"], { MUSTER_DATA_DIR }, FILE);
  await command(["backup", file], { MUSTER_DATA_DIR });
  const good = readFileSync(file);
  const text = gunzipSync(good).toString();
  const DATABASE_URL = await newDatabase();
  const flipped = Buffer.from(good);
  flipped[good.length >> 1] ^= 1;
  for (const [content, words] of [
    [good.subarray(0, -5), "damaged, cut short"],
    [flipped, "damaged, cut short"],
    [gzipSync(text.slice(0, text.lastIndexOf('{"sequences'))), "damaged, cut short"],
    [FILE, "not a Muster backup"],
    [gzipSync(text.replace(/"migrations":\d+/, '"migrations":999')), "newer Muster"],
  ]) {
    writeFileSync(file, content);
    expect(await command(["restore", file], { DATABASE_URL })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
  }
  const sql = postgres(DATABASE_URL);
  expect(await sql`select from pg_tables where schemaname = 'public'`).toHaveLength(0);
  await sql.end();
});
