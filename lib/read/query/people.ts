import { type SQL, sql } from "drizzle-orm";
import { batches, firstRow, ints, onlyRow, rows, texts } from "@/db/sql";
import { seenAttributes } from "@/lib/access/attributes";
import { maySearchPeople, requireSysadmin } from "@/lib/access/policy";
import { personIsAskable, personIsFindable, personIsNameable, personIsVisible } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import { blankSql, selectFields } from "@/lib/model/columns";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { isId } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import { seenMembersSql } from "@/lib/read/members/seen";
import { personCalled } from "@/lib/read/people/called";
import { ERASABLE } from "@/lib/read/people/person-sql";
import { askable, compile, compileField, type Scope } from "./compile";
import { BY_NAME, type Condition, type Field, type Matches, type Search, type Versioned } from "./condition";
import { type ReadContext, readerOf } from "./context";
import type { GroupRecord } from "./groups";
import { confided, personScope } from "./person-scope";
import { versionColumns } from "./scope";
import { runSearch } from "./search";

/** Fields to be worked out for each row, by names of the caller's choosing. */
export type Computed = Record<string, Field>;

/** A person as the reader may see them: without the external id and the extras, unless those are theirs to know. */
export type PersonRecord = Person & Versioned & { computed?: Record<string, string | null> };

/** Among those whom the reader may list or, with `findable`, may search for in order to add them to a group. */
export function searchPeople(
  context: ReadContext,
  search: Search,
  { findable = false, extra }: { findable?: boolean; extra?: Computed } = {},
): Promise<Matches<PersonRecord>> {
  const few = !!search.where && "keys" in search.where;
  const allowed = findable ? personIsFindable(context) : personIsVisible(context, { few });
  return select(context, search, sql`not p.deleted and ${allowed}`, extra);
}

/** Those who can still be erased. */
export function searchDeleted(context: ReadContext, search: Search): Promise<Matches<PersonRecord>> {
  requireSysadmin(context, "list deleted people");
  return select(context, search, ERASABLE);
}

/** By each id as given, which may be a merged record's, among those whom the reader may search for. */
export async function peopleById(context: ReadContext, ids: number[]): Promise<Map<number, PersonRecord>> {
  const merged = await rows<{ id: number; mergedInto: number }>(
    readerOf(context),
    sql`select id, merged_into from person where id = any(${ints(ids.filter(isId))}) and merged_into is not null`,
  );
  const keys = { ids: [...ids, ...merged.map(({ mergedInto }) => mergedInto)] };
  const found = await searchPeople(context, { where: { keys } }, { findable: true });
  const people = new Map(found.rows.map((person) => [person.id, person]));
  for (const { id, mergedInto } of merged) {
    const survivor = people.get(mergedInto);
    if (survivor) people.set(id, survivor);
  }
  return people;
}

/**
 * By each word as given that is a login or the uuid of someone whom the reader may name. With `opaque` it may instead be
 * one person's external id. The effective members of `among` are found too, since its readers see them in its list.
 * With `asking`, for a question about memberships, whoever was granted `read` may name anyone.
 */
export async function peopleCalled(
  context: ReadContext,
  words: string[],
  { opaque = false, asking = false, among }: { opaque?: boolean; asking?: boolean; among?: GroupRecord } = {},
): Promise<Map<string, PersonRecord>> {
  if (words.length === 0) return new Map();
  const reader = readerOf(context);
  const listed =
    among && has(among.rights, "read") && !context.sysadmin
      ? sql`p.id in (select person_id from (${await seenMembersSql(context, [among.id])}) e)`
      : sql`false`;
  const distinct = [...new Set(words)];
  const found = await rows<PersonRecord & { place: number }>(
    reader,
    sql`select asked.place, ${await selectList(personScope(context))}
        from unnest(${texts(distinct.map(askable))}, ${texts(distinct.map(keyOf))}) with ordinality asked(word, key, place)
        join person p on p.id = ${personCalled(sql`asked.word`, sql`asked.key`, opaque && maySearchPeople(context))}
        where ${(asking ? personIsAskable : personIsNameable)(context)} or ${listed}`,
  );
  return new Map(found.map(({ place, ...person }) => [distinct[place - 1] ?? "", person]));
}

/** The driver decodes all of a result in one go, which for more than this holds up other requests. */
const AT_ONCE = 25_000;

/** By name. For ids that the reader has come by legitimately, such as the members of a group that they may read. */
export async function peopleWithIds(
  context: ReadContext,
  ids: Iterable<number>,
  extra?: Computed,
): Promise<PersonRecord[]> {
  const read = async (some: number[]): Promise<PersonRecord[]> =>
    (await select(context, { where: { keys: { ids: some } }, order: BY_NAME }, sql`true`, extra)).rows;
  const all = [...ids];
  if (all.length <= AT_ONCE) return read(all);
  const { sorted } = await onlyRow<{ sorted: number[] }>(
    readerOf(context),
    sql`select coalesce(json_agg(id order by search, id), '[]') as sorted from person where id = any(${ints(all)})`,
  );
  const parts: PersonRecord[][] = [];
  for (const some of batches(sorted, AT_ONCE)) parts.push(await read(some));
  return parts.flat();
}

export async function ownRecord(context: ReadContext): Promise<PersonRecord> {
  const [self] = await peopleWithIds(context, [context.actor.personId ?? 0]);
  return self ?? refuse("actor.inactive", {});
}

/** Locks and reads the person, so that an edit made from what was read loses no other. For use inside a change. */
export async function lockPerson(
  context: ReadContext,
  where: Condition,
  extra?: Computed,
): Promise<PersonRecord | undefined> {
  const scope = personScope(context);
  return firstRow<PersonRecord>(
    readerOf(context),
    sql`select ${await selectList(scope, extra)} from person p
        where not p.deleted and ${personIsVisible(context, { few: true })} and ${await compile(where, scope)} for update of p`,
  );
}

/** The person whom this very change wrote, even if its actor cannot list them. */
export async function writtenPerson(context: ReadContext, id: number, extra?: Computed): Promise<PersonRecord> {
  const [person] = await peopleWithIds(context, [id], extra);
  if (!person) throw new Error("A person whom a change holds has gone.");
  return person;
}

async function select(
  context: ReadContext,
  search: Search,
  allowed: SQL,
  extra?: Computed,
): Promise<Matches<PersonRecord>> {
  const scope = personScope(context);
  const source = { table: sql`person p`, id: sql`p.id`, allowed, select: await selectList(scope, extra), scope };
  return runSearch(context, source, search);
}

async function selectList(scope: Scope, extra: Computed = {}): Promise<SQL> {
  const pairs = await Promise.all(
    Object.entries(extra).map(async ([name, field]) => sql`${name}::text, ${await compileField(field, scope)}`),
  );
  const computed = pairs.length > 0 ? sql`, jsonb_build_object(${sql.join(pairs, sql`, `)}) as computed` : undefined;
  const fields = selectFields(PERSON_FIELDS, "p", (value, field, name) =>
    name === "attributes"
      ? seenAttributes(scope.access)
      : field.confidential
        ? sql`coalesce(${confided(scope.access, value)}, ${blankSql(field)})`
        : value,
  );
  return sql`${fields}, ${versionColumns("p")} ${computed}`;
}
