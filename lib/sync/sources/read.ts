// Sources as a sysadmin is shown them, which is never with a secret.

import { eq, inArray, type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { source as table } from "@/db/schema/sources";
import { ints, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { IS_FREE } from "@/lib/jobs/queue";
import { refuse } from "@/lib/model/problems";
import type { Summary } from "@/lib/model/summary";
import { numberOf, undoneBy } from "@/lib/read/changes/recorded";
import { type SecretState, secretState } from "@/lib/sync/connection";
import { kindOf, RUN_JOB, type Source, selectSources } from "./store";

export type PastRun = {
  id: number;
  at: string;
  status: "ok" | "held" | "failed";
  /** Its number. Null unless the run changed something. */
  changeId: number | null;
  undoneBy: number | null;
  summary: Summary;
  notes: string[];
};

export type ShownSource = Omit<Source, "secret" | "repeat" | "columns" | "version" | "folderPath"> & {
  kindLabel: string;
  secret: SecretState;
  /** It is running, or is about to. */
  isRunning: boolean;
  lastRun: PastRun | null;
  lastSuccessAt: string | null;
};

const RUN = sql`r.id, r.at, r.status, ${numberOf(sql`r.change_id`)} as change_id, ${undoneBy(sql`r.change_id`)} as undone_by, r.summary, r.notes`;

async function show(access: Access, which?: SQL): Promise<ShownSource[]> {
  requireSysadmin(access, "manage sources");
  const sources = await selectSources(which);
  if (sources.length === 0) return [];
  const ids = ints(sources.map(({ id }) => id));
  const [runs, facts] = await Promise.all([
    rows<PastRun & { sourceId: number }>(
      db(),
      sql`select r.source_id, ${RUN} from unnest(${ids}) s(id), lateral (select * from source_run where source_id = s.id order by id desc limit 1) r`,
    ),
    rows<{ id: number; isRunning: boolean; lastSuccessAt: string | null }>(
      db(),
      sql`select id, coalesce(due_at <= now(), false) or exists (select from job where kind = ${RUN_JOB} and key = s.id::text and not ${IS_FREE}) as is_running,
                 (select max(at) from source_run where source_id = s.id and status = 'ok') as last_success_at
          from source s where id = any(${ids})`,
    ),
  ]);
  return sources.map((source) => {
    const { repeat: _repeat, columns: _columns, version: _version, folderPath: _path, ...shown } = source;
    const { isRunning = false, lastSuccessAt = null } = facts.find(({ id }) => id === source.id) ?? {};
    return {
      ...shown,
      kindLabel: kindOf(source).label,
      secret: secretState(source),
      isRunning,
      lastSuccessAt,
      lastRun: runs.find(({ sourceId }) => sourceId === source.id) ?? null,
    };
  });
}

export const listSources = (access: Access): Promise<ShownSource[]> => show(access);

/** Those that wait in the inbox. */
export const listTroubledSources = async (access: Access): Promise<ShownSource[]> =>
  access.sysadmin ? show(access, inArray(table.state, ["held", "failed"])) : [];

export const showSource = async (access: Access, id: number): Promise<ShownSource> =>
  (await show(access, eq(table.id, id)))[0] ?? refuse("source.notFound", {});

/** The latest first. */
export async function listRuns(access: Access, id: number, { before = 0, limit = 30 } = {}): Promise<PastRun[]> {
  requireSysadmin(access, "manage sources");
  return rows<PastRun>(
    db(),
    sql`select ${RUN} from source_run r where r.source_id = ${id} and ${before ? sql`r.id < ${before}` : sql`true`} order by r.id desc limit ${limit}`,
  );
}

export async function countKept(
  access: Access,
  id: number,
): Promise<{ memberships: number; groups: number; people: number; missing: number }> {
  requireSysadmin(access, "manage sources");
  return onlyRow(
    db(),
    sql`select * from (select coalesce(sum(size), 0)::int as memberships, count(*) as groups from (
                         select count(*) as size from listing where source_id = ${id} and removed_by is null group by group_id) sizes) l,
          (select count(*) - count(missing_since) as people, count(missing_since) as missing from listed_person where source_id = ${id}) p`,
  );
}
