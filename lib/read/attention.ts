import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { holdsEverywhere, keepsPeople } from "@/lib/access/policy";
import { type GroupRow, groupRows, unledGroups } from "@/lib/read/groups/list";
import { emptyGroups } from "@/lib/read/groups/sizes";
import { countEnding, EndingQuery } from "@/lib/read/members/ending";
import { listDuplicates } from "@/lib/read/people/duplicates";
import { grouplessPeople } from "@/lib/read/people/list";

/** Each count is the length of the list that it leads to. `abandoned` are the first groups that have lost their leader. */
export type Attention = {
  counts: Record<"ending" | "unled" | "empty" | "groupless" | "duplicates", number>;
  abandoned: GroupRow[];
};

const NAMED = 5;

/** What an administrator should look at. */
export async function needsAttention(access: Access): Promise<Attention> {
  // One after another, so that a large site's Home takes one connection at a time.
  const ending = await countEnding(access, EndingQuery.parse({}));
  const unled = await unledGroups(access);
  const empty = (await emptyGroups(access)).length;
  // Anyone else might take for idle someone who is in a group that they cannot see.
  const groupless = keepsPeople(access) && holdsEverywhere(access, "read") ? (await grouplessPeople(access)).length : 0;
  const duplicates = access.sysadmin ? (await listDuplicates(access)).pairs.length : 0;
  const lost = unled.filter((group) => group.lost).map(({ id }) => id);
  return {
    counts: { ending, unled: unled.length, empty, groupless, duplicates },
    abandoned: lost.length > 0 ? await groupRows(access, await firstByName(lost)) : [],
  };
}

const firstByName = (ids: number[]): Promise<{ id: number }[]> =>
  rows(db(), sql`select id from grp where id = any(${ints(ids)}) order by sort_key, id limit ${NAMED}`);
