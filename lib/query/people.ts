import { type SQL, sql } from "drizzle-orm";
import { firstRow, onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { keepsPeople } from "@/lib/access/policy";
import { personIsVisible } from "@/lib/access/policy-sql";
import { refuse } from "@/lib/changes/problems";
import type { Person } from "@/lib/people/person";
import { NAME } from "@/lib/people/person-sql";
import { keyOf } from "@/lib/text/normalize";
import { compile, compileField, FULL_NAME, type Scope } from "./compile";
import type { Condition, Field, Matches, Reading, Search, Stamped } from "./condition";
import { inSomeGroup } from "./groups-of";
import { runSearch, stamped } from "./search";

/** Fields to be worked out for each row, by names of the caller's choosing. */
export type Wanted = Record<string, Field>;

export type PersonRecord = Stamped &
  Omit<Person, "uuid" | "siteRole" | "deleted"> & { computed: Record<string, string | null> };

/** External ids and extras are for those who keep people, and for the person. Others cannot search by them either. */
function confided(access: Access, column: SQL): SQL {
  return keepsPeople(access) ? column : sql`(case when p.id = ${access.actor.personId} then ${column} end)`;
}

/** Each of these walks the graph of groups in statements of its own, which no one statement's time limit covers. */
const MAX_GROUP_CONDITIONS = 25;

function scopeOf(reading: Reading): Scope {
  const { access } = reading;
  let groupConditions = 0;
  const { columns, probes } = stamped("p");
  const holdsLogin = (value: string): SQL => sql`p.id = (select person_id from login where key = ${keyOf(value)})`;
  return {
    access,
    columns: {
      ...columns,
      name: NAME,
      login: sql`coalesce(p.username, p.email)`,
      email: sql`p.email`,
      firstName: sql`nullif(p.first_name, '')`,
      lastName: sql`nullif(p.last_name, '')`,
      fullName: FULL_NAME,
      displayName: sql`nullif(p.display_name, '')`,
      externalId: confided(access, sql`p.external_id`),
      active: sql`p.active::text`,
    },
    probes: { ...probes, login: holdsLogin, email: holdsLogin },
    extras: confided(access, sql`p.extras`),
    related: (where) =>
      ++groupConditions > MAX_GROUP_CONDITIONS
        ? refuse("input.invalid", { reason: `A search may ask about groups at most ${MAX_GROUP_CONDITIONS} times.` })
        : inSomeGroup(reading, where),
  };
}

async function selectList(scope: Scope, wanted: Wanted): Promise<SQL> {
  const pairs = await Promise.all(
    Object.entries(wanted).map(async ([name, field]) => sql`${name}::text, ${await compileField(field, scope)}`),
  );
  return sql`${stamped("p").select}, p.email, p.username, p.first_name, p.last_name, p.display_name, p.active,
             ${scope.columns.externalId} as external_id, coalesce(${scope.extras}, '{}') as extras,
             jsonb_build_object(${sql.join(pairs, sql`, `)}) as computed`;
}

const visible = (access: Access): SQL => sql`not p.deleted and ${personIsVisible(access)}`;

export async function searchPeople(reading: Reading, search: Search, wanted: Wanted): Promise<Matches<PersonRecord>> {
  const scope = scopeOf(reading);
  const select = await selectList(scope, wanted);
  const source = { table: sql`person p`, id: sql`p.id`, allowed: visible(reading.access), select, scope };
  return runSearch(reading.reader, source, search);
}

/** Locks and reads the person, so that an edit made from what was read loses no other. For use inside a change. */
export async function lockPerson(
  reading: Reading,
  where: Condition,
  wanted: Wanted,
): Promise<PersonRecord | undefined> {
  const scope = scopeOf(reading);
  return firstRow<PersonRecord>(
    reading.reader,
    sql`select ${await selectList(scope, wanted)} from person p
        where ${visible(reading.access)} and ${await compile(where, scope)} for update of p`,
  );
}

/** The person whom this very change wrote, even if its actor cannot list them. */
export async function writtenPerson(reading: Reading, id: number, wanted: Wanted): Promise<PersonRecord> {
  const select = await selectList(scopeOf(reading), wanted);
  return onlyRow<PersonRecord>(reading.reader, sql`select ${select} from person p where p.id = ${id}`);
}

/** Whether this is the address of someone else, who goes by a different username. */
export async function isAnothersAddress({ reader }: Reading, address: string, personId = 0): Promise<boolean> {
  const holder = await firstRow<{ username: string | null }>(
    reader,
    sql`select p.username from login l join person p on p.id = l.person_id where l.key = ${keyOf(address)} and p.id <> ${personId}`,
  );
  return !!holder?.username && keyOf(holder.username) !== keyOf(address);
}

/** Unlike `requireSysadmin`, this lets in a sysadmin's token for one folder, which may create and read plain users. */
export function requireSysadminsToken({ access }: Reading, action: string): void {
  if (access.siteRole !== "sysadmin") refuse("forbidden.sysadmin", { action });
}
