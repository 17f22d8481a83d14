import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { notEnded, onRecord } from "@/lib/graph/time";
import type { Role } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { hasKey } from "@/lib/read/query/condition";
import { searchPeople } from "@/lib/read/query/people";
import type { PersonView } from "./read";

const LISTED = 20;

/** One side of a merge. */
export type MergeSide = {
  person: PersonView & { createdAt: string };
  signedInAt: string | null;
  hasPassword: boolean;
  /** The first of the direct memberships that have not ended, the strongest roles first. */
  groups: { name: string; role: Role; total: number }[];
};

export async function sideOf(access: Access, id: number): Promise<MergeSide> {
  requireSysadmin(access, "merge people");
  const [found] = (await searchPeople(access, { where: hasKey({ id }) })).rows;
  const person = found ?? refuse("person.notFound", { person: `#${id}` });
  const [account, groups] = await Promise.all([
    firstRow<Pick<MergeSide, "signedInAt" | "hasPassword">>(
      db(),
      sql`select signed_in_at, password_hash is not null as has_password from account where person_id = ${person.id}`,
    ),
    rows<MergeSide["groups"][number]>(
      db(),
      sql`select g.display_name as name, m.role, count(*) over () as total from membership m join grp g on g.id = m.group_id
          where m.member_id = ${person.id} and ${onRecord()} and ${notEnded()} order by m.role = 'member', g.sort_key limit ${LISTED}`,
    ),
  ]);
  return { person, groups, signedInAt: null, hasPassword: false, ...account };
}
