// History as one list across changes: each row that the reader may see of a membership, a group or a folder.
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, instantOf, rows, texts } from "@/db/sql";
import { type Access, recordsOf } from "@/lib/access/access";
import { changeIsVisible } from "@/lib/access/history-sql";
import { folderIsVisible } from "@/lib/access/policy-sql";
import { direction } from "@/lib/base/page-sql";
import { placedIn } from "@/lib/read/query/scope";
import { partsOf } from "./rows";

export type EntryKind = "membership" | "group" | "folder";
export type EntryAction = "add" | "update" | "delete";

/** Of the group or the folder, it has today's names. Bringing back what had ended or was deleted is an `add`. */
export type HistoryEntry = {
  changeNumber: number;
  at: string;
  kind: EntryKind;
  action: EntryAction;
  uuid: string;
  path: string;
  displayPath: string;
  parentUuid: string | null;
  memberUuid: string | null;
};

/** Every part that is given must hold. */
export type EntryQuestion = {
  kinds: EntryKind[];
  action?: EntryAction;
  /** The group itself, and its memberships. */
  groupId?: number;
  folderId?: number;
  memberId?: number;
  /** Null is the operator. */
  actorId?: number | null;
  from?: string;
  to?: string;
  oldestFirst?: boolean;
  offset: number;
  limit: number;
};

export function listEntries(access: Access, question: EntryQuestion): Promise<HistoryEntry[]> {
  const { kinds, action, groupId, folderId, memberId, actorId, from, to, offset, limit } = question;
  const way = direction(question.oldestFirst ? "asc" : "desc");
  // Narrowed first, so that the rows of the other changes are never read.
  const changes = allOf([
    changeIsVisible(access),
    from && sql`c.at >= ${instantOf(from)}`,
    to && sql`c.at <= ${instantOf(to)}`,
    actorId === null ? sql`c.actor_id is null` : actorId && sql`c.actor_id = any(${recordsOf(actorId)})`,
    groupId && sql`c.id in (select change_id from group_change where group_id = ${groupId})`,
    folderId &&
      sql`c.id in (select change_id from edit where subject = 'folder' and subject_id = ${folderId}
                   union all select created_by from folder where id = ${folderId})`,
    memberId &&
      sql`c.id in (select unnest(array[added_by, removed_by]) from membership where member_id = any(${recordsOf(memberId)}))`,
  ]);
  const [edits, memberships] = partsOf(access, sql`k.id`, {});
  const ended = (terms: "before" | "after") =>
    sql`coalesce((r.${sql.raw(terms)} ->> 'endsAt')::timestamptz <= k.at, false)`;
  const wanted = allOf([
    sql`e.kind = any(${texts(kinds)})`,
    action && sql`e.action = ${action}`,
    groupId && sql`e.kind <> 'folder' and e.id = ${groupId}`,
    folderId && sql`e.kind = 'folder' and e.id = ${folderId}`,
    memberId && sql`e.member_id = any(${recordsOf(memberId)})`,
    sql`(e.kind <> 'folder' or exists (select from folder f where f.id = e.id and (f.deleted or ${folderIsVisible(access)})))`,
  ]);
  // Within a change, what was made comes before what was put in it.
  const order = sql`number ${way}, rank ${way}, subject_id ${way}, member_id ${way}`;
  return rows<HistoryEntry>(
    db(),
    sql`select page.number as change_number, page.at, page.kind, page.action, coalesce(g.uuid, f.uuid) as uuid,
               coalesce(g.path, f.path) as path,
               case when g.id is null then ${placedIn("f").displayPath} else ${placedIn("g").displayPath} end as display_path,
               (select uuid from folder where id = coalesce(g.folder_id, f.parent_id)) as parent_uuid,
               coalesce((select uuid from person where id = page.member_id), (select uuid from grp where id = page.member_id)) as member_uuid
        from (select k.number, k.at, e.kind, e.action, e.rank, e.id as subject_id, e.member_id
              from (select c.id, c.number, c.at from change c where ${changes} order by c.number ${way} offset 0) k, lateral (
                select r.subject as kind, (r.subject = 'group')::int as rank, r.id, null::int as member_id,
                       case when r.before is null or r.before -> 'deleted' = 'true' then 'add'
                            when r.before -> 'deleted' = 'false' then 'delete' else 'update' end as action
                ${edits?.from}
                union all
                select 'membership', 2, r.group_id, r.member_id,
                       case when r.after is null then 'delete'
                            when r.before is null or (${ended("before")} and not ${ended("after")}) then 'add' else 'update' end
                ${memberships?.from}) e
              where ${wanted} order by ${order} limit ${limit} offset ${offset}) page
        left join grp g on page.kind <> 'folder' and g.id = page.subject_id
        join folder f on f.id = coalesce(g.folder_id, page.subject_id)
        order by ${order}`,
  );
}
