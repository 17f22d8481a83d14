import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { cursor } from "@/db/sql";
import { seenAttributes } from "@/lib/access/attributes";
import { mayWriteRules } from "@/lib/access/policy";
import { mayOnFolder, mayOnGroup } from "@/lib/access/policy-sql";
import { datesCounted } from "@/lib/graph/dormancy";
import { madeBy, onRecord, present } from "@/lib/graph/time";
import type { AttributeValues } from "@/lib/model/attribute";
import { blankSql, selectFields } from "@/lib/model/columns";
import { ATTRIBUTE_FIELDS } from "@/lib/model/fields/attribute";
import type { FieldSpec, FieldTable } from "@/lib/model/fields/field";
import { exportedOf } from "@/lib/model/fields/field";
import { FOLDER_FIELDS } from "@/lib/model/fields/folder";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { TERMS } from "@/lib/model/fields/membership";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import { ROOT_ID } from "@/lib/model/folder";
import { type GroupDates, withTimes } from "@/lib/model/group-dates";
import type { Person } from "@/lib/model/person";
import { withScim } from "@/lib/model/scim-attributes";
import { needsPi } from "@/lib/read/groups/group-sql";
import { listAttributes } from "@/lib/read/people/attributes";
import { LOGIN } from "@/lib/read/people/person-sql";
import { GRANT_WITH_NAMES, NAMED_GRANT } from "@/lib/read/rights/grants";
import { DOCUMENT_VERSION } from "./document";
import { exportedMemberships } from "./memberships";
import { membershipSources, type Scope } from "./scope";

/** One entry to a line, so that two exports can be compared with diff. */
export async function* jsonChunks(tx: Reader, scope: Scope): AsyncGenerator<string> {
  yield `{\n"format": "muster",\n"version": ${DOCUMENT_VERSION}`;
  const attributes = await listAttributes({ ...scope.access, reader: tx });
  if (attributes.length > 0)
    yield* section("attributes", [attributes.map((attribute) => exportedOf(ATTRIBUTE_FIELDS, attribute))]);
  yield* section("folders", cursor(tx, folders(scope)));
  yield* section("people", withScimExtras(cursor(tx, await people(tx, scope))));
  yield* section("groups", withGrouperExtras(cursor(tx, groups(scope))));
  yield* section("memberships", memberships(tx, scope));
  yield* section(
    "grants",
    cursor(tx, sql`select "group", folder, person, holder_group, everyone, privilege from (${grants(scope)}) a`),
  );
  yield "\n}\n";
}

