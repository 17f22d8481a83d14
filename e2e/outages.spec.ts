// No caller and no state of the database may leave a request without an answer.

import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { get } from "node:http";
import { connect, createServer } from "node:net";
import postgres from "postgres";
import { ADMIN, ADMIN_SETTINGS, command, newDatabase, startMuster, stopEveryMuster } from "./support/server";
import { become, button, expect, given, heading, members, open, signIn, test, toast } from "./support/site";

test.afterEach(stopEveryMuster);

async function siteWithDatabase(prepare = async () => {}) {
  const DATABASE_URL = await newDatabase();
  const run = async (text) => {
    const sql = postgres(DATABASE_URL, { max: 1, onnotice: () => {} });
    return sql.unsafe(text.replaceAll("THIS", new URL(DATABASE_URL).pathname.slice(1))).finally(() => sql.end());
  };
  const url = (await prepare(run, DATABASE_URL)) ?? DATABASE_URL;
  return { site: await startMuster({ DATABASE_URL: url, ...ADMIN_SETTINGS }), run };
}

const importing = (site, body) => site.request("/api/muster/v1/imports", { method: "POST", body });
const outageOf = (response) => [response.status, response.headers.has("retry-after")];
const MUSTERS = "from pg_stat_activity where datname = 'THIS' and application_name = 'muster'";

test("exports that are abandoned, or never read, give their connections back, and can still be read whole", async () => {
  const { site, run } = await siteWithDatabase();
  // Long names, so that an export is far more than a socket will buffer.
  const name = "n".repeat(250);
  const rows = Array.from(
    { length: 24_000 },
    (_, n) => `${name}${n % 40},p${Math.floor(n / 40)}@example.org,${name},${name}`,
  );
  await site.import(["group,email,first_name,last_name", ...rows].join("\n"));
  const whole = await site.export();

  const start = () =>
    get(`${site.url}/api/muster/v1/export`, { agent: false, headers: { authorization: `Bearer ${ADMIN.token}` } }).on(
      "error",
      () => {},
    );
  for (let n = 0; n < 25; n++) {
    const abandoned = start();
    await once(abandoned, "finish");
    abandoned.destroy();
  }
  const unread = [];
  for (let n = 0; n < 12; n++) unread.push((await once(start(), "response"))[0]);
  await expect.poll(async () => (await run(`select ${MUSTERS} and state = 'idle in transaction'`)).length).toBe(0);
  expect([(await site.request("/api/health")).status, (await site.export()) === whole]).toEqual([200, true]);

  const late = Buffer.concat(await unread.pop().toArray()).toString();
  expect(late.slice(1) === whole).toBe(true);
  for (const response of unread) response.destroy();
});

test("writers that wait for one group hold up no others, and are told to come back", async () => {
  const { site } = await siteWithDatabase();
  await given(site, { held: [], other: [] });
  const sql = postgres(site.settings.DATABASE_URL, { max: 1 });
  await sql.begin(async (tx) => {
    await tx`select from grp where path = 'held' for update`;
    const waiting = Array.from({ length: 12 }, (_, n) => importing(site, `group,email\nheld,p${n}@example.org`));
    await expect.poll(async () => (await tx`select from pg_locks where not granted`).length).toBeGreaterThan(0);
    const first = await Promise.race([importing(site, "group,email\nother,ada@example.org"), ...waiting]);
    expect(first.status).toBe(200);
    expect((await Promise.all(waiting)).map(outageOf)).toEqual(Array(12).fill([503, true]));
  });
  await sql.end();
  expect([await members(site, "held"), await members(site, "other")]).toEqual([[], ["ada"]]);
});

test("a database that falls silent ends every request in 503, a long import too, and Muster recovers with it", async () => {
  const sockets = new Set();
  let isSilent = false;
  let relay;
  const { site, run } = await siteWithDatabase(async (_, url) => {
    const address = new URL(url);
    const { hostname, port } = address;
    relay = createServer((near) => {
      const far = connect(port, hostname);
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        sockets.add(from);
        from
          .on("data", (data) => isSilent || to.write(data))
          .on("error", () => {})
          .on("close", () => to.destroy());
      }
    });
    await once(relay.listen(0, "127.0.0.1"), "listening");
    address.host = `127.0.0.1:${relay.address().port}`;
    return address.href;
  });
  const large = importing(
    site,
    ["group,email", ...Array.from({ length: 30_000 }, (_, n) => `g${n % 9},p${n}@example.org`)].join("\n"),
  );
  await expect
    .poll(async () => (await run(`select ${MUSTERS} and query like 'copy "person"%'`)).length, {
      intervals: [5],
      timeout: 60_000,
    })
    .toBeGreaterThan(0);
  isSilent = true;
  const routes = [
    "/api/health",
    "/api/muster/v1/export",
    "/scim/v2/Users",
    "/labkey/login-whoami.api",
    "/api/v1/groups",
    "/grouper-ws/servicesRest/v4_0_000/groups/a/members",
    "/interop/rest/security/v2/report/usergroupreport",
    "/sign-in",
  ];
  const answers = await Promise.all([
    large,
    ...routes.map((route) => site.request(route, { headers: { apikey: ADMIN.token } })),
  ]);
  expect(answers.map(outageOf)).toEqual(Array(routes.length + 1).fill([503, true]));

  isSilent = false;
  await expect.poll(async () => (await importing(site, "group,email\nafter,ada@example.org")).status).toBe(200);
  expect((await site.export()).trim().split("\n")).toHaveLength(2);
  await site.stop();
  for (const socket of sockets) socket.destroy();
  relay.close();
});

