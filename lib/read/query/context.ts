import { sql } from "drizzle-orm";
import { db, inSnapshot, type Reader } from "@/db/connection";
import { errorCode } from "@/db/errors";
import { lower } from "@/db/letter-case";
import { type Access, loadAccess } from "@/lib/access/access";
import type { Actor } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { askable } from "./compile";

/** Who asks and, where several reads must agree or a change is under way, inside which transaction. */
export type ReadContext = Access & { reader?: Reader };

export const readerOf = ({ reader }: ReadContext): Reader => reader ?? db();

const QUERY_CANCELLED = "57014";

/** Runs reads against one state. The caller writes the conditions, so no statement may run for long. */
export async function inReadContext<T>(actor: Actor, read: (context: ReadContext) => Promise<T>): Promise<T> {
  try {
    return await inSnapshot(async (reader) => {
      await reader.execute(sql`set local statement_timeout = '20s'`);
      return read({ ...(await loadAccess(actor, reader)), reader });
    });
  } catch (error) {
    if (errorCode(error) !== QUERY_CANCELLED) throw error;
    return refuse("input.invalid", { reason: "That search takes too long. Ask for less, or with fewer conditions." });
  }
}

/** Until the transaction ends, others who are about to check and take this name wait. No index can make them. */
export async function holdName(context: ReadContext, name: string): Promise<void> {
  await readerOf(context).execute(
    sql`select pg_advisory_xact_lock(0, hashtext(${lower(sql`normalize(${askable(name)}::text)`)}))`,
  );
}
