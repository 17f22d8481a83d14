// What the names in a condition stand for, when it is about a group or about a group's members.

import { type SQL, sql } from "drizzle-orm";
import { ints } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { withinDates } from "@/lib/graph/dormancy";
import { inForce } from "@/lib/graph/time";
import { UUID } from "@/lib/model/refs";
import { memberIsVisible } from "@/lib/read/groups/group-sql";
import { NAME } from "@/lib/read/people/person-sql";
import { compile, type Scope } from "./compile";
import type { Condition } from "./condition";
import { couldBeLabelled, isSelfMade, plainLabelOf, soleLabelOf } from "./group-labels";
import { commonTo, hasAnyKey, isIdIn, placedIn } from "./scope";

/** What `groupScope` is about. */
export const GROUP_IN_FOLDER = sql`grp g join folder f on f.id = g.folder_id`;

export function groupScope(access: Access): Scope {
  const { columns, probes, changeIds } = commonTo("g");
  const someEntry = (entries: SQL, value?: SQL) => async (where: Condition) =>
    sql`${mayOnGroup(access, "attrRead")} and exists (select from ${entries}
        where ${await compile(where, { access, columns: { name: sql`e.name`, value } })})`;
  return {
    access,
    columns: {
      ...columns,
      ...placedIn("g"),
      label: plainLabelOf(access, "g"),
      soleLabel: soleLabelOf(access, "g"),
      isSelfMade: sql`${isSelfMade("g")}::text`,
      kind: sql`g.kind`,
      isDormant: sql`(not ${withinDates(sql`g.id`)})::text`,
      externalId: sql`g.external_id`,
      folderId: sql`g.folder_id::text`,
    },
    probes: {
      ...probes,
      label: (value) => couldBeLabelled(access, value),
      soleLabel: (value) => couldBeLabelled(access, value),
      folderId: isIdIn(sql`g.folder_id`),
    },
    changeIds,
    keyed: (keys) => hasAnyKey("g", keys),
    beneath: (ids) => sql`f.lineage && ${ints(ids)}`,
    relations: {
      types: someEntry(sql`jsonb_array_elements_text(g.types) e(name)`),
      attributes: someEntry(sql`jsonb_each_text(g.attributes) e(name, value)`, sql`e.value`),
      members: async (where) =>
        sql`exists (select from membership m ${MEMBER_DETAILS} where m.group_id = g.id and ${inForce()} and ${withinDates(sql`g.id`)}
                    and ${membershipIsSeen(access)} and ${await compile(where, memberScope(access))})`,
    },
  };
}

/** The reader may see the membership `m` of group `g`. */
export function membershipIsSeen(access: Access): SQL {
  return sql`${mayOnGroup(access, "read")} and ${memberIsVisible(access)}`;
}

/** What `memberScope` is about, after a relation `m` that has a `member_id`. */
export const MEMBER_DETAILS = sql`left join person p on p.id = m.member_id left join grp mg on mg.id = m.member_id`;

export function memberScope(access: Access): Scope {
  const byUuid = (uuid: string): SQL =>
    sql`m.member_id = (select id from person where uuid = ${uuid}::uuid union all select id from grp where uuid = ${uuid}::uuid limit 1)`;
  return {
    access,
    columns: {
      id: sql`m.member_id::text`,
      uuid: sql`coalesce(p.uuid, mg.uuid)::text`,
      label: sql`coalesce(${NAME}, ${plainLabelOf(access, "mg")})`,
      soleLabel: sql`coalesce(${NAME}, ${soleLabelOf(access, "mg")})`,
      isGroup: sql`(mg.id is not null)::text`,
    },
    probes: { uuid: (value) => (UUID.test(value) ? byUuid(value) : sql`false`) },
  };
}
