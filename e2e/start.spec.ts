import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import postgres from "postgres";
import { freePort } from "@/db/embedded/server";
import { ADMIN_SETTINGS, command, newDatabase, newDataDir, startMuster } from "./support/server";
import { expect, given, members, test } from "./support/site";

let MUSTER_DATA_DIR;
let site;
test.beforeEach(() => {
  MUSTER_DATA_DIR = newDataDir();
});
test.afterEach(async () => {
  await site?.stop();
  rmSync(MUSTER_DATA_DIR, { recursive: true });
});

const pidFile = () => path.join(MUSTER_DATA_DIR, "database/data/postmaster.pid");

async function expectOneSentence(settings, sentence) {
  const { status, stderr } = await command([], { PORT: String(await freePort()), MUSTER_DATA_DIR, ...settings });
  expect(stderr).toMatch(sentence);
  expect([status, stderr.trim().split("\n").length]).toEqual([1, 1]);
}

test("it starts again after kill -9 with its data, turns a second instance away, and stops its database on Ctrl-C", async () => {
  site = await startMuster({ MUSTER_DATA_DIR, ...ADMIN_SETTINGS });
  await given(site, { a: ["ada"] });
  await site.stop("SIGKILL");
  site = await startMuster(site.settings);

  await expectOneSentence({}, /^Another Muster is already using/);
  await expectOneSentence({ PORT: site.settings.PORT }, /^Port \d+ is in use/);
  expect(await members(site, "a")).toEqual(["ada"]);
  expect([await site.stop(), existsSync(pidFile())]).toEqual([0, false]);
});

test("a database that cannot be used, or a setting that makes no sense, gets one plain sentence", async () => {
  await expectOneSentence(
    { DATABASE_URL: `postgres://me:hunter22@127.0.0.1:${await freePort()}/x` },
    /^The database at 127\.0\.0\.1:\d+ cannot be reached/,
  );
  await expectOneSentence(
    { DATABASE_URL: process.env.TEST_DATABASE_URL.replace(/\w*$/, "absent") },
    /refused Muster \(database "absent" does not exist\)/,
  );
  await expectOneSentence({ PORT: "http" }, /^PORT must be a number/);
  await expectOneSentence(
    { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS, MUSTER_ADMIN_PASSWORD: "short" },
    /^MUSTER_ADMIN_PASSWORD will not do/,
  );
});

test("a database from a newer Muster, or a data folder from another PostgreSQL, is refused and left untouched", async () => {
  const DATABASE_URL = await newDatabase();
  await command(["export"], { DATABASE_URL });
  const sql = postgres(DATABASE_URL);
  await sql`insert into migration values (999, 'from the future')`;
  await expectOneSentence({ DATABASE_URL, ...ADMIN_SETTINGS }, /^The database was written by a newer Muster/);
  expect(await sql`select from person`).toHaveLength(0);
  await sql.end();

  await command(["export"], { MUSTER_DATA_DIR });
  const version = path.join(MUSTER_DATA_DIR, "database/data/PG_VERSION");
  writeFileSync(version, "12\n");
  await expectOneSentence({}, /was made by PostgreSQL 12/);
  expect([readFileSync(version, "utf8"), existsSync(pidFile())]).toEqual(["12\n", false]);
});

test("the commands import and export with the server stopped and with it running", async () => {
  const settings = { MUSTER_DATA_DIR };
  const file = "group,email\na,ada@example.org\na,oops\n";
  expect(await command(["import", "-"], settings, file)).toMatchObject({
    status: 1,
    stdout: "error, row 3, email: “oops” is not an email address.\nNothing was applied.\n",
  });
  expect(await command(["import", "-", "--skip-invalid", "--dry-run"], settings, file)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Dry run: 1 group to create"),
  });
  expect(JSON.parse((await command(["import", "-", "--skip-invalid", "--json"], settings, file)).stdout)).toMatchObject(
    { applied: true, summary: { membersAdded: 1 } },
  );
  expect(existsSync(pidFile())).toBe(false);

  site = await startMuster({ ...settings, ...ADMIN_SETTINGS });
  const list = path.join(MUSTER_DATA_DIR, "list.txt");
  writeFileSync(list, "bo@example.org");
  expect((await command(["import", list, "--group", "a", "--mode", "replace", "--force"], settings)).status).toBe(0);
  expect((await command(["export", "--group", "a"], settings)).stdout).toContain("\na,bo@example.org,,,,,member,,\n");
  expect(await members(site, "a")).toEqual(["bo"]);
  for (const args of [
    ["import", "absent.csv"],
    ["import", list, "--mode", "merge"],
    ["export", "--group", "absent"],
    ["admin-link", "nobody@example.org"],
    ["dance"],
  ]) {
    const { status, stderr } = await command(args, settings);
    expect([status, stderr.trim().split("\n").length], stderr).toEqual([1, 1]);
  }
});
