import { readFileSync } from "node:fs";
import postgres from "postgres";
import { ADMIN, ADMIN_SETTINGS, newDatabase, startMuster } from "../support/server";
import { check } from "./measure";

export const emptySite = async (settings = {}) =>
  startMuster({ DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS, ...settings });

export async function query(site, text) {
  const sql = postgres(site.settings.DATABASE_URL, { onnotice: () => {} });
  return sql.unsafe(text).finally(() => sql.end());
}

/** Lets the upkeep that follows a large change finish, so that it is not charged to whatever is measured next. */
export async function settle(site) {
  await query(site, "vacuum analyze");
  await query(site, "checkpoint");
}

export async function imported(site, body, parameters, expected) {
  const answer = await site.import(body, parameters);
  check(
    answer.status === 200 && Object.entries(expected).every(([count, value]) => answer.summary[count] === value),
    JSON.stringify(answer).slice(0, 600),
  );
  return answer;
}

export async function fetched(site, route, init, expected = "") {
  const response = await site.request(route, init);
  const text = await response.text();
  check(response.ok && text.includes(expected), `${route} answered ${response.status}: ${text.slice(0, 300)}`);
  return text;
}

const cookiesOf = (response) =>
  response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");

/** The headers of a browser that is signed in as this person, who is given the administrator's password. */
export async function browserOf(site, email) {
  await query(
    site,
    `insert into account (person_id, password_hash) select l.person_id, (select max(password_hash) from account) from login l where key = '${email}' on conflict do nothing`,
  );
  const start = await site.request("/api/auth/csrf");
  const body = new URLSearchParams({ ...(await start.json()), login: email, password: ADMIN.password });
  const signedIn = await site.request("/api/auth/callback/credentials", {
    method: "POST",
    body,
    redirect: "manual",
    headers: { cookie: cookiesOf(start) },
  });
  return { cookie: cookiesOf(signedIn), accept: "text/html,application/xhtml+xml" };
}

/** Calls the console's own server action, as the member editor does. */
export function consoleChange(site, browser, groupId) {
  const actions = JSON.parse(readFileSync(".next/server/server-reference-manifest.json", "utf8")).node;
  const [id] = Object.entries(actions).find(([, { exportedName }]) => exportedName === "changeAction");
  const headers = { cookie: browser.cookie, "next-action": id, origin: site.url };
  return (intent) =>
    fetched(
      site,
      `/groups/${groupId}`,
      { method: "POST", headers, body: JSON.stringify([[intent], {}]) },
      '"status":"applied"',
    );
}
