// What a group is called by an API without folders, as SQL about a `grp` row.

import { type SQL, sql } from "drizzle-orm";
import { lower } from "@/db/letter-case";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { fold } from "@/lib/base/normalize";
import { pathKey, ROOT_ID } from "@/lib/model/folder";
import { isId } from "@/lib/model/refs";

type Alias = "g" | "mg" | "rival";

/** An API without folders works in its token's folder, or else in the root. */
export const homeOf = ({ actor }: Access): number => actor.folderId ?? ROOT_ID;

function homePrefix(access: Access, column: SQL): SQL {
  const home = homeOf(access);
  return home === ROOT_ID ? sql`''` : sql`(select ${column} || ':' from folder where id = ${home})`;
}

/** Its display name or, if it lies deeper than home, its path from there. */
export function plainLabelOf(access: Access, alias: Alias): SQL {
  const g = sql.raw(alias);
  return sql`(case when ${g}.folder_id = ${homeOf(access)} then ${g}.display_name
              else substr(${g}.path, length(${homePrefix(access, sql`path`)}) + 1) end)`;
}

/** Narrows `grp g` by index to those that could have this label, or this sole label. */
export function couldBeLabelled(access: Access, label: string): SQL {
  const start = Array.from(fold(label)).slice(0, 100).join("");
  const id = Number(/ \(#(\d+)\)$/.exec(label)?.[1]);
  return sql`(g.search between ${start} and ${`${start}\u{10ffff}`} ${isId(id) ? sql`or g.id = ${id}` : undefined}
              or (not g.deleted and g.path_key = ${homePrefix(access, sql`path_key`)} || ${pathKey(label)}))`;
}

/** The change that gave it its label. */
function namedBy(alias: Alias): SQL {
  const g = sql.raw(alias);
  return sql`coalesce((select max(e.change_id) from edit e where e.subject_id = ${g}.id and e.subject = 'group'
                       and (${lower(sql`e.before ->> 'displayName'`)} <> ${lower(sql`e.after ->> 'displayName'`)} or e.after -> 'folderId' is not null)),
                      ${g}.created_by)`;
}

/**
 * It lies in the root, where anyone may make a group, under a label that was chosen by someone whose only standing is
 * in the group itself. Whether they were a leader is on record, so a provider's groups outlast the owner of its token.
 */
export function isSelfMade(alias: Alias): SQL {
  const g = sql.raw(alias);
  return sql`(${g}.folder_id = ${ROOT_ID} and coalesce((
    select not c.by_leader or (namer.site_role <> 'sysadmin' and (
      exists (select from access_grant a where a.holder_id = namer.id and a.group_id = ${g}.id and a.privilege = 'admin')
      or exists (select from membership led where led.member_id = namer.id and led.group_id = ${g}.id and led.role <> 'member')))
    from change c join person namer on namer.id = c.actor_id where c.id = ${namedBy(alias)}), false))`;
}

/** The other groups beside it that the reader can see and that have its display name, in any case. */
function namesakesOf(access: Access, alias: "g" | "mg"): SQL {
  const g = sql.raw(alias);
  // `search` is the folded display name, two spaces and the path. Its index is the one to use, so the folder's is kept out.
  const name = sql`split_part(${g}.search, '  ', 1)`;
  return sql`select rival.id, rival.folder_id, rival.created_by from grp rival
             where rival.search between ${name} || '  ' and ${name} || ${"  \u{10ffff}"}::text and rival.id <> ${g}.id
               and rival.folder_id + 0 = ${g}.folder_id and ${lower(sql`rival.display_name`)} = ${lower(sql`${g}.display_name`)}
               and not rival.deleted and ${mayOnGroup(access, "view", "rival")} offset 0`;
}

/** A quick test that holds wherever the sole label of `grp g` differs from its label, and seldom elsewhere. */
export const mayShareLabel = (access: Access): SQL =>
  sql`(g.folder_id = ${homeOf(access)} and (strpos(g.display_name, ':') > 0 or exists (${namesakesOf(access, "g")})))`;

/**
 * Its label, unless the reader can see a namesake with a better claim to that, and then its label and its id. A
 * self-made group has the weaker claim, and otherwise whichever came by the label later.
 */
export function soleLabelOf(access: Access, alias: "g" | "mg"): SQL {
  const g = sql.raw(alias);
  const claim = (of: Alias): SQL => sql`(${isSelfMade(of)}, ${namedBy(of)}, ${sql.raw(of)}.id)`;
  const outranked = sql`exists (select from (${namesakesOf(access, alias)}) rival where ${claim("rival")} < ${claim(alias)})`;
  // A display name with a colon can pose as the path of a deeper group, which always keeps its own.
  const posesAsPath = sql`strpos(${g}.display_name, ':') > 0 and exists (
    select from grp rival where rival.path_key = ${homePrefix(access, sql`path_key`)} || ${lower(sql`${g}.display_name`)}
      and not rival.deleted and ${mayOnGroup(access, "view", "rival")})`;
  return sql`(case when ${g}.folder_id = ${homeOf(access)} and (${posesAsPath} or ${outranked})
              then ${g}.display_name || ' (#' || ${g}.id || ')' else ${plainLabelOf(access, alias)} end)`;
}
