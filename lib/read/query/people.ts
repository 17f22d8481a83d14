import { type SQL, sql } from "drizzle-orm";
import { firstRow, rows, texts } from "@/db/sql";
import { personIsFindable, personIsVisible } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import type { Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import { askable, compile, compileField, type Scope } from "./compile";
import { BY_NAME, type Condition, type Field, type Matches, type Search, type Stamped } from "./condition";
import { type Reading, readerOf } from "./context";
import type { GroupRecord } from "./groups";
import { personScope } from "./person-scope";
import { stampOf } from "./scope";
import { runSearch } from "./search";

/** Fields to be worked out for each row, by names of the caller's choosing. */
export type Wanted = Record<string, Field>;

/** A person as the reader may see them: without the external id and the extras, unless those are theirs to know. */
export type PersonRecord = Person & Stamped & { computed?: Record<string, string | null> };

/** Among those whom the reader may list or, with `findable`, may search for in order to add them to a group. */
export function searchPeople(
  reading: Reading,
  search: Search,
  { findable = false, wanted }: { findable?: boolean; wanted?: Wanted } = {},
): Promise<Matches<PersonRecord>> {
  const few = !!search.where && "keys" in search.where;
  const allowed = findable ? personIsFindable(reading) : personIsVisible(reading, { few });
  return select(reading, search, sql`not p.deleted and ${allowed}`, wanted);
}

/** Among those whom the reader may search for. */
export async function peopleById(reading: Reading, ids: number[]): Promise<Map<number, PersonRecord>> {
  const found = await searchPeople(reading, { where: { keys: { ids } } }, { findable: true });
  return new Map(found.rows.map((person) => [person.id, person]));
}

/**
 * By each word as given that is a login of someone whom the reader may search for. With `opaque` it may instead be
 * one person's external id. The effective members of `among` are found too, since its readers see them in its list.
 */
export async function peopleCalled(
  reading: Reading,
  words: string[],
  { opaque = false, among }: { opaque?: boolean; among?: GroupRecord } = {},
): Promise<Map<string, PersonRecord>> {
  if (words.length === 0) return new Map();
  const reader = readerOf(reading);
  const listed =
    among && has(among.rights, "read") && !reading.sysadmin
      ? sql`p.id in (select person_id from (${await effectiveMembersSql(reader, [among.id])}) e)`
      : sql`false`;
  const distinct = [...new Set(words)];
  const found = await rows<PersonRecord & { place: number }>(
    reader,
    sql`select asked.place, ${await selectList(personScope(reading))}
        from unnest(${texts(distinct.map(askable))}, ${texts(distinct.map(keyOf))}) with ordinality asked(word, key, place)
        join person p on p.id = coalesce(
          (select person_id from login where login.key = asked.key),
          (select min(id) from person where ${opaque} and external_id = asked.word and not deleted having count(*) = 1))
        where ${personIsFindable(reading)} or ${listed}`,
  );
  return new Map(found.map(({ place, ...person }) => [distinct[place - 1] ?? "", person]));
}

/** By name. For ids that the reader has come by legitimately, such as the members of a group that they may read. */
export async function peopleWithIds(reading: Reading, ids: Iterable<number>, wanted?: Wanted): Promise<PersonRecord[]> {
  return (await select(reading, { where: { keys: { ids } }, order: BY_NAME }, sql`true`, wanted)).rows;
}

export async function ownRecord(reading: Reading): Promise<PersonRecord> {
  const [self] = await peopleWithIds(reading, [reading.actor.personId ?? 0]);
  return self ?? refuse("actor.inactive", {});
}

/** Locks and reads the person, so that an edit made from what was read loses no other. For use inside a change. */
export async function lockPerson(
  reading: Reading,
  where: Condition,
  wanted?: Wanted,
): Promise<PersonRecord | undefined> {
  const scope = personScope(reading);
  return firstRow<PersonRecord>(
    readerOf(reading),
    sql`select ${await selectList(scope, wanted)} from person p
        where not p.deleted and ${personIsVisible(reading, { few: true })} and ${await compile(where, scope)} for update of p`,
  );
}

/** The person whom this very change wrote, even if its actor cannot list them. */
export async function writtenPerson(reading: Reading, id: number, wanted?: Wanted): Promise<PersonRecord> {
  const [person] = await peopleWithIds(reading, [id], wanted);
  if (!person) throw new Error("A person whom a change holds has gone.");
  return person;
}

/** Whether this is the address of someone else, who goes by a different username. */
export async function isAnothersAddress(reading: Reading, address: string, personId = 0): Promise<boolean> {
  const holder = await firstRow<{ username: string | null }>(
    readerOf(reading),
    sql`select p.username from login l join person p on p.id = l.person_id where l.key = ${keyOf(address)} and p.id <> ${personId}`,
  );
  return !!holder?.username && keyOf(holder.username) !== keyOf(address);
}

async function select(reading: Reading, search: Search, allowed: SQL, wanted?: Wanted): Promise<Matches<PersonRecord>> {
  const scope = personScope(reading);
  const source = { table: sql`person p`, id: sql`p.id`, allowed, select: await selectList(scope, wanted), scope };
  return runSearch(reading, source, search);
}

async function selectList(scope: Scope, wanted: Wanted = {}): Promise<SQL> {
  const pairs = await Promise.all(
    Object.entries(wanted).map(async ([name, field]) => sql`${name}::text, ${await compileField(field, scope)}`),
  );
  const computed = pairs.length > 0 ? sql`, jsonb_build_object(${sql.join(pairs, sql`, `)}) as computed` : undefined;
  return sql`p.id, p.uuid, ${stampOf("p")}, p.email, p.username, p.first_name, p.last_name, p.display_name, p.site_role,
             p.active, p.deleted, ${scope.columns.externalId} as external_id, coalesce(${scope.extras}, '{}') as extras ${computed}`;
}
