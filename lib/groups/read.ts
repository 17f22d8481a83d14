import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { folderRights, groupRights, mayCreateIn, mayFoundLab } from "@/lib/access/policy";
import { has, type Right } from "@/lib/access/rights";
import { refuse } from "@/lib/changes/problems";
import { type GroupRef, refText } from "@/lib/changes/refs";
import { GROUP } from "@/lib/changes/store/columns";
import { inForce } from "@/lib/effective/time";
import { pathKey } from "@/lib/folders/folder";
import { type Crumb, trailOf } from "@/lib/folders/read";
import type { Role } from "@/lib/members/membership";
import type { Named } from "@/lib/search/named";
import { loadNames } from "@/lib/search/names";
import { type Group, KINDS, type Kind, type Operator } from "./group";
import { lastingPi, needsPi } from "./group-sql";

type Found = Group & { lineage: number[] };

/** The group, if the reader holds `right` on it. One that they may not even view is not found. */
export async function findGroup(access: Access, ref: GroupRef, right: Right): Promise<Found> {
  const which =
    "id" in ref
      ? sql`g.id = ${ref.id}`
      : sql`g.id in (select id from grp where path_key = ${pathKey(ref.path)} and not deleted
                     union all select group_id from former_path where path_key = ${pathKey(ref.path)})`;
  const group = await firstRow<Found>(
    db(),
    sql`select ${GROUP}, f.lineage from grp g join folder f on f.id = g.folder_id where ${which} and not g.deleted`,
  );
  const rights = group ? groupRights(access, group, group.lineage) : 0;
  if (!group || !has(rights, "view")) return refuse("group.notFound", { group: refText(ref) }, "group");
  if (!has(rights, right)) refuse("forbidden.group", { group: group.displayName, right }, "group");
  return has(rights, "attrRead") ? group : { ...group, types: [], attributes: {} };
}

const RIGHTS = ["read", "update", "admin", "lead", "optin", "optout", "attrRead", "attrUpdate"] as const;

export type GroupView = Omit<Group, "composite" | "extras"> & {
  trail: Crumb[];
  rule: { operator: Operator; left: Named; right: Named } | null;
  needsPi: boolean;
  /** It is neither a composite nor a service identity. */
  takesMembers: boolean;
  /** For whoever leads a lab: the PI whom it cannot lose, if it has just one. */
  onlyPiId: number | null;
  /** The reader's own direct role. */
  ownRole: Role | null;
  may: Record<(typeof RIGHTS)[number], boolean> & { createBeside: boolean; becomeKinds: Kind[] };
};

/** Everything that a group's page shows above its tabs. */
export async function readGroup(access: Access, ref: GroupRef): Promise<GroupView> {
  const { lineage, composite, extras: _extras, ...group } = await findGroup(access, ref, "view");
  const rights = groupRights(access, group, lineage);
  const onFolder = folderRights(access, lineage);
  const rule = has(rights, "read") ? composite : null;
  const [trail, names, state] = await Promise.all([
    trailOf(lineage),
    rule && loadNames(access, [rule.leftId, rule.rightId]),
    firstRow<{ needsPi: boolean; ownRole: Role | null; onlyPiId: number | null }>(
      db(),
      sql`select ${needsPi()} as needs_pi, (select min(m.member_id) from membership m where ${lastingPi()} having count(*) = 1) as only_pi_id,
                 (select m.role from membership m where m.group_id = g.id and m.member_id = ${access.actor.personId ?? 0} and ${inForce()}) as own_role
          from grp g where g.id = ${group.id}`,
    ),
  ]);
  const mayBecome = (kind: Kind): boolean => {
    if (kind === group.kind) return true;
    if (group.kind === "lab") return has(onFolder, "admin");
    return kind === "lab"
      ? !composite && mayFoundLab(access, onFolder)
      : kind === "role" || kind === "group" || !composite;
  };
  return {
    ...group,
    formerPaths: has(rights, "admin") ? group.formerPaths : [],
    trail,
    rule: rule &&
      names && { operator: rule.operator, left: names.member(rule.leftId), right: names.member(rule.rightId) },
    needsPi: has(rights, "read") && !!state?.needsPi,
    ownRole: state?.ownRole ?? null,
    onlyPiId: (group.kind === "lab" && has(rights, "lead") && state?.onlyPiId) || null,
    takesMembers: !composite && group.kind !== "entity",
    may: {
      ...(Object.fromEntries(RIGHTS.map((right) => [right, has(rights, right)])) as Record<
        (typeof RIGHTS)[number],
        boolean
      >),
      createBeside: mayCreateIn(access, group.folderId, onFolder, "group"),
      becomeKinds: KINDS.filter(mayBecome),
    },
  };
}
