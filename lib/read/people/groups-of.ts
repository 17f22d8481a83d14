import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, firstRow, ints } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { ListQuery, type Page } from "@/lib/base/page";
import { matches, pageOf } from "@/lib/base/page-sql";
import { type At, notEnded, onRecord, present } from "@/lib/graph/time";
import type { Kind } from "@/lib/model/group";
import type { Role } from "@/lib/model/membership";
import type { Buttons, WithHeld } from "@/lib/read/members/buttons";
import { HELD, withButtons } from "@/lib/read/members/buttons";
import { seenGraphAbove } from "@/lib/read/members/seen";
import { readPerson } from "./read";

export const PersonGroupsQuery = ListQuery.extend({ view: z.enum(["all", "direct", "inherited"]).catch("all") });
export type PersonGroupsQuery = z.infer<typeof PersonGroupsQuery>;

export type PersonGroupRow = {
  id: number;
  displayName: string;
  path: string;
  kind: Kind;
  /** False for a direct membership that does not count: it has yet to start, or the person is deactivated. */
  effective: boolean;
  /** Null where the membership is only inherited. */
  role: Role | null;
  startsAt: string | null;
  endsAt: string | null;
  may: Buttons;
};

/** The groups that the person is in, directly or not, among those whose members the reader may see. */
export async function listGroupsOf(
  access: Access,
  personId: number,
  { q, view, page }: PersonGroupsQuery,
  at?: At,
): Promise<Page<PersonGroupRow>> {
  await readPerson(access, personId);
  const counts = await firstRow(db(), sql`select 1 where ${present(sql`${personId}::int`, at)}`);
  const effective = ints(counts ? (await seenGraphAbove(access, [personId], at)).groupsOf(personId) : []);
  const direct = sql`m.member_id = ${personId} and ${onRecord(at)} and ${notEnded(at)}`;
  const shown = { all: undefined, direct: sql`m.role is not null`, inherited: sql`m.role is null` }[view];
  const from = sql`
    from (select unnest(${effective}) as id union select m.group_id from membership m where ${direct}) mine
    join grp g using (id) left join membership m on m.group_id = g.id and ${direct}
    where ${allOf([mayOnGroup(access, "read"), matches(sql`g.search`, q), shown])}`;
  const found = await pageOf<WithHeld<PersonGroupRow>>(
    from,
    page,
    (window) => sql`
      select g.id, g.display_name, g.path, g.kind, g.id = any(${effective}) as effective, m.role, m.starts_at, m.ends_at,
             ${HELD}
      ${from} order by m.role is null, m.role desc, g.search, g.id ${window}`,
  );
  return { ...found, rows: found.rows.map((row) => withButtons(access, row)) };
}