async function* section(name: string, batches: AsyncIterable<object[]> | object[][]): AsyncGenerator<string> {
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

/** By its last deletion or restoration until then, whatever has become of it since. */
function existedAt(alias: "p" | "f", subject: "person" | "folder", at: string): SQL {
  const row = sql.raw(alias);
  return sql`(${madeBy(sql`${row}.created_by`, at)} and ${row}.id not in (
    select subject_id from (
      select distinct on (subject_id) subject_id, after from edit
      where subject = ${subject} and after -> 'deleted' is not null and ${madeBy(sql`change_id`, at)} order by subject_id, change_id desc) last
    where after -> 'deleted' = 'true'))`;
}

/** The `folder` row `f` is exported for its own sake, and not just because it holds an exported group. */
function ownFolders({ access, groupId, folderId, at }: Scope): SQL {
  if (groupId) return sql`false`;
  const existed = at ? sql`(f.id = ${ROOT_ID} or ${existedAt("f", "folder", at)})` : sql`not f.deleted`;
  return sql`${existed} and ${folderId ?? ROOT_ID} = any(f.lineage) and ${mayOnFolder(access, "admin")}`;
}

/** The exported fields of a table. `given` makes one null where the reader may not have it. */
function exportedFields(
  table: FieldTable,
  alias: string,
  given: (value: SQL, field: FieldSpec) => SQL | undefined = (value) => value,
  instead: Record<string, SQL> = {},
): SQL {
  return selectFields(table, alias, (stored, field, name) => {
    const value = instead[name] ?? (field.omitBlank ? sql`nullif(${stored}, ${blankSql(field)})` : stored);
    return field.exported && given(value, field);
  });
}

function folders(scope: Scope): SQL {
  return sql`select ${exportedFields(FOLDER_FIELDS, "f")} from folder f where f.id <> ${ROOT_ID} and ${ownFolders(scope)} order by f.path_key`;
}

async function people(tx: Reader, scope: Scope): Promise<SQL> {
  const { access, at, groupId, folderId } = scope;
  let which: SQL;
  if (access.sysadmin && !groupId && !folderId) which = at ? existedAt("p", "person", at) : sql`not p.deleted`;
  else {
    const parts = [sql`select holder_id from (${grants(scope)}) a`];
    for await (const source of membershipSources(tx, scope))
      parts.push(
        sql`select x.member_id from (${source.members}) x join grp g on g.id = x.group_id where ${source.groups}`,
      );
    which = sql`p.id in (${sql.join(parts, sql` union all `)})`;
  }
  const fields = exportedFields(
    PERSON_FIELDS,
    "p",
    (value, { exported }) => (exported === "all" || access.sysadmin ? value : undefined),
    { active: present(sql`p.id`, at), attributes: sql`nullif(${seenAttributes(access)}, '{}')` },
  );
  return sql`select ${fields} from person p where ${which} order by lower(${LOGIN} collate "C")`;
}

type ExportedPerson = { attributes: AttributeValues | null; extras?: Person["extras"] | null };

async function* withScimExtras(batches: AsyncIterable<ExportedPerson[]>): AsyncGenerator<object[]> {
  for await (const batch of batches)
    yield batch.map((person) => {
      if (!person.attributes || person.extras === undefined) return person;
      const extras = withScim(person.extras ?? {}, person.attributes);
      return Object.keys(extras).length > 0 ? { ...person, extras } : person;
    });
}

type ExportedGroup = GroupDates & { extras: Record<string, unknown> | null; isAdministered: boolean };

async function* withGrouperExtras(batches: AsyncIterable<ExportedGroup[]>): AsyncGenerator<object[]> {
  for await (const batch of batches)
    yield batch.map(({ isAdministered, ...group }) =>
      isAdministered && (group.starts || group.ends)
        ? { ...group, extras: withTimes(group.extras ?? {}, group) }
        : group,
    );
}

function groups({ access, at, effective, groups: exported }: Scope): SQL {
  const rule = sql`(select json_build_object('operator', c.operator, 'left', l.path, 'right', r.path)
    from composite c join grp l on l.id = c.left_id join grp r on r.id = c.right_id
    where c.group_id = g.id and ${onRecord(at, "c")} and ${mayOnGroup(access, "view", "l")} and ${mayOnGroup(access, "view", "r")})`;
  const given = (value: SQL, field: FieldSpec): SQL => {
    const right = field.exported === "admins" ? "admin" : field.seenWith;
    return right ? sql`case when ${mayOnGroup(access, right)} then ${value} end` : value;
  };
  const instead = {
    composite: effective ? sql`null` : rule,
    // People's attributes are exported as they are today, and would not give the members of another time.
    filter: effective || at || !mayWriteRules(access) ? sql`null::text` : sql`g.filter`,
    starts: sql`d.starts`,
    ends: sql`d.ends`,
    // On its own, the number would opt the group in again.
    gidNumber: sql`case when g.posix_name is not null then g.gid_number end`,
  };
  return sql`select ${exportedFields(GROUP_FIELDS, "g", given, instead)}, nullif(${needsPi(at)}, false) as needs_pi, ${mayOnGroup(access, "admin")} as is_administered
    from grp g left join group_dates d on d.group_id = g.id and ${datesCounted(at)} where ${exported} order by g.path_key`;
}

async function* memberships(tx: Reader, scope: Scope): AsyncGenerator<object[]> {
  for await (const batch of exportedMemberships(tx, scope))
    yield batch.flatMap((row) => {
      if (!row.role) return [];
      const entry: Record<string, unknown> = {
        group: row.path,
        person: row.email ?? row.username,
        memberGroup: row.memberPath,
      };
      for (const [name, { key }] of TERMS) entry[key] = row[name];
      return [entry];
    });
}

function grants(scope: Scope): SQL {
  const { access, at } = scope;
  return sql`
    select ${NAMED_GRANT}, a.holder_id from ${GRANT_WITH_NAMES}
    where ${onRecord(at, "a")} and (holder.id is null or ${mayOnGroup(access, "view", "holder")})
      and case when g.id is null then ${ownFolders(scope)} else ${scope.groups} and ${mayOnGroup(access, "admin")} end
    order by f.path_key, g.path_key, lower(${LOGIN} collate "C"), holder.path_key, a.privilege`;
}
