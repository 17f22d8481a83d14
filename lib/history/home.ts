import { type SQL, sql } from "drizzle-orm";
import { db, type Reader } from "@/db/connection";
import { ints, onlyRow, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { lastWeeks } from "@/lib/base/dates";
import { remembered } from "@/lib/read/remembered";

export type Week = { week: string; joins: number; leaves: number };

/** Direct memberships added and removed in each of the last twelve weeks, in the groups that the reader may read. */
export function joinsAndLeaves(access: Access): Promise<Week[]> {
  // The weeks are worked out here, since the database may not know the site's time zone.
  const weeks = lastWeeks(12, access.settings.timeZone);
  const starts = sql`${texts(weeks.map(({ instant }) => instant))}::timestamptz[]`;
  const tally = (reader: Reader, changes: SQL): Promise<Week[]> =>
    rows(
      reader,
      sql`select w.day as week, coalesce(sum(t.added), 0) as joins, coalesce(sum(t.removed), 0) as leaves
          from unnest(${texts(weeks.map(({ day }) => day))}) with ordinality w(day, place)
          left join (select width_bucket(c.at, ${starts}) as place, gc.added, gc.removed
                     from change c join group_change gc on gc.change_id = c.id join grp g on g.id = gc.group_id
                     where ${changes} and ${mayOnGroup(access, "read")}) t using (place)
          group by w.day order by w.day`,
    );
  return remembered(access, `weeks ${JSON.stringify(weeks)}`, {
    whole: ({ reader }) => tally(reader, sql`c.at > now() - interval '13 weeks'`),
    update: async ({ reader }, before, { changes }) =>
      (await tally(reader, sql`c.id = any(${ints(changes)})`)).map(({ week, joins, leaves }, place) => ({
        week,
        joins: joins + (before[place]?.joins ?? 0),
        leaves: leaves + (before[place]?.leaves ?? 0),
      })),
  });
}

/** True only for a sysadmin, since nobody else can tell an empty site from one that they cannot see. */
export async function siteIsEmpty(access: Access): Promise<boolean> {
  return (
    access.sysadmin &&
    (await onlyRow<{ empty: boolean }>(db(), sql`select not exists (select from grp where not deleted) as empty`)).empty
  );
}
