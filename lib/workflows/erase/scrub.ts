// Takes an erased person out of every table but their own row, which the change itself empties.

import { isDeepStrictEqual } from "node:util";
import { type SQL, sql } from "drizzle-orm";
import type { Reader, Transaction } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { ints, json, rows, texts } from "@/db/sql";
import { forgetPasswordTries } from "@/lib/auth/passwords";
import { keyOf } from "@/lib/base/normalize";
import type { AttributeValues } from "@/lib/model/attribute";
import { ERASED_NAME } from "@/lib/model/person";
import { LOGIN } from "@/lib/read/people/person-sql";
import { takeBackLoans } from "./loans";
import { eraseAtTargets } from "./targets";
import type { Traces } from "./traces";

/** The fields of an edit that say nothing of who someone is. */
const NEUTRAL = texts(["active", "deleted", "siteRole", "mergedInto", "erased"]);

/** The tables whose rows about a person go with them. */
const OWN_ROWS = [
  "account",
  "provider_tie",
  "passkey",
  "session",
  "challenge",
  "security_event",
  "token",
  "link",
  "import_match",
  "job",
  "request",
  "inbox_digest",
  "listed_person",
];

const holdsNeedle = (value: SQL, { needles }: Traces): SQL =>
  sql`${lower(sql`(${value})::text`)} like any(array(select '%' || ${lower(sql`replace(needle, '\\', '_')`)} || '%' from unnest(${texts(needles)}) needle))`;

export async function scrub(tx: Transaction, traces: Traces, changeId: number): Promise<void> {
  const ids = ints(traces.ids);
  await tx.execute(sql`update person set uuid = gen_random_uuid() where id = any(${ids})`);
  for (const table of OWN_ROWS) await tx.execute(sql`delete from ${sql.raw(table)} where person_id = any(${ids})`);
  await tx.execute(sql`update security_event set browser = null, address = null where actor_id = any(${ids})`);
  // A test sign-in may have their claims without being tied to them.
  await tx.execute(sql`delete from challenge where ${holdsNeedle(sql`data`, traces)}`);
  await dropRefusalsNaming(tx, traces);
  await redactIn(tx, traces, "security_event", ["detail"]);
  await tx.execute(sql`delete from request where email_key = any(${texts(traces.logins.map(keyOf))})`);
  await redactIn(tx, traces, "request", ["reason", "answer"]);
  await forgetPasswordTries(tx, traces.logins);

  await takeBackLoans(tx, traces.ids);
  // With their own edits go those that a merge, since undone, made to someone else from their details.
  const neutral = (side: SQL): SQL =>
    sql`(select coalesce(jsonb_object_agg(key, value), '{}') from jsonb_each(${side}) where key = any(${NEUTRAL}))`;
  await tx.execute(sql`
    update edit set before = ${neutral(sql`before`)}, after = ${neutral(sql`after`)}
    where subject = 'person' and (change_id, subject_id) in (
      select change_id, unnest(array[subject_id, (before ->> 'mergedInto')::int, (after ->> 'mergedInto')::int])
      from edit where subject = 'person' and subject_id = any(${ids}))`);

  const moved = sql`, changed_by = ${changeId}`;
  await redactIn(tx, traces, "edit", ["before", "after"]);
  await redactChoices(tx, traces, changeId);
  await redactIn(tx, traces, "person", ["attributes", "extras"], moved);
  await redactIn(tx, traces, "grp", ["extras"], moved);
  await tx.execute(sql`update membership set reason = null where member_id = any(${ids}) and reason is not null`);
  await redactIn(tx, traces, "membership", ["reason"]);
  await redactIn(tx, traces, "change", ["source"]);
  await redactIn(tx, traces, "job", ["error"]);
  await tx.execute(sql`update source set repeat = null where repeat is not null`);
  await redactIn(tx, traces, "source", ["answers"]);
  await redactIn(tx, traces, "source_run", ["notes"]);
  await eraseAtTargets(tx, traces.ids);
  for (const table of ["target_progress", "mirror", "mirrored_member", "remote_account", "delivery"])
    await redactIn(tx, traces, table, ["error"]);
}

/** The names of the sources that list the person, or someone whom they have made since with one of the person's logins. */
export async function sourcesListing(reader: Reader, { ids, logins }: Traces): Promise<string[]> {
  const found = await rows<{ name: string }>(
    reader,
    sql`select name from source where id in (select source_id from listed_person where missing_since is null and person_id = any(
          ${ints(ids)} || array(select person_id from login where key = any(${texts(logins.map(keyOf))})))) order by id`,
  );
  return found.map(({ name }) => name);
}

