// People in sets, for an API that names many at once.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { personIsFindable } from "@/lib/access/policy-sql";
import { has } from "@/lib/access/rights";
import { PERSON } from "@/lib/changes/store/columns";
import { effectiveMembersSql } from "@/lib/effective/members-sql";
import type { GroupEntry } from "@/lib/groups/catalogue";
import { matches } from "@/lib/lists/page-sql";
import { keyOf } from "@/lib/text/normalize";
import type { Person } from "./person";

/**
 * The people whom the reader may find, by each of these words that is a login or else the external id of one person.
 * The effective members of `among` are found too, since whoever may read a group sees them in its list.
 */
export async function lookUpPeople(access: Access, words: string[], among?: GroupEntry): Promise<Map<string, Person>> {
  const listed: SQL =
    among && has(among.rights, "read") && !access.sysadmin
      ? sql`p.id in (select person_id from (${await effectiveMembersSql(db(), [among.id])}) e)`
      : sql`false`;
  const found = await rows<Person & { word: string }>(
    db(),
    sql`select asked.word, ${PERSON} from unnest(${texts(words)}, ${texts(words.map(keyOf))}) asked(word, key)
        join person p on p.id = coalesce(
          (select person_id from login where login.key = asked.key),
          (select min(id) from person where external_id = asked.word and not deleted having count(*) = 1))
        where ${personIsFindable(access)} or ${listed}`,
  );
  return new Map(found.map(({ word, ...person }) => [word, person]));
}

/** For ids that the reader has come by legitimately, such as the members of a group that they may read. */
export function peopleWithIds(ids: Iterable<number>): Promise<Person[]> {
  return rows<Person>(db(), sql`select ${PERSON} from person p where p.id = any(${ints(ids)})`);
}

export function searchPeople(access: Access, query: string, limit: number): Promise<Person[]> {
  return rows<Person>(
    db(),
    sql`select ${PERSON} from person p where not p.deleted and ${matches(sql`p.search`, query)} and ${personIsFindable(access)}
        order by p.search, p.id limit ${limit}`,
  );
}
