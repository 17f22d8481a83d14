// Targets as a sysadmin is shown them, which is never with a secret.

import { eq, type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { target as table } from "@/db/schema/targets";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { refuse } from "@/lib/model/problems";
import type { MirrorState } from "@/lib/model/target";
import type { Stretch } from "@/lib/read/members/after";
import { MIRROR_STATUS } from "@/lib/read/targets";
import { type SecretState, secretState } from "@/lib/sync/connection";
import { previewOf, type TargetPlan } from "./preview";
import { type TroubledPerson, troubledPeople } from "./problems";
import { kindOf, PUSH_JOB, requireTarget, requireTargets, selectTargets, type Target } from "./store";

type Chosen = { id: number; path: string; displayName: string };

type Facts = {
  trouble: "held" | "failed" | null;
  error: string | null;
  succeededAt: string | null;
  comparedAt: string | null;
  /** It has never been turned on. */
  isNew: boolean;
  /** It is on, and has something to send or to look at. */
  isBusy: boolean;
  groups: Chosen[];
  adopted: Chosen[];
};

export type ShownTarget = Omit<Target, "secret" | "version" | "place"> &
  Facts & { kindLabel: string; secret: SecretState };

async function show(access: Access, which?: SQL): Promise<ShownTarget[]> {
  requireTargets(access);
  const targets = await selectTargets(which);
  if (targets.length === 0) return [];
  const chosen = (ids: SQL): SQL => sql`(
    select coalesce(jsonb_agg(jsonb_build_object('id', g.id, 'path', g.path, 'displayName', g.display_name) order by g.path_key), '[]')
    from grp g where g.id = any(${ids}) and not g.deleted)`;
  const facts = await rows<Facts & { id: number }>(
    db(),
    sql`select t.id, s.trouble, s.error, s.succeeded_at, s.compared_at, s.version is null as is_new, ${chosen(sql`t.group_ids`)} as groups, ${chosen(sql`t.adopt_ids`)} as adopted,
               t.paused_by is null and (s.version is distinct from t.version or s.checked_to < (select max(number) from change)
                 or exists (select from job where kind = ${PUSH_JOB} and key = t.id::text and (lease is not null or run_at < now() + interval '1 second'))) as is_busy
        from target t join target_progress s on s.target_id = t.id where t.id = any(${ints(targets.map(({ id }) => id))})`,
  );
  return targets.flatMap((target) => {
    const { version: _version, place: _place, ...shown } = target;
    const own = facts.find(({ id }) => id === target.id);
    return own ? { ...shown, ...own, kindLabel: kindOf(target).label, secret: secretState(target) } : [];
  });
}

export const listTargets = (access: Access): Promise<ShownTarget[]> => show(access);

/** Those that wait in the inbox. */
export const listTroubledTargets = async (access: Access): Promise<ShownTarget[]> =>
  access.sysadmin
    ? show(access, sql`${table.id} in (select target_id from target_progress where trouble is not null)`)
    : [];

export const showTarget = async (access: Access, id: number): Promise<ShownTarget> =>
  (await show(access, eq(table.id, id)))[0] ?? refuse("target.notFound", {});

export const previewTarget = async (access: Access, id: number): Promise<TargetPlan> =>
  previewOf(await requireTarget(access, id));

export type MirroredGroup = {
  groupId: number;
  path: string;
  displayName: string;
  /** What it is called there. */
  name: string;
  state: MirrorState;
  error: string | null;
  /** How many members have yet to be added or removed, and how many have no account there. */
  waiting: number;
  absent: number;
  strangers: number;
  isNamesake: boolean;
  isAdopted: boolean;
  isWanted: boolean;
};

/** One that is no longer mirrored is shown until it has been emptied. */
const mirrored = (
  id: number,
): SQL => sql`from mirror r join target t on t.id = r.target_id join target_progress s on s.target_id = t.id
  join grp g on g.id = r.group_id, lateral (${MIRROR_STATUS}) status where r.target_id = ${id} and (r.is_wanted or status.waiting > 0)`;

const MIRRORED = sql`r.group_id, g.path, g.display_name, r.name, status.*, coalesce(cardinality(r.strangers), 0) as strangers, r.is_namesake, r.is_adopted, r.is_wanted`;

/** What needs looking at comes first. */
export async function listMirrored(access: Access, id: number, page: number): Promise<Page<MirroredGroup>> {
  await requireTarget(access, id);
  const order = sql`array_position(array['held', 'failed', 'behind'], status.state), status.absent = 0, g.path_key`;
  return pageOf<MirroredGroup>(
    mirrored(id),
    page,
    (window) => sql`select ${MIRRORED} ${mirrored(id)} order by ${order} ${window}`,
  );
}

export async function mirroredAfter(access: Access, id: number, { after, limit }: Stretch): Promise<MirroredGroup[]> {
  await requireTarget(access, id);
  return rows<MirroredGroup>(
    db(),
    sql`select ${MIRRORED} ${mirrored(id)} and r.group_id > ${after} order by r.group_id limit ${limit}`,
  );
}

export async function listTroubledPeople(access: Access, id: number, page: number): Promise<Page<TroubledPerson>> {
  await requireTarget(access, id);
  const from = sql`from (${troubledPeople(id)}) people`;
  return pageOf<TroubledPerson>(from, page, (window) => sql`select * ${from} order by is_absent, login ${window}`);
}
