// Changes in the order of their commits, for whoever keeps up with them.

import type { SQL } from "drizzle-orm";
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { changeIsVisible } from "@/lib/access/history-sql";
import { refuse } from "@/lib/model/problems";
import { emptySummary, type Summary } from "@/lib/model/summary";
import type { Stretch } from "@/lib/read/members/after";
import { type ChangeRow, type Head, heads, worded } from "./heads";

/** `summary` counts only what the reader may see. `rowId` is what its rows refer to it by. */
export type FeedChange = Omit<ChangeRow, "mayUndo"> & { summary: Summary; rowId: number };

/** A number is given as its change commits, and so none can ever turn up below one that has been read. */
export const changesAfter = (access: Access, { after, limit }: Stretch): Promise<FeedChange[]> =>
  read(access, sql`c.number > ${after}`, limit);

export async function feedChange(access: Access, number: number): Promise<FeedChange> {
  const [change] = await read(access, sql`c.number = ${number}`, 1);
  return change ?? refuse("change.notFound", { id: number });
}

async function read(access: Access, which: SQL, limit: number): Promise<FeedChange[]> {
  const changes = sql`select c.* from change c where ${which} and ${changeIsVisible(access)} order by c.number limit ${limit}`;
  const found = (await rows<Head>(db(), heads(access, changes))).reverse();
  const told = await worded(access, found, false, -1);
  return found.flatMap((head, index) =>
    told[index] ? { ...told[index], summary: seenSummary(head), rowId: head.id } : [],
  );
}

function seenSummary({ whole, summary, groupActions: actions, added, changed, removed }: Head): Summary {
  if (whole) return { ...emptySummary(), ...summary };
  return {
    ...emptySummary(),
    groupsCreated: actions.created.count,
    groupsChanged: actions.edited.count,
    groupsDeleted: actions.deleted.count,
    groupsRestored: actions.restored.count,
    membersAdded: added,
    membersChanged: changed,
    membersRemoved: removed,
  };
}
