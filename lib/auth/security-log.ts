// Reading the security log. `lib/write/security-event.ts` adds to it.

import { type SQL, sql } from "drizzle-orm";
import type { z } from "zod";
import { db } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { allOf, rows } from "@/db/sql";
import { type Access, recordsOf } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { ListQuery, OptionalChoice, OptionalId, type Page } from "@/lib/base/page";
import { matches, pageOf } from "@/lib/base/page-sql";
import type { Visitor } from "@/lib/base/visitor";
import { ERASED_NAME } from "@/lib/model/person";
import { LARGEST_ID } from "@/lib/model/refs";
import { EVENT_TOPICS, type EventKind } from "@/lib/model/security";
import type { Stretch } from "@/lib/read/members/after";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";

export const SecurityQuery = ListQuery.extend({ show: OptionalChoice(EVENT_TOPICS), person: OptionalId });
export type SecurityFilter = Partial<z.infer<typeof SecurityQuery>>;

export type EventPerson = { id: number; uuid: string; name: string; login: string | null; deleted: boolean };
export type EventRow = Visitor & {
  id: number;
  at: string;
  kind: EventKind;
  detail: string;
  times: number;
  person: EventPerson | null;
  actor: EventPerson | null;
};

const named = (id: SQL): SQL =>
  sql`(select json_build_object('id', p.id, 'uuid', p.uuid, 'name', coalesce(${NAME}, ${ERASED_NAME}), 'login', ${LOGIN}, 'deleted', p.deleted) from person p where p.id = ${id})`;
const COLUMNS = sql`e.id, e.at, e.kind, e.detail, e.times, e.browser, e.address, ${named(sql`e.person_id`)} as person, ${named(sql`e.actor_id`)} as actor`;

function fromWhere(access: Access, { q, show, person }: SecurityFilter): SQL {
  requireSysadmin(access, "read the security log");
  return sql`from security_event e where ${allOf([
    show && sql`starts_with(e.kind, ${`${show}.`})`,
    person && sql`(e.person_id = any(${recordsOf(person)}) or e.actor_id = any(${recordsOf(person)}))`,
    q &&
      matches(
        sql`concat_ws(' ', ${lower(sql`e.detail`)}, e.address, (select string_agg(search, ' ') from person where id in (e.person_id, e.actor_id)))`,
        q,
      ),
  ])}`;
}

/** The newest first. */
export async function listEvents(access: Access, query: z.infer<typeof SecurityQuery>): Promise<Page<EventRow>> {
  const from = fromWhere(access, query);
  return pageOf(
    from,
    query.page,
    (window) => sql`select ${COLUMNS} from (select e.* ${from} order by e.id desc ${window}) e order by e.id desc`,
  );
}

/** The oldest first, for a script. */
export async function eventsAfter(
  access: Access,
  filter: SecurityFilter,
  { after, limit }: Stretch,
): Promise<EventRow[]> {
  return rows(
    db(),
    sql`select ${COLUMNS} ${fromWhere(access, filter)} and e.id > ${after} order by e.id limit ${limit}`,
  );
}

/** The newest first, a batch at a time, for a file. */
export async function eventsBefore(access: Access, filter: SecurityFilter, before = LARGEST_ID): Promise<EventRow[]> {
  return rows(
    db(),
    sql`select ${COLUMNS} ${fromWhere(access, filter)} and e.id < ${before} order by e.id desc limit 2000`,
  );
}
