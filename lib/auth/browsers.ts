import { sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSelfOrSysadmin, requireWritable } from "@/lib/access/policy";
import type { Visitor } from "@/lib/base/visitor";
import { counted } from "@/lib/base/words";
import type { Method } from "@/lib/model/security";
import { recordEvent } from "@/lib/write/security-event";
import { hasFactor } from "./factors/held";
import { methodIsOn } from "./sessions";

export type BrowserRow = Visitor & {
  id: number;
  method: Method;
  seenAt: string | null;
  expiresAt: string;
  /** It has given the password, and owes the second factor. */
  isHalfway: boolean;
};

/** Where someone is signed in, the most recently used first. */
export async function listBrowsers(access: Access, personId: number): Promise<BrowserRow[]> {
  requireSelfOrSysadmin(access, personId, "see where someone else is signed in");
  const found = await rows<BrowserRow>(
    db(),
    sql`select id, method, browser, address, seen_at, expires_at, method = 'password' and ${hasFactor(personId)} as is_halfway from session
        where person_id = ${personId} and method is not null and expires_at > now() order by seen_at desc nulls last, id desc`,
  );
  return found.filter(({ method }) => methodIsOn(method));
}

/** Ends `only` that one, or else all `except` one. All includes the cookies that an API handed out. */
export async function endBrowsers(
  access: Access,
  personId: number,
  { only, except = 0, dryRun }: { only?: number; except?: number; dryRun?: boolean },
): Promise<void> {
  requireSelfOrSysadmin(access, personId, "sign someone else out");
  requireWritable(access);
  if (dryRun) return;
  await inTransaction(async (tx) => {
    const ended = await rows(
      tx,
      sql`delete from session where person_id = ${personId} and ${only ? sql`id = ${only}` : sql`id <> ${except}`} returning id`,
    );
    if (ended.length > 0)
      await recordEvent(tx, {
        kind: "signIn.ended",
        personId,
        actorId: access.actor.personId,
        detail: counted(ended.length, "browser"),
      });
  });
}
