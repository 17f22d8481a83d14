import { randomUUID } from "node:crypto";
import postgres from "postgres";
import { digest } from "@/lib/auth/secrets";
import { expect } from "./site";

export const USER = "urn:ietf:params:scim:schemas:core:2.0:User";
export const GROUP = "urn:ietf:params:scim:schemas:core:2.0:Group";
export const ENT = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
export const message = (name) => `urn:ietf:params:scim:api:messages:2.0:${name}`;

export const op = (name, path, value = undefined) => ({ op: name, path, value });
export const refs = (...resources) => resources.map(({ id }) => ({ value: id }));
export const idsOf = (resources) => resources.map(({ id }) => id);

/** A client for one profile. Every answer must be SCIM's JSON, and hold no null. */
export function client(site, base = "/scim/v2", defaults = {}) {
  async function send(method, path, body = undefined, headers = {}) {
    const response = await site.request(base + path, {
      ...defaults,
      method,
      redirect: "manual",
      headers: { "content-type": "application/scim+json", ...defaults.headers, ...headers },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    const text = await response.text();
    if (text) expect(response.headers.get("content-type")).toBe("application/scim+json; charset=utf-8");
    expect(text).not.toContain('":null');
    return { status: response.status, headers: response.headers, body: text ? JSON.parse(text) : undefined };
  }
  async function must(status, ...request) {
    const answer = await send(...request);
    expect(answer.status, JSON.stringify(answer.body)).toBe(status);
    return answer.body;
  }
  const read = (path, query = {}) => must(200, "GET", `${path}?${new URLSearchParams(query)}`);
  return {
    send,
    must,
    read,
    find: async (path, filter, query = {}) => (await read(path, { filter, ...query })).Resources,
    user: (userName, more = {}) => must(201, "POST", "/Users", { schemas: [USER], userName, ...more }),
    group: (displayName, more = {}) => must(201, "POST", "/Groups", { schemas: [GROUP], displayName, ...more }),
    patch: (path, ...Operations) => send("PATCH", path, { schemas: [message("PatchOp")], Operations }),
    memberIds: async ({ id }) => (await read(`/Groups/${id}`)).members.map(({ value }) => value),
  };
}

export async function expectError(answer, status, scimType = undefined) {
  const { status: actual, body } = await answer;
  expect({ actual, body }).toEqual({
    actual: status,
    body: { schemas: [message("Error")], status: String(status), scimType, detail: expect.stringMatching(/\w/) },
  });
  return body.detail;
}

export async function expectStatus(answer, status) {
  const { status: actual, body } = await answer;
  expect(actual, JSON.stringify(body)).toBe(status);
  return body;
}

export async function inDatabase(site, use) {
  const sql = postgres(site.settings.DATABASE_URL, { max: 1 });
  try {
    return await use(sql);
  } finally {
    await sql.end();
  }
}

/** Stores a token for this person, to spare each test a journey through the console. */
export async function tokenFor(site, name, { readOnly = false, folder = null } = {}) {
  const token = `test_${randomUUID().replaceAll("-", "")}`;
  await inDatabase(
    site,
    (sql) => sql`insert into token (person_id, name, hash, read_only, folder_id)
                 values ((select person_id from login where key = ${`${name}@example.org`}), 'Test', ${digest(token)},
                         ${readOnly}, (select id from folder where path = ${folder}))`,
  );
  return token;
}

export const lastChange = async (site) =>
  (await inDatabase(site, (sql) => sql`select number as id, door from change order by number desc limit 1`))[0];
