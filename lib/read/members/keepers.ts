import { type SQL, sql } from "drizzle-orm";
import type { At } from "@/lib/graph/time";

/** The names of the sources that keep this membership, for whoever may see it. That is not known as of another time. */
export const keepersOf = (groupId: SQL, memberId: SQL, at?: At): SQL => sql`array(
  select s.name from listing l join source s on s.id = l.source_id
  where ${at ? sql`false` : sql`exists (select from source)`} and l.group_id = ${groupId} and l.member_id = ${memberId} and l.removed_by is null order by s.id)`;
