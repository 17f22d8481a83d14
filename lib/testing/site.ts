import { randomUUID } from "node:crypto";
import { sql } from "drizzle-orm";
import postgres from "postgres";
import { afterAll, beforeAll, beforeEach, expect, inject } from "vitest";
import { db, disconnect, writeDb } from "@/db/connection";
import { open } from "@/db/open";
import { firstRow, rows } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import { exportDirectory } from "@/lib/files/export/export";
import { importFile } from "@/lib/files/import/import";
import { operator } from "@/lib/model/actor";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { peopleCalled } from "@/lib/read/query/people";
import { submitIntents } from "@/lib/write/submit";

export const root = operator("cli");

/** Gives the file a database of its own, emptied before each test. `holding` is SQL to run before Muster opens it. */
export function withSite({ emptyEach = true, holding = "", locale = "" } = {}) {
  const name = `muster_${randomUUID().replaceAll("-", "")}`;
  const server = postgres(inject("postgresUrl"), { max: 1, onnotice: () => {} });
  beforeAll(async () => {
    const options = locale && `template template0 locale_provider libc locale '${locale}'`;
    await server.unsafe(`create database ${name} ${options}`);
    const url = inject("postgresUrl").replace(/\/\w*$/, `/${name}`);
    if (holding) {
      const loader = postgres(url, { max: 1 });
      // A dump clears the search path, which a pooler would hand on to the next client.
      await loader.unsafe(`${holding}\n; reset all`).finally(() => loader.end());
    }
    await open(url, "db/migrations");
  });
  if (emptyEach) beforeEach(emptySite);
  afterAll(async () => {
    await disconnect();
    await server.unsafe(`drop database ${name} with (force)`);
    await server.end();
  });
}

const tables = async () =>
  (
    await rows(
      db(),
      sql`select tablename from pg_tables where schemaname = 'public' and tablename <> 'migration' order by 1`,
    )
  ).map((row) => row.tablename);

export async function emptySite() {
  const deletes = (await tables()).map(
    (table, index) => `d${index} as (delete from "${table}" ${table === "folder" ? "where id <> 1" : ""})`,
  );
  await writeDb().execute(sql.raw(`with ${deletes.join(", ")} select 1`));
}

/** Copies the site as it is, and returns the way to put that back. */
export async function keepCopy() {
  const columns = await rows(
    db(),
    sql`select table_name, string_agg(quote_ident(column_name), ', ') as list from information_schema.columns
                                      where table_schema = 'public' and is_generated = 'NEVER' group by 1`,
  );
  const run = (statements) => writeDb().transaction((tx) => tx.execute(sql.raw(statements.join(";"))));
  await run([
    "create schema copy",
    ...columns.map(({ tableName, list }) => `create table copy."${tableName}" as select ${list} from "${tableName}"`),
  ]);
  const refill = ({ tableName, list }) =>
    `delete from "${tableName}"; insert into "${tableName}" (${list}) select * from copy."${tableName}"`;
  return () => run(["set local session_replication_role = replica", ...columns.map(refill)]);
}

/** Every row of every table, to show that something wrote nothing. */
export async function everything() {
  const parts = (await tables()).map(
    (table) => `(select md5(coalesce(string_agg(t::text, ',' order by t::text), '')) from "${table}" t) as "${table}"`,
  );
  return firstRow(db(), sql.raw(`select ${parts.join(", ")}`));
}

const mail = (name) => `${name}@example.org`;
export const person = (name) => ({ email: mail(name) });

export const idOf = async (name) =>
  (
    await firstRow(
      db(),
      sql`select person_id as id from login where key = ${mail(name)} union all select id from grp where path_key = ${name.toLowerCase()} and not deleted`,
    )
  )?.id;

export const folderId = async (path) =>
  (await firstRow(db(), sql`select id from folder where path_key = ${path} and not deleted`))?.id;

export const actor = async (name, limits = {}) => ({ personId: await idOf(name), door: "console", ...limits });
export const accessOf = async (name, limits = {}) => loadAccess(name ? await actor(name, limits) : root);

export const errorsOf = (outcome) => outcome.problems.filter(({ severity }) => severity === "error");
export const codesOf = (outcome) => outcome.problems.map(({ code }) => code);

/** Applies the intents as one change, which must succeed. */
export async function must(by, ...intents) {
  const outcome = await submitIntents(by, intents);
  expect(errorsOf(outcome)).toEqual([]);
  return outcome;
}

export const attempt = (by, ...intents) => submitIntents(by, intents);

export const upload = (content, options = {}, run = {}, by = root, name = "file.csv") =>
  importFile(
    by,
    {
      name,
      bytes: Buffer.isBuffer(content)
        ? content
        : Buffer.from(typeof content === "string" ? content : JSON.stringify(content)),
    },
    options,
    run,
  );

/** Sets up groups from `{ "biology:lab": ["ada:pi", "bo", "@other-group"] }`. */
export async function given(groups) {
  const lines = Object.entries(groups).flatMap(([group, members]) => [
    `${group},,,`,
    ...members.map((member) =>
      member.startsWith("@")
        ? `${group},,${member.slice(1)},`
        : `${group},${mail(member.split(":")[0])},,${member.split(":")[1] ?? ""}`,
    ),
  ]);
  const outcome = await upload(["group,email,member_group,role", ...lines].join("\n"));
  expect(errorsOf(outcome)).toEqual([]);
  return outcome;
}

/** A group's members in the notation of `given`, sorted. Of former ones, only those who are still on record. */
export async function members(path, query = {}) {
  const page = await listMembers(await accessOf(), await idOf(path), MemberQuery.parse(query));
  return page.rows
    .filter(({ removed }) => !removed)
    .map(({ isGroup, member: { hint }, role }) =>
      isGroup ? `@${hint}` : hint.replace("@example.org", "") + (role && role !== "member" ? `:${role}` : ""),
    )
    .sort();
}

export async function exported(request = {}, access = undefined) {
  const { body } = await exportDirectory(access ?? (await accessOf()), {
    format: "json",
    effective: false,
    ...request,
  });
  return new Response(body).text();
}

const memberRef = (name) => (name.startsWith("@") ? { path: name.slice(1) } : person(name));

export const add = (group, name, terms = {}) => ({
  type: "member.add",
  group: { path: group },
  member: memberRef(name),
  ...terms,
});
export const remove = (group, name) => ({ type: "member.remove", group: { path: group }, member: memberRef(name) });
export const newPerson = (name, fields = {}) => ({ type: "person.create", fields: { ...person(name), ...fields } });
export const editPerson = (name, fields) => ({ type: "person.update", person: person(name), fields });
export const editGroup = (path, fields, more = {}) => ({ type: "group.update", group: { path }, fields, ...more });
export const deleteGroup = (path) => ({ type: "group.delete", group: { path } });
export const compose = (path, left, operator, right) => ({
  type: "group.compose",
  group: { path },
  rule: { operator, left: { path: left }, right: { path: right } },
});
export const grant = (on, holder, privilege) => ({
  type: "grant.give",
  on: on.endsWith(":") ? { folder: { path: on.slice(0, -1) } } : { group: { path: on } },
  holder: holder === "everyone" ? holder : memberRef(holder),
  privilege,
});

export const define = (name, fields = {}) => ({ type: "attribute.define", name, fields });
export const merge = (name, from) => ({ type: "person.merge", person: person(name), from: person(from) });

/** Whoever has this name's address, as their own or as an other one, as a sysadmin reads them. */
export const record = async (name) => (await peopleCalled(await accessOf(), [mail(name), name])).values().next().value;