test("on a read-only database Muster starts and reads, says why it cannot write, and writes again afterwards", async ({
  page,
}) => {
  const { site: before, run } = await siteWithDatabase();
  await given(before, { team: ["ada"] });
  await signIn(page, before);
  await before.stop();
  await run("update token set used_at = null; alter database THIS set default_transaction_read_only = on");
  const site = await startMuster(before.settings);

  expect([(await site.check("team", "ada")).member, await (await site.request("/api/health")).json()]).toEqual([
    true,
    { status: "ok", readOnly: true },
  ]);
  const refused = await importing(site, "group,email\nteam,bo@example.org");
  expect([...outageOf(refused), (await refused.json()).problems[0].code]).toEqual([503, true, "site.readOnly"]);
  await page.reload();
  await open(page, "team");
  await button(page, "Remove Ada Test").click();
  await expect(toast(page, "The database is read-only")).toBeVisible();

  const guess = () =>
    site.request("/api/muster/v1/export", {
      token: null,
      headers: { authorization: `Basic ${btoa("ada@example.org:wrong")}` },
    });
  for (let n = 0; n < 10; n++) expect((await guess()).status).toBe(401);
  expect((await guess()).status).toBe(429);

  await run("begin read write; alter database THIS reset default_transaction_read_only; commit");
  await expect.poll(async () => (await importing(site, "group,email\nteam,bo@example.org")).status).toBe(200);
});

test("a page whose query fails logs one line of JSON, without the query's values", async ({ page }) => {
  const { site, run } = await siteWithDatabase();
  await signIn(page, site);
  await run("alter table grp rename column search to mislaid");
  expect((await page.request.get(`${site.url}/groups?q=confidential`)).status()).toBe(500);
  await site.stop();
  const lines = site.run.stdout.split("Muster is running")[1].trim().split("\n").slice(1, -1);
  expect(lines.map((line) => JSON.parse(line)).filter(({ event }) => event === "error")).toMatchObject([
    { code: "42703" },
  ]);
  expect([site.run.stderr, /confidential|params/.test(site.run.stdout)]).toEqual(["", false]);
});

test("what is missing and what is hidden are both 404", async ({ page }) => {
  const { site } = await siteWithDatabase();
  await given(site, { "bio:hidden": ["ada"], own: ["bo"] });
  await become(page, site, "bo");
  const routes = ["groups", "people", "folders", "history"].map((kind) => `/${kind}/999999`);
  for (const route of [
    ...routes,
    "/people/1",
    "/folders/2",
    "/history/1",
    "/groups?folder=2",
    "/import/none",
    "/settings/status",
  ]) {
    expect((await page.goto(site.url + route)).status(), route).toBe(404);
    await expect(heading(page).last()).toHaveText("Not found");
  }
});

test("dates and backups are the same whatever the database's defaults, in a schema of Muster's own", async () => {
  const role = `muster_${randomUUID().slice(0, 8)}`;
  const { site, run } = await siteWithDatabase(async (prepare, url) => {
    await prepare(`create role ${role} login password 'secret'; create schema "Own Schema" authorization ${role};
      create table public.migration (theirs text); revoke all on schema public from public;
      alter role ${role} set search_path = "Own Schema", public;
      alter database THIS set datestyle = 'SQL, DMY'; alter database THIS set timezone = 'Asia/Tokyo';
      alter database THIS set default_transaction_isolation = 'serializable'`);
    return Object.assign(new URL(url), { username: role, password: "secret" }).href;
  });
  await given(site, { team: ["ada:member:2031-03-04", "bo:member:2031-03-20"] });
  const csv = await site.export();
  expect(csv.match(/2031.*/g)).toEqual(["2031-03-04", "2031-03-20"]);
  expect(
    (await run("select tablename from pg_tables where schemaname = 'public'")).map(({ tablename }) => tablename),
  ).toEqual(["migration"]);

  const file = test.info().outputPath("site.backup");
  const elsewhere = { DATABASE_URL: await newDatabase() };
  for (const [action, settings] of [
    ["backup", site.settings],
    ["restore", elsewhere],
  ])
    expect((await command([action, file], settings)).stderr).toBe("");
  expect((await command(["export"], elsewhere)).stdout.slice(1)).toBe(csv);
});

test("a site in the public schema stays there when its user is given a schema of their own", async () => {
  const { site, run } = await siteWithDatabase();
  await given(site, { team: ["ada"] });
  await site.stop();
  await run("create schema authorization current_user");
  expect(await members(await startMuster(site.settings), "team")).toEqual(["ada"]);
});
