import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import { inForce } from "@/lib/graph/time";
import type { Role } from "@/lib/model/membership";
import { NAME } from "@/lib/read/people/person-sql";

export type Contact = { groupId: number; id: number; name: string; email: string | null; role: Role };

/** By group, whom to ask about it: its first few PIs and managers. Whoever may view a group may know that much. */
export async function contactsOf(access: Access, groupIds: number[]): Promise<Map<number, Contact[]>> {
  const found = await rows<Contact>(
    db(),
    sql`select leader.* from grp g, lateral (
          select m.group_id, p.id, ${NAME} as name, p.email, m.role from membership m join person p on p.id = m.person_id
          where m.group_id = g.id and m.role <> 'member' and ${inForce()} and p.active order by m.role desc, p.sort_key limit 3) leader
        where g.id = any(${ints(groupIds)}) and ${mayOnGroup(access, "view")}`,
  );
  return listsBy(found, ({ groupId }) => groupId);
}
