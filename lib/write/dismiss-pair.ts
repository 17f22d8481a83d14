import { and, eq } from "drizzle-orm";
import { db } from "@/db/connection";
import { dismissedPair } from "@/db/schema/people";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { refuse } from "@/lib/model/problems";
import { readPerson } from "@/lib/read/people/read";

/** Says that two people are different, or takes that back. It changes nobody's access, and so is no change in History. */
export async function dismissPair(
  access: Access,
  ids: [number, number],
  isDismissed: boolean,
  dryRun = false,
): Promise<void> {
  requireSysadmin(access, "dismiss a possible duplicate");
  if (access.actor.readOnly) refuse("forbidden.readOnly", {});
  const found = (await Promise.all(ids.map((id) => readPerson(access, id)))).map(({ id }) => id);
  const [firstId, secondId] = [Math.min(...found), Math.max(...found)];
  if (firstId === secondId) refuse("merge.samePerson", {});
  if (dryRun) return;
  if (isDismissed) await db().insert(dismissedPair).values({ firstId, secondId }).onConflictDoNothing();
  else
    await db()
      .delete(dismissedPair)
      .where(and(eq(dismissedPair.firstId, firstId), eq(dismissedPair.secondId, secondId)));
}