/** A needle alone does not decide, since a short last name is part of many words. */
async function dropRefusalsNaming(tx: Transaction, traces: Traces): Promise<void> {
  const found = await rows<{ id: number; detail: string }>(
    tx,
    sql`select id, detail from security_event where kind = 'refusal.provider' and ${holdsNeedle(sql`detail`, traces)}`,
  );
  const theirs = found.flatMap(({ id, detail }) => (traces.isNamedIn(detail) ? id : []));
  await tx.execute(sql`delete from security_event where id = any(${ints(theirs)})`);
}

/** What History has in these is what another person went by, even if it later passed to this one. */
const OWN_LOGINS = new Set(["email", "username", "externalId", "otherAddresses", "otherUsernames"]);

function redacted(value: unknown, traces: Traces, key = ""): unknown {
  if (typeof value === "string") {
    // SCIM's manager may be given by any of their ids.
    const named = key === "$ref" ? value.split("/").at(-1) : key.toLowerCase() === "manager" ? value : undefined;
    return named && traces.isHandle(named) ? ERASED_NAME : traces.redact(value);
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => redacted(each, traces, key));
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, redacted(each, traces, name)]));
}

export const redactedValues = (values: AttributeValues, traces: Traces): AttributeValues =>
  redacted(values, traces) as AttributeValues;

const redactedPerson = (fields: unknown, traces: Traces): unknown =>
  Object.fromEntries(
    Object.entries(fields ?? {}).map(([name, value]) => [name, OWN_LOGINS.has(name) ? value : redacted(value, traces)]),
  );

/** They get the same stand-ins as the values that were chosen from them. */
async function redactChoices(tx: Transaction, traces: Traces, changeId: number): Promise<void> {
  const found = await rows<{ id: number; choices: string[] }>(
    tx,
    sql`select id, choices from attribute where ${holdsNeedle(sql`choices`, traces)} order by id for no key update`,
  );
  for (const { id, choices } of found) {
    const next = [...new Set(choices.map(traces.redact))];
    if (!isDeepStrictEqual(next, choices))
      await tx.execute(sql`update attribute set choices = ${texts(next)}, changed_by = ${changeId} where id = ${id}`);
  }
}

async function redactIn(
  tx: Transaction,
  traces: Traces,
  name: string,
  columns: string[],
  alsoSet = sql``,
): Promise<void> {
  const table = sql.raw(name);
  for (const column of columns.map((each) => sql.raw(each))) {
    const isPerson = name === "edit" ? sql`subject = 'person'` : sql`false`;
    const found = await rows<{ place: string; value: unknown; isPerson: boolean }>(
      tx,
      sql`select ctid::text as place, ${column} as value, ${isPerson} as is_person from ${table} where ${holdsNeedle(column, traces)} for no key update`,
    );
    const changed = found.flatMap(({ place, value, isPerson }) => {
      const next = (isPerson ? redactedPerson : redacted)(value, traces);
      return JSON.stringify(next) === JSON.stringify(value) ? [] : [{ place, next }];
    });
    const next = typeof found[0]?.value === "string" ? sql`r.next #>> '{}'` : sql`r.next`;
    if (changed.length > 0)
      await tx.execute(sql`update ${table} t set ${column} = ${next} ${alsoSet}
        from jsonb_to_recordset(${json(changed)}) r(place tid, next jsonb) where t.ctid = r.place`);
  }
}

/** The paths of the groups and folders whose own words mention the person. Those are someone's text, and are not edited unasked. */
export async function mentionsOf(reader: Reader, traces: Traces): Promise<string[]> {
  const found = await rows<{ path: string; words: string }>(
    reader,
    sql`select path, words from (
          select path, concat_ws(' | ', path, display_name, description, filter, attributes::text, (select string_agg(path, ' | ') from former_path where group_id = g.id)) as words from grp g
          union all select path, concat_ws(' | ', path, display_name, description) from folder) worded
        where ${holdsNeedle(sql`words`, traces)} order by 1`,
  );
  return found.flatMap(({ path, words }) => (traces.redact(words) !== words || traces.hasHandle(words) ? path : []));
}

/** The logins of those whose attributes will still have a word that may be the person's username or id. */
export async function attributesMentioning(reader: Reader, traces: Traces): Promise<string[]> {
  const found = await rows<{ login: string; attributes: AttributeValues }>(
    reader,
    sql`select ${LOGIN} as login, attributes from person p where id <> all(${ints(traces.ids)}) and ${holdsNeedle(sql`attributes`, traces)} order by 1`,
  );
  return found.flatMap(({ login, attributes }) =>
    Object.entries(attributes).some(([name, value]) => traces.hasHandle(String(redacted(value, traces, name))))
      ? login
      : [],
  );
}
