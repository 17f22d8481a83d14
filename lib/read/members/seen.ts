// Effective membership as one reader is shown it. Every read of other people's memberships goes through these.

import type { SQL } from "drizzle-orm";
import { veilFor } from "@/lib/access/borrowing";
import type { Graph } from "@/lib/graph/graph";
import { loadGraphAbove } from "@/lib/graph/load-graph";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import type { At } from "@/lib/graph/time";
import type { ReadContext } from "@/lib/read/query/context";
import { readerOf } from "@/lib/read/query/context";

export async function seenMembersSql(context: ReadContext, groupIds: number[], at?: At): Promise<SQL> {
  return effectiveMembersSql(readerOf(context), groupIds, at, { veil: await veilFor(context, { otherTimes: at }) });
}

export async function seenGraphAbove(context: ReadContext, ids: number[], at?: At): Promise<Graph> {
  const veil = await veilFor(context, { otherTimes: at, about: ids.length === 1 ? ids[0] : undefined });
  return loadGraphAbove(readerOf(context), ids, at, veil);
}
