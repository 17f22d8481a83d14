import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { holdsEverywhere, keepsPeople } from "@/lib/access/policy";
import { type GroupRow, groupRows, unledGroups } from "@/lib/read/groups/list";
import { emptyGroupIds } from "@/lib/read/groups/sizes";
import { countEnding, EndingQuery } from "@/lib/read/members/ending";
import { listDuplicates } from "@/lib/read/people/duplicates";
import { grouplessIds } from "@/lib/read/people/list";
import { remembered } from "./remembered";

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
  const empty = (await emptyGroupIds(access)).length;
  // Anyone else might take for idle someone who is in a group that they cannot see.
  const groupless = keepsPeople(access) && holdsEverywhere(access, "read") ? (await grouplessIds(access)).length : 0;
  const duplicates = access.sysadmin ? await countDuplicates(access) : 0;
  const lost = unled.filter((group) => group.lost).slice(0, NAMED);
  return {
    counts: { ending, unled: unled.length, empty, groupless, duplicates },
    abandoned: lost.length > 0 ? await groupRows(access, lost) : [],
  };
}

/** To dismiss a pair is no change, so the dismissed pairs are part of what is asked. */
async function countDuplicates(access: Access): Promise<number> {
  const { dismissed } = await onlyRow<{ dismissed: string | null }>(
    db(),
    sql`select md5(string_agg(first_id || ' ' || second_id, ',' order by first_id, second_id)) as dismissed from dismissed_pair`,
  );
  return remembered(access, `duplicates but ${dismissed}`, async () => (await listDuplicates(access)).pairs.length);
}
