import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { allOf, batches, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { type At, groupExisted, inForce, onRecord } from "@/lib/graph/time";
import type { Attribute } from "@/lib/model/attribute";
import { termColumns } from "@/lib/model/columns";
import { refuse } from "@/lib/model/problems";
import { readFolder } from "@/lib/read/folders/read";
import { beneath, memberIsVisible } from "@/lib/read/groups/group-sql";
import { findGroup } from "@/lib/read/groups/read";
import { seenMembersSql } from "@/lib/read/members/seen";
import { parseAt } from "@/lib/read/parse-at";
import { listAttributes } from "@/lib/read/people/attributes";

export const ExportRequest = z.object({
  format: z.enum(["csv", "json", "xlsx", "passwd", "group"]).default("csv"),
  group: z.string().optional(),
  folder: z.string().optional(),
  effective: z.boolean().default(false),
  at: z.string().optional(),
  /** In CSV or xlsx, a column for each attribute. */
  attributes: z.boolean().optional(),
});
export type ExportRequest = z.infer<typeof ExportRequest>;

const isUnixFile = ({ format }: ExportRequest): boolean => format === "passwd" || format === "group";

export type Scope = {
  access: Access;
  at: At;
  effective: boolean;
  /** Those that get a column of CSV. */
  attributes: Attribute[];
  groupId?: number;
  folderId?: number;
  /** For the file's name. */
  label: string;
  /** The `grp` row `g` is exported. */
  groups: SQL;
};

export async function scopeOf(access: Access, request: ExportRequest): Promise<Scope> {
  const at = parseAt(access, request.at);
  if (isUnixFile(request)) {
    requireSysadmin(access, "export passwd and group files");
    if (at) refuse("input.invalid", { reason: "A passwd or group file is always of now. Leave out “at”." }, "at");
  }
  const group = request.group ? await findGroup(access, { path: request.group }, "read") : undefined;
  const folder = request.folder ? await readFolder(access, { path: request.folder }) : undefined;
  const groups = allOf([
    groupExisted(at),
    mayOnGroup(access, "read"),
    group && sql`g.id = ${group.id}`,
    beneath(folder?.id),
  ]);
  return {
    access,
    at,
    effective: request.effective,
    attributes: request.attributes ? await listAttributes(access) : [],
    groupId: group?.id,
    folderId: folder?.id,
    label: group?.name ?? folder?.name ?? "muster",
    groups,
  };
}

const GROUPS_AT_ONCE = 500;

/**
 * Queries for `group_id`, `member_id` and the terms that between them give every exported membership,
 * each with a condition on `g` for the groups that it covers. Direct memberships are all that are on record, ended
 * ones too, unless an instant is asked for.
 */
export async function* membershipSources(
  tx: Reader,
  { access, at, effective, groups }: Scope,
): AsyncGenerator<{ members: SQL; groups: SQL }> {
  if (!effective) {
    const members = sql`select m.group_id, m.member_id, ${termColumns("m")} from membership m where ${at ? inForce(at) : onRecord()} and ${memberIsVisible(access)}`;
    yield { members, groups };
    return;
  }
  const all = await rows<{ id: number }>(tx, sql`select g.id from grp g where ${groups} order by g.path_key`);
  for (const batch of batches(
    all.map(({ id }) => id),
    GROUPS_AT_ONCE,
  )) {
    const members = sql`
      select e.group_id, e.person_id as member_id, ${termColumns("m", { orPlain: true })}
      from (${await seenMembersSql({ ...access, reader: tx }, batch, at)}) e
      left join membership m on m.group_id = e.group_id and m.member_id = e.person_id and ${inForce(at)}`;
    yield { members, groups: sql`g.id = any(${ints(batch)})` };
  }
}
