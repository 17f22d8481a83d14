// Which sources keep which memberships. It follows every change, so that undo puts it back too.

import { type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { batches, ints, rows, texts } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import { personAction } from "@/lib/model/effects";
import type { Role } from "@/lib/model/membership";
import type { Listing, RunningSource } from "@/lib/model/source";
import type { Plan } from "@/lib/write/plan";
import type { Loading } from "./load-records";
import type { OpenChange } from "./open-change";

type Pair = { groupId: number; memberId: number };

/** For memberships that have just been loaded: those of whole groups, or with `memberIds` of pairs. */
export async function loadListings({ tx, stored }: Loading, groupIds: number[], memberIds?: number[]): Promise<void> {
  if (groupIds.every((id) => stored.unlistedGroups.has(id))) return;
  const which = memberIds
    ? sql`(group_id, member_id) in (select * from unnest(${ints(groupIds)}, ${ints(memberIds)}))`
    : sql`group_id = any(${ints(groupIds)})`;
  const found = await rows<Listing & { groupId: number; memberIds: number[] }>(
    tx,
    sql`select l.*, s.name as source_name from (
          select group_id, source_id, role, added_by, json_agg(member_id) as member_ids from listing
          where ${which} and removed_by is null group by 1, 2, 3, 4) l join source s on s.id = l.source_id order by s.id`,
  );
  for (const { groupId, memberIds: ids, ...listing } of found) {
    const members = entry(stored.listings, groupId, () => new Map());
    // Nearly every membership has one listing, and those that are alike share it.
    const alone = [listing];
    for (const id of ids) {
      const others = members.get(id)?.filter(({ sourceId }: Listing) => sourceId !== listing.sourceId);
      members.set(id, others ? [...others, listing] : alone);
    }
  }
}

type Writing = { tx: Transaction; changeId: number | null; real: OpenChange["real"] };

const isAmong = ({ real }: Writing, pairs: Pair[]): SQL =>
  sql`(group_id, member_id) in (select * from unnest(
        ${ints(pairs.map(({ groupId }) => real(groupId)))}, ${ints(pairs.map(({ memberId }) => real(memberId)))}))`;

async function close({ tx, changeId }: Writing, which: SQL): Promise<void> {
  const action = changeId ? sql`update listing set removed_by = ${changeId}` : sql`delete from listing`;
  await tx.execute(sql`${action} where removed_by is null and ${which}`);
}

/** Opens a listing like each of those in `from`, where its membership is on record. */
async function reopen({ tx, changeId }: Writing, from: SQL): Promise<void> {
  await tx.execute(sql`
    insert into listing (source_id, group_id, member_id, role, added_by)
    select source_id, group_id, member_id, role, ${changeId} from (${from}) l
    where exists (select from membership m where (m.group_id, m.member_id) = (l.group_id, l.member_id) and m.removed_by is null)
    on conflict do nothing`);
}

/** There may be no change, as when a source's first run finds everyone there already. */
export async function writeListings(
  tx: Transaction,
  plan: Plan,
  change: OpenChange | undefined,
  undoes: { number: number; inPart: boolean } | undefined,
): Promise<void> {
  const { draft, effects } = plan;
  const writing = { tx, changeId: change?.changeId ?? null, real: change?.real ?? ((id: number) => id) };
  const { source } = draft.access.actor;
  if (source) await writeRun(writing, plan, source);
  else if (draft.stored.listings.size > 0) {
    const gone = effects.members.filter(
      ({ groupId, memberId, after }) => !after && draft.listings.of(groupId, memberId).length > 0,
    );
    for (const batch of batches(gone, 50_000)) await close(writing, isAmong(writing, batch));
  }

  for (const { after } of effects.people.filter((effect) => personAction(effect) === "merged")) {
    const survivorId = writing.real(after.mergedInto ?? 0);
    await reopen(
      writing,
      sql`select source_id, group_id, ${survivorId}::int as member_id, role from listing
          where removed_by = ${writing.changeId} and member_id = ${after.id}`,
    );
    await tx.execute(sql`insert into listed_person select ${survivorId}, source_id, missing_since
                         from listed_person where person_id = ${after.id} and missing_since is null on conflict do nothing`);
  }

  if (!undoes || !change) return;
  const [undone] = await rows<{ id: number; sourceId: number | null }>(
    tx,
    sql`select id, source_id from change where number = ${undoes.number} and exists (select from source)`,
  );
  if (!undone) return;
  const within = undoes.inPart ? isAmong(writing, effects.members) : sql`true`;
  // A membership that the undo had to leave is not left to nobody, or no source would ever remove it.
  const wasNotAdded = sql`not exists (select from membership m where (m.group_id, m.member_id, m.added_by)
    = (listing.group_id, listing.member_id, ${undone.id}) and m.removed_by is distinct from ${change.changeId})`;
  await close(writing, sql`added_by = ${undone.id} and ${within} and ${wasNotAdded}`);
  await reopen(writing, sql`select * from listing where removed_by = ${undone.id} and ${within}`);
  if (!undone.sourceId) return;
  // That run may be why they were thought to be missing.
  await tx.execute(
    sql`update listed_person set missing_since = null where source_id = ${undone.sourceId} and missing_since is not null`,
  );
  await tx.execute(
    sql`update source set paused_by = 'undo', due_at = null, version = version + 1 where id = ${undone.sourceId}`,
  );
}

async function writeRun(writing: Writing, { draft }: Plan, source: RunningSource): Promise<void> {
  const { tx, changeId, real } = writing;
  const edits: (Pair & { role: Role | null })[] = [];
  for (const [groupId, members] of draft.listings.edited)
    for (const [memberId, role] of members) edits.push({ groupId, memberId, role });
  for (const batch of batches(edits, 50_000)) {
    const former = batch.filter(({ groupId, memberId }) => draft.listings.of(groupId, memberId).length > 0);
    if (former.length > 0) await close(writing, sql`source_id = ${source.id} and ${isAmong(writing, former)}`);
    const listed = batch.filter(({ role }) => role);
    await tx.execute(sql`
      insert into listing (source_id, added_by, group_id, member_id, role) select ${source.id}, ${changeId}::int, * from unnest(
        ${ints(listed.map(({ groupId }) => real(groupId)))}, ${ints(listed.map(({ memberId }) => real(memberId)))},
        ${texts(listed.map(({ role }) => role))})`);
  }

  const named = ints(Array.from(draft.listings.people.keys(), real));
  // The day that someone went missing is kept only while it can lead to something.
  const isCounted = sql`${source.countsMissing} and exists (select from person p where p.id = l.person_id and p.active and not p.deleted)`;
  await tx.execute(sql`
    with differing as (
      select n.id as named, l.person_id as known from unnest(${named}) n(id)
      full join (select * from listed_person where source_id = ${source.id}) l on l.person_id = n.id
      where n.id is null or l.person_id is null or l.missing_since is not null),
    missing as (select known from differing where named is null and ${draft.rejections === 0}),
    back as (
      insert into listed_person select named, ${source.id}, null from differing where named is not null
      on conflict (person_id, source_id) do update set missing_since = null),
    counted as (
      update listed_person l set missing_since = now()
      where source_id = ${source.id} and person_id in (select * from missing) and missing_since is null and ${isCounted})
    delete from listed_person l where source_id = ${source.id} and person_id in (select * from missing) and not (${isCounted})`);
}
