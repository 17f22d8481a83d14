import { eq, getTableColumns, type SQL, sql } from "drizzle-orm";
import { db, type Reader } from "@/db/connection";
import { folder } from "@/db/schema/folders";
import { target } from "@/db/schema/targets";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { wake } from "@/lib/jobs/queue";
import { refuse } from "@/lib/model/problems";
import type { Guards } from "@/lib/model/source";
import { TARGET_KINDS, type TargetKind } from "./kinds";

/** `folder` is a path, and null if it has none. */
export type Target = Omit<typeof target.$inferSelect, "guards"> & { guards: Guards; folder: string | null };

export const PUSH_JOB = "target.push";

export const kindOf = ({ kind }: { kind: string }): TargetKind =>
  new Map<string, TargetKind>(Object.entries(TARGET_KINDS)).get(kind) ??
  refuse("input.invalid", { reason: "There is no such kind." }, "kind");

export async function selectTargets(which?: SQL): Promise<Target[]> {
  const found = await db()
    .select({ ...getTableColumns(target), folder: folder.path })
    .from(target)
    .leftJoin(folder, eq(folder.id, target.folderId))
    .where(which)
    .orderBy(target.id);
  return found as Target[];
}

export const loadTarget = async (id: number): Promise<Target | undefined> =>
  (await selectTargets(eq(target.id, id)))[0];

export const requireTargets = (access: Access): void => requireSysadmin(access, "manage targets");

export async function requireTarget(access: Access, id: number): Promise<Target> {
  requireTargets(access);
  return (await loadTarget(id)) ?? refuse("target.notFound", {});
}

export async function wakeTarget(tx: Reader, id: number): Promise<void> {
  await wake(tx, { name: PUSH_JOB }, sql`select ${id}::int`);
}

/** The tables whose rows are tried until they succeed. */
const RETRIED = ["mirror", "mirrored_member", "remote_account", "delivery"].map((name) => sql.raw(name));

/** Two seconds at first, doubling to an hour. `tries` is how many have failed before this one. */
export const retryAt = (tries: SQL = sql`tries`): SQL =>
  sql`now() + make_interval(secs => least(3600, 2 * power(2, least(${tries}, 11))) * (0.9 + 0.2 * random()))`;

export const failedWith = (error: string): SQL => sql`error = ${error}, tries = tries + 1, due_at = ${retryAt()}`;

export const SETTLED = sql`due_at = null, tries = 0, error = null`;

/** Whatever is waiting for its next try has it now. */
export async function retryNow(id: number): Promise<void> {
  for (const table of RETRIED)
    await db().execute(sql`update ${table} set due_at = now() where target_id = ${id} and due_at > now()`);
}

/** When the first of what is waiting for another try is due. */
export const firstRetry = (id: number, after: SQL): SQL =>
  sql`least(${sql.join(
    RETRIED.map((table) => sql`(select min(due_at) from ${table} where target_id = ${id} and due_at > ${after})`),
    sql`, `,
  )})`;
