import { createHash, randomUUID } from "node:crypto";
import postgres from "postgres";
import { ADMIN } from "./server";
import { expect } from "./site";

export const basic = (login, password) => ({ authorization: `Basic ${btoa(`${login}:${password}`)}` });

export const mail = (name) => `${name}@example.org`;

export const OVERSIZED = JSON.stringify({ padding: "x".repeat(11 * 1024 * 1024) });

/** Sends an object as JSON and anything else as it is. Every answer but a 204 must be JSON. */
async function exchange(site, method, route, body, headers) {
  const isJson = body?.constructor === Object;
  const response = await site.request(route, {
    token: null,
    method,
    redirect: "manual",
    headers: { ...(isJson && { "content-type": "application/json" }), ...headers },
    body: isJson ? JSON.stringify(body) : body,
  });
  const { status } = response;
  if (status !== 204) expect(response.headers.get("content-type")).toBe("application/json");
  return { status, headers: response.headers, body: status === 204 ? undefined : await response.json() };
}

/** One function for each API. They take a token, or the headers to send in its place. */
export function clientsOf(site) {
  const client =
    (base, headersOf) =>
    (method, route, body, as = ADMIN.token) =>
      exchange(site, method, base + route, body, typeof as === "string" ? headersOf(as) : as);
  return {
    labkey: client("/labkey", (apikey) => ({ apikey })),
    rspace: client("/api/v1", (apiKey) => ({ apiKey })),
    oracle: client("/interop/rest/security", (token) => ({ authorization: `Bearer ${token}` })),
  };
}

async function inDatabase(site, query) {
  const sql = postgres(site.settings.DATABASE_URL, { max: 1 });
  return query(sql).finally(() => sql.end());
}

/** Written straight to the database, since only the console makes tokens. */
export async function tokenFor(site, name, { readOnly = false, folder = null } = {}) {
  const secret = randomUUID().replaceAll("-", "");
  await inDatabase(
    site,
    (sql) => sql`insert into token (hash, person_id, name, read_only, folder_id)
      select ${createHash("sha256").update(secret).digest("hex")}, id, 'test', ${readOnly}, (select id from folder where path = ${folder})
      from person where email = ${mail(name)}`,
  );
  return secret;
}

/** Of a group or a folder by its path, or of a person by the name in their address. */
export async function idOf(site, name) {
  const [{ id }] = await inDatabase(
    site,
    (sql) => sql`select id from grp where path = ${name} and not deleted
                 union all select id from folder where path = ${name}
                 union all select id from person where email = ${mail(name)} and not deleted`,
  );
  return id;
}

/** The changes that are recorded while `work` runs. */
export async function changesDuring(site, work) {
  const [{ last }] = await inDatabase(site, (sql) => sql`select max(number) as last from change`);
  await work();
  return [
    ...(await inDatabase(
      site,
      (sql) =>
        sql`select number as id, door, p.email from change c join person p on p.id = c.actor_id where number > ${last} order by number`,
    )),
  ];
}

export async function expectNoChange(site, work) {
  expect(await changesDuring(site, work)).toEqual([]);
}

export async function undo(site, { id }) {
  expect((await site.request(`/api/muster/v1/changes/${id}/undo`, { method: "POST" })).status).toBe(200);
}

export const exported = async (site, query = "") => JSON.parse(await site.export(`format=json&${query}`));

export async function importDocument(site, sections) {
  expect(await site.import({ format: "muster", version: 1, ...sections })).toMatchObject({ status: 200, problems: [] });
}
