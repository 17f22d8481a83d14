import { randomUUID } from "node:crypto";
import postgres from "postgres";
import { afterAll, beforeAll, expect, inject, test, vi } from "vitest";
import { people } from "@/lib/testing/import";
import { startRelay } from "@/lib/testing/loopback";
import { withSite } from "@/lib/testing/site";
import { faultIn, readKind, refusalOf, replacedBy, withLoopbackAllowed } from "@/lib/testing/source-kinds";

withSite();
withLoopbackAllowed();

const name = `hr_${randomUUID().replaceAll("-", "")}`;
const [reader, other, secret] = [`${name}_reader`, `${name}_other`, "p@ss/word"];
const server = postgres(inject("postgresUrl"), { max: 1, onnotice: () => {} });
const hr = postgres(inject("postgresUrl").replace(/\/\w*$/, `/${name}`), { max: 1, onnotice: () => {} });
const { hostname, port } = new URL(inject("postgresUrl"));

beforeAll(async () => {
  await server.unsafe(`create database ${name}`);
  await hr.unsafe(`
    create role ${reader} login noinherit password '${secret}';
    create role ${other};
    alter role ${reader} set datestyle = 'sql, mdy';
    create table staff as select n, 'lab' as lab, 'p' || n || '@example.org' as email from generate_series(1, 2500) n;
    create table guarded as select * from staff;
    alter table guarded enable row level security;
    create policy few on guarded using (n <= 10);
    grant select on staff, guarded to ${reader}`);
});
afterAll(async () => {
  await hr.end();
  await server.unsafe(`drop database ${name} with (force)`);
  await server.unsafe(`drop role ${reader}, ${other}`);
  await server.end();
});

const STAFF = 'select lab as "group", email from staff';
const urlAt = (host) => `postgres://${reader}@${host}/${name}`;
const read = (query, more = {}) => readKind("sql", { url: urlAt(`${hostname}:${port}`), query, secret, ...more });
const staffCount = async () => (await hr`select count(*)::int from staff`)[0].count;

test("every row of a long query arrives, under its columns' names", async () => {
  const lines = (await read(`-- everyone\n${STAFF} order by n;`)).bytes.toString().split("\n");
  expect([lines.length, lines[0], lines[2500]]).toEqual([2502, "\ufeffgroup,email", "lab,p2500@example.org"]);
});

test("nulls, dates, booleans, big numbers, arrays and odd text mean to the importer what they did", async () => {
  const file = await read(`select * from (values
    (array['lab', null, 'Cells, Tissues'], 'ada@example.org', 9007199254740993, '=Ada "A", é', true, date '2099-03-04'),
    (array['Cells, Tissues'], 'bo@example.org', 9007199254740995, null, true, null),
    (array['lab'], 'cy@example.org', 3, 'Cy', false, null)
  ) t (groups, email, external_id, first_name, active, ends)`);
  expect(await replacedBy(file)).toEqual([
    "Cells, Tissues ada 2099-03-05T00:00",
    "Cells, Tissues bo",
    "lab ada 2099-03-05T00:00",
  ]);
  expect(await people()).toMatchObject([
    { externalId: "9007199254740993", firstName: '=Ada "A", é' },
    { externalId: "9007199254740995" },
  ]);
  const timed = await read(
    `select 'lab' as "group", 'ada@example.org' as email, timestamptz '2099-03-04 10:30+02' as ends`,
  );
  expect(await replacedBy(timed)).toContain("lab ada 2099-03-04T08:30");
});

test("a query without rows gives no bytes", async () => {
  expect((await read(`${STAFF} where false`)).bytes).toHaveLength(0);
});

