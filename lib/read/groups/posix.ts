import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { isFitPosixName, POSIX_NAME, posixNamesFor, RESERVED_NAME } from "@/lib/model/posix";
import { seenMembersSql } from "@/lib/read/members/seen";
import { rememberedList } from "@/lib/read/remembered";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { findGroup } from "./read";

/** False for all but a sysadmin, who alone is offered anything on account of it. */
export async function hasPosixGroups(access: Access): Promise<boolean> {
  return (
    access.sysadmin &&
    !!(await firstRow(db(), sql`select 1 from grp where posix_name is not null and not deleted limit 1`))
  );
}

/** `own` is the name that the group would have, and `free` the best that it can have. */
export type PosixOffer = { own: string; free: string | null };

export async function posixOffer(access: Access, groupId: number): Promise<PosixOffer> {
  requireSysadmin(access, "set a group’s POSIX name and number");
  const { id, path } = await findGroup(access, { id: groupId }, "admin");
  const names = posixNamesFor(path);
  const others = await rows<{ posixName: string | null; pathKey: string }>(
    db(),
    sql`select posix_name, path_key from grp
        where (posix_name = any(${texts(names)}) or path_key = any(${texts(names)})) and not deleted and id <> ${id}`,
  );
  const taken = new Set(others.flatMap(({ posixName, pathKey }) => [posixName, pathKey]));
  return { own: names[0] ?? "", free: names.find((name) => isFitPosixName(name) && !taken.has(name)) ?? null };
}

const LISTED = 10;
/** Of more than this, those listed are only examples. */
const MOST_SORTED = 1000;

/** The group's people who have no account on hosts, for want of a username that hosts accept. Only a sysadmin can give one. */
export async function lackingUsernames(access: Access, groupId: number): Promise<{ first: Named[]; count: number }> {
  requireSysadmin(access, "see who needs a username");
  const all = await rememberedList(access, `lacking usernames in ${groupId}`, "people", async (snapshot, among) =>
    rows<{ id: number }>(
      snapshot.reader,
      sql`select p.id from (${await seenMembersSql(snapshot, [groupId])}) e join person p on p.id = e.person_id
          where ${among(sql`e.person_id`)}
            and (p.username is null or p.username collate "C" !~ ${POSIX_NAME.source} or p.username collate "C" ~ ${RESERVED_NAME.source})`,
    ),
  );
  const some = ints(all.slice(0, MOST_SORTED).map(({ id }) => id));
  const first = await rows<{ id: number }>(
    db(),
    sql`select id from person where id = any(${some}) order by sort_key, id limit ${LISTED}`,
  );
  const ids = first.map(({ id }) => id);
  return { first: ids.map((await loadNames(access, ids)).member), count: all.length };
}
