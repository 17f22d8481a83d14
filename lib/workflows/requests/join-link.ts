// A group's join link. Whoever has it may learn the group's name and ask to join, and nothing else.

import { eq, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { joinLink } from "@/db/schema/inbox";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { isLeader, requireWritable } from "@/lib/access/policy";
import { newSecret } from "@/lib/auth/secrets";
import { publicUrl } from "@/lib/base/environment";
import { mailIsOn } from "@/lib/jobs/mail";
import { EVERYONE } from "@/lib/model/grant";
import { LINK_DAYS } from "@/lib/model/inbox";
import { refuse } from "@/lib/model/problems";
import { readSettings, type Settings } from "@/lib/model/settings";
import { findGroup } from "@/lib/read/groups/read";
import { dayToCome } from "@/lib/workflows/inbox/day-to-come";
import { fileRequest } from "./ask";

export type JoinLink = { url: string; expiresAt: string | null; takesNewcomers: boolean };

const IS_LIVE = sql`coalesce(l.expires_at > now(), true)`;

/** Without mail, nobody can prove a mailbox. */
const takesNewcomers = ({ leadersAddPeople }: Settings, byLeader: boolean): boolean =>
  leadersAddPeople && byLeader && mailIsOn();

/** Undefined if the group has none, or its link has expired. */
export async function readJoinLink(access: Access, groupId: number): Promise<JoinLink | undefined> {
  await findGroup(access, { id: groupId }, "admin");
  const link = await firstRow<{ key: string; expiresAt: string | null; byLeader: boolean }>(
    db(),
    sql`select key, expires_at, by_leader from join_link l where group_id = ${groupId} and ${IS_LIVE}`,
  );
  return (
    link && {
      url: `${publicUrl()}/join/${link.key}`,
      expiresAt: link.expiresAt,
      takesNewcomers: takesNewcomers(access.settings, link.byLeader),
    }
  );
}

/** It takes the place of the one before. `expires` is an instant, or a last day; null is never. */
export async function makeJoinLink(
  access: Access,
  groupId: number,
  expires: string | null | undefined,
  dryRun = false,
): Promise<void> {
  const { composite, hasFilter, kind, displayName } = await findGroup(access, { id: groupId }, "admin");
  requireWritable(access);
  if (hasFilter) refuse("group.hasFilter", { group: displayName });
  if (composite || kind === "entity")
    refuse(composite ? "group.isComposite" : "group.isEntity", { group: displayName });
  const expiresAt = expires === null ? null : dayToCome(access.settings, expires, LINK_DAYS, "expires");
  if (dryRun) return;
  const link = { key: newSecret().slice(0, 32), expiresAt, byLeader: isLeader(access) };
  await db()
    .insert(joinLink)
    .values({ groupId, ...link })
    .onConflictDoUpdate({ target: joinLink.groupId, set: link });
  await endUnproved(groupId);
}

/** The mails that a link has sent stop working with it. */
async function endUnproved(groupId: number): Promise<void> {
  await db().execute(sql`update request set expires_at = now() where group_id = ${groupId} and status = 'unproved'`);
}

/** Requests that have arrived by it stay. */
export async function revokeJoinLink(access: Access, groupId: number, dryRun = false): Promise<void> {
  await findGroup(access, { id: groupId }, "admin");
  requireWritable(access);
  if (dryRun) return;
  await db().delete(joinLink).where(eq(joinLink.groupId, groupId));
  await endUnproved(groupId);
}

export type OpenedLink = { groupId: number; groupName: string; takesNewcomers: boolean };

/** For anyone. */
export async function openJoinLink(key: string): Promise<OpenedLink> {
  const link =
    /^\w+$/.test(key) &&
    (await firstRow<{ groupId: number; groupName: string; byLeader: boolean }>(
      db(),
      sql`select group_id, g.display_name as group_name, by_leader from join_link l join grp g on g.id = l.group_id
          where l.key = ${key} and ${IS_LIVE} and not g.deleted and g.filter is null`,
    ));
  const { byLeader, ...group } = link || refuse("joinLink.notFound", {});
  return { ...group, takesNewcomers: takesNewcomers(await readSettings(db()), byLeader) };
}

export async function askByLink(access: Access, key: string, reason: string): Promise<number> {
  const { groupId } = await openJoinLink(key);
  return fileRequest(access, { groupId, kind: "join", reason }, { byLink: true });
}

export async function everyoneMayAsk(access: Access, groupId: number): Promise<boolean> {
  await findGroup(access, { id: groupId }, "admin");
  return !!(await firstRow(
    db(),
    sql`select 1 from access_grant where group_id = ${groupId} and holder_id = ${EVERYONE} and privilege = 'request' and removed_by is null`,
  ));
}
