import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { USERNAME } from "@/lib/read/people/person-sql";
import { type ReadContext, readerOf } from "./context";
import type { GroupRecord } from "./groups";

/** What costs too much to read with every `GroupRecord`. */
type GroupDetails = {
  /** Of a composite that the reader may read. */
  isFactor: boolean;
  /** A username. Null for the operator, and where the reader may not see the members. */
  creator: string | null;
  changer: string | null;
};

export async function detailsOfGroups(context: ReadContext, groups: GroupRecord[]): Promise<Map<number, GroupDetails>> {
  const author = (changeId: SQL): SQL =>
    sql`(select ${USERNAME} from change c join person p on p.id = c.actor_id where c.id = ${changeId} and ${mayOnGroup(context, "read")})`;
  const found = await rows<GroupDetails & { id: number }>(
    readerOf(context),
    sql`select g.id, ${author(sql`g.created_by`)} as creator, ${author(sql`g.changed_by`)} as changer,
               exists (select from composite c join grp owner on owner.id = c.group_id
                       where (c.left_id = g.id or c.right_id = g.id) and c.removed_by is null and ${mayOnGroup(context, "read", "owner")}) as is_factor
        from grp g where g.id = any(${ints(groups.map(({ id }) => id))})`,
  );
  return new Map(found.map((details) => [details.id, details]));
}
