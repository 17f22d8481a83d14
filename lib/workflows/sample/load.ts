import { sql } from "drizzle-orm";
import { writeDb } from "@/db/connection";
import { ints } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { siteIsEmpty } from "@/lib/history/home";
import { refuse } from "@/lib/model/problems";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleCalled } from "@/lib/read/query/people";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import { fillInbox } from "./inbox";
import { instituteChanges, instituteInbox } from "./institute";

/** What History says that the sample came from, and how it is known again. */
export const SAMPLE_SOURCE = "Sample data";

export async function loadSampleData(access: Access): Promise<void> {
  requireSysadmin(access, "load the sample data");
  requireConsole(access);
  if (!(await siteIsEmpty(access)))
    refuse("input.invalid", { reason: "The sample data can be loaded only into a site without groups." });
  const made = new Map<number, number>();
  for (const { daysAgo, intents, by } of instituteChanges(await listAttributes(access))) {
    const actor = by
      ? { ...access.actor, personId: (await peopleCalled(access, [by])).get(by)?.id ?? 0 }
      : access.actor;
    const { changeId } = requireApplied(await submitIntents(actor, intents, { source: SAMPLE_SOURCE }));

    if (changeId) made.set(changeId, daysAgo);
  }
  await backdate(made);
  await fillInbox(access, instituteInbox());
}

/** By their numbers, moves changes so many days back. The site's own earlier changes then count as overtaken by them. */
async function backdate(daysAgo: Map<number, number>): Promise<void> {
  await writeDb().transaction(async (tx) => {
    await tx.execute(sql`update change c set at = c.at - past.days * interval '24 hours'
      from unnest(${ints(daysAgo.keys())}, ${ints(daysAgo.values())}) past(number, days) where c.number = past.number`);
    await tx.execute(sql`update change c set overtaken = true
      where not overtaken and exists (select from change sample where sample.number = any(${ints(daysAgo.keys())}) and sample.id > c.id and sample.at < c.at)`);
  });
}
