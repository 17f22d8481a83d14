// Which groups and people the latest changes bear on, so that a kept answer need be checked only for those.

import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, onlyRow } from "@/db/sql";
import { edgesAbove } from "@/lib/graph/load-graph";
import { onRecord } from "@/lib/graph/time";
import { fewChangesAfter } from "./mark";

export type Touched = {
  /** Their ids, by which rows refer to them. */
  changes: number[];
  /** Those that were edited, or whose members or grants were, or the standing of a member or a holder; and all above. */
  groups: number[];
  /** Those who were created or edited, or whose direct memberships were. */
  people: number[];
  /** Only those who were created or edited. */
  records: number[];
};

/** Beyond this, checking what was touched is no quicker than a pass over the site. */
const MOST_ROWS = 2000;

/**
 * For the changes after the one with this number. Gives nothing if they are large, or reshape the site: that is, if they
 * change a nesting, a rule, a group's dates or a folder, or move a group.
 */
export async function touchedSince(reader: Reader, number: number): Promise<Touched | undefined> {
  const changes = await fewChangesAfter(reader, number, MOST_ROWS);
  if (!changes) return undefined;
  const any = sql`any(${ints(changes)})`;
  const written = sql`added_by = ${any} or removed_by = ${any}`;
  const cameOrWent = sql`array(select subject_id from edit where change_id = ${any} and after ?| array['active', 'deleted'])`;
  const found = await onlyRow<{ reshapes: boolean; groups: number[]; members: number[]; records: number[] }>(
    reader,
    sql`select exists (select from composite where ${written}) or exists (select from group_dates where ${written})
               or exists (select from group_change where change_id = ${any} and nests)
               or exists (select from edit where change_id = ${any} and (subject = 'folder' or after ? 'folderId')) as reshapes,
               array(select group_id from group_change where change_id = ${any}
                     union select group_id from membership where member_id = any(${cameOrWent}) and removed_by is null
                     union select group_id from access_grant where holder_id = any(${cameOrWent}) and group_id is not null) as groups,
               array(select person_id from membership where (${written}) and person_id is not null) as members,
               array(select id from person where created_by = ${any}
                     union select subject_id from edit where change_id = ${any} and subject = 'person') as records`,
  );
  if (found.reshapes) return undefined;
  const above = await edgesAbove(reader, found.groups, { memberships: onRecord() });
  return {
    changes,
    groups: [...new Set([...found.groups, ...above.map(({ parentId }) => parentId)])],
    people: [...new Set([...found.members, ...found.records])],
    records: found.records,
  };
}