test.each([
  ["row security would hide rows", "select lab, email from guarded", "affected by row-level security policy"],
  ["the cursor fails midway", "select lab, email, 1 / (2200 - n) from staff", "division by zero"],
  ["a second statement follows", "select 1; commit; delete from staff", "cannot insert multiple commands"],
  ["it would write", "with gone as (delete from staff returning *) select * from gone", /read-only|permission denied/],
  ["it is misspelt", "select emial from staff", 'column "emial" does not exist'],
  [
    "the server ends the session",
    "select email, case when n = 2200 then pg_terminate_backend(pg_backend_pid()) end from staff",
    /terminating connection|closed/i,
  ],
])("a query is refused if %s", async (_, query, words) => {
  expect(await refusalOf(read(query))).toMatch(words);
  expect(await staffCount()).toBe(2500);
});

test("a connection that drops midway is refused, and is not made again", async () => {
  const relay = Object.assign(await startRelay(Number(port)), { cutAfter: 70_000 });
  expect(await refusalOf(read(STAFF, { url: urlAt(`127.0.0.1:${relay.port}`) }))).toMatch(
    /^connection.failed: Reading/,
  );
  expect(relay.connections()).toBe(1);
  await relay.stop();
});

test.each([
  [`grant delete on staff to ${reader}`, `revoke delete on staff from ${reader}`, "can write to public.staff"],
  ["grant update (lab) on staff to public", "revoke update (lab) on staff from public", "can write to public.staff"],
  [`grant insert on staff to ${other}; grant ${other} to ${reader}`, `drop owned by ${other}`, "can write to"],
  [`create schema own authorization ${reader}`, "drop schema own", "owns the schema own"],
  [`alter role ${reader} superuser`, `alter role ${reader} nosuperuser`, "is a superuser"],
])("a user who can write is refused, and told how to make one who cannot (%#)", async (give, take, power) => {
  await hr.unsafe(give);
  const refusal = await refusalOf(read(STAFF)).finally(() => hr.unsafe(take));
  expect(refusal).toContain(power);
  expect(refusal).toContain("GRANT SELECT ON");
});

test("the environment's PG variables, which are for Muster's own database, count for nothing", async () => {
  const variables = { PGHOST: "/nowhere", PGPORT: "1", PGPASSWORD: secret, PGSSLMODE: "require", PGUSER: other };
  for (const [key, value] of Object.entries({ ...variables, PGTARGETSESSIONATTRS: "standby", PGREQUIREAUTH: "md5" }))
    vi.stubEnv(key, value);
  expect((await read(STAFF)).bytes.length).toBeGreaterThan(0);
  expect(await refusalOf(read(STAFF, { secret: undefined }))).toContain("password authentication failed");
});

test("TLS is never given up, a forbidden address is never dialled, and a read ends when it is told to", async () => {
  expect(await refusalOf(read(STAFF, { tls: true }))).toMatch(/does not support SSL|certificate/);
  expect(await refusalOf(read("select pg_sleep(20)", { signal: AbortSignal.timeout(200) }))).toContain("took too long");
  const relay = await startRelay(Number(port));
  vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "");
  for (const url of ["postgres://u@localhost", "postgres://u@2130706433", "mysql://u@127.0.0.1"])
    expect(await refusalOf(read(STAFF, { url: `${url}:${relay.port}/hr` }))).toMatch(/^connection.notAllowed/);
  expect(relay.connections()).toBe(0);
  await relay.stop();
});

test.each([
  ["postgres://u@db.example.org/hr?host=/var/run", "select 1", "option “host”"],
  ["mysql://u@db.example.org/hr?socketPath=/tmp/a", "select 1", "option “socketPath”"],
  ["postgres://u@db.example.org/hr?sslmode=prefer", "select 1", "option “sslmode”"],
  ["postgres://u@%2Fvar%2Frun/hr", "select 1", "one host"],
  ["postgres:///hr", "select 1", "one host"],
  ["postgres://db.example.org/hr", "select 1", "Name the user"],
  ["sqlite://u@db.example.org/hr", "select 1", "begins with postgres://"],
  ["mysql://u@db.example.org/hr", "drop table staff", "begins with SELECT"],
  ["mysql://u@db.example.org/hr", "/*! create table a */ select 1", "begins with SELECT"],
])("%s with “%s” cannot be saved", (url, query, words) => {
  expect(faultIn("sql", { url, query })).toContain(words);
});
