import { type SQL, sql } from "drizzle-orm";
import type { z } from "zod";
import type { Reader } from "@/db/connection";
import { cursor, instantOf } from "@/db/sql";
import { mayOnFolder, mayOnGroup } from "@/lib/access/policy-sql";
import { onRecord, present } from "@/lib/graph/time";
import { ROOT_ID } from "@/lib/model/folder";
import { EVERYONE } from "@/lib/model/grant";
import { needsPi } from "@/lib/read/groups/group-sql";
import { LOGIN } from "@/lib/read/people/person-sql";
import { DOCUMENT_VERSION, type DocumentMembership } from "./document";
import { exportedMemberships } from "./memberships";
import { membershipSources, type Scope } from "./scope";

/** One entry to a line, so that two exports can be compared with diff. */
export async function* jsonChunks(tx: Reader, scope: Scope): AsyncGenerator<string> {
  yield `{\n"format": "muster",\n"version": ${DOCUMENT_VERSION}`;
  yield* section("folders", cursor(tx, folders(scope)));
  yield* section("people", cursor(tx, await people(tx, scope)));
  yield* section("groups", cursor(tx, groups(scope)));
  yield* section("memberships", memberships(tx, scope));
  yield* section(
    "grants",
    cursor(tx, sql`select "group", folder, person, holder_group, everyone, privilege from (${grants(scope)}) a`),
  );
  yield "\n}\n";
}

async function* section(name: string, batches: AsyncIterable<object[]>): AsyncGenerator<string> {
  let separator = "";
  yield `,\n"${name}": [`;
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    yield separator +
      batch
        .map(
          (entry) =>
            `\n  ${JSON.stringify(Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== null)))}`,
        )
        .join(",");
    separator = ",";
  }
  yield separator ? "\n]" : "]";
}

/** The `folder` row `f` is exported for its own sake, and not just because it holds an exported group. */
function ownFolders({ access, groupId, folderId, at }: Scope): SQL {
  if (groupId) return sql`false`;
  const existed = at
    ? sql`(f.id = ${ROOT_ID} or f.created_at <= ${instantOf(at)} and (not f.deleted or f.changed_at > ${instantOf(at)}))`
    : sql`not f.deleted`;
  return sql`${existed} and ${folderId ?? ROOT_ID} = any(f.lineage) and ${mayOnFolder(access, "admin")}`;
}

function folders(scope: Scope): SQL {
  return sql`select f.path, f.display_name, f.description from folder f where f.id <> ${ROOT_ID} and ${ownFolders(scope)} order by f.path_key`;
}

async function people(tx: Reader, scope: Scope): Promise<SQL> {
  const { access, at, groupId, folderId } = scope;
  let which: SQL;
  if (access.sysadmin && !groupId && !folderId)
    which = at
      ? sql`p.created_at <= ${instantOf(at)} and (not p.deleted or p.changed_at > ${instantOf(at)})`
      : sql`not p.deleted`;
  else {
    const parts = [sql`select holder_id from (${grants(scope)}) a`];
    for await (const source of membershipSources(tx, scope))
      parts.push(
        sql`select x.member_id from (${source.members}) x join grp g on g.id = x.group_id where ${source.groups}`,
      );
    which = sql`p.id in (${sql.join(parts, sql` union all `)})`;
  }
  const kept = access.sysadmin
    ? sql`, p.external_id, p.site_role, ${present(sql`p.id`, at)} as active, nullif(p.extras, '{}') as extras`
    : sql``;
  return sql`select p.email, p.username, p.first_name, p.last_name, nullif(p.display_name, '') as display_name ${kept}
             from person p where ${which} order by lower(${LOGIN} collate "C")`;
}

function groups({ access, at, effective, groups: exported }: Scope): SQL {
  const rule = sql`(select json_build_object('operator', c.operator, 'left', l.path, 'right', r.path)
    from composite c join grp l on l.id = c.left_id join grp r on r.id = c.right_id
    where c.group_id = g.id and ${onRecord(at, "c")} and ${mayOnGroup(access, "view", "l")} and ${mayOnGroup(access, "view", "r")})`;
  const given = (right: "attrRead" | "admin", value: SQL): SQL =>
    sql`case when ${mayOnGroup(access, right)} then ${value} end`;
  return sql`
    select g.path, g.display_name, g.name_follows, g.kind, g.description, g.external_id,
           ${given("attrRead", sql`g.types`)} as types, ${given("attrRead", sql`g.attributes`)} as attributes,
           ${given("admin", sql`(select json_agg(path order by path_key) from former_path where group_id = g.id)`)} as former_paths,
           ${effective ? sql`null` : rule} as composite, nullif(${needsPi(at)}, false) as needs_pi, ${given("admin", sql`nullif(g.extras, '{}')`)} as extras
    from grp g where ${exported} order by g.path_key`;
}

async function* memberships(tx: Reader, scope: Scope): AsyncGenerator<z.infer<typeof DocumentMembership>[]> {
  for await (const batch of exportedMemberships(tx, scope))
    yield batch.flatMap(({ path, email, username, memberPath, role, startsAt, endsAt }) =>
      role
        ? [
            {
              group: path,
              person: email ?? username ?? undefined,
              memberGroup: memberPath ?? undefined,
              role,
              starts: startsAt,
              ends: endsAt,
            },
          ]
        : [],
    );
}

function grants(scope: Scope): SQL {
  const { access, at } = scope;
  return sql`
    select g.path as "group", f.path as folder, ${LOGIN} as person, holder.path as holder_group,
           nullif(a.holder_id = ${EVERYONE}, false) as everyone, a.privilege, a.holder_id
    from access_grant a left join grp g on g.id = a.group_id left join folder f on f.id = a.folder_id
    left join person p on p.id = a.holder_id left join grp holder on holder.id = a.holder_id
    where ${onRecord(at, "a")} and (holder.id is null or ${mayOnGroup(access, "view", "holder")})
      and case when g.id is null then ${ownFolders(scope)} else ${scope.groups} and ${mayOnGroup(access, "admin")} end
    order by f.path_key, g.path_key, lower(${LOGIN} collate "C"), holder.path_key, a.privilege`;
}
