import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { lapsesOf, veilFor } from "@/lib/access/borrowing";
import { folderRights, mayCreateIn, mayFoundLab, mayWriteRules } from "@/lib/access/policy";
import { inForce, timeOf } from "@/lib/graph/time";
import { type Group, KINDS, type Kind, type Operator } from "@/lib/model/group";
import type { Role } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { type GroupRef, refText } from "@/lib/model/refs";
import { has, type Right } from "@/lib/model/rights";
import { type Crumb, trailOf } from "@/lib/read/folders/read";
import { rolesToGive } from "@/lib/read/members/buttons";
import { keepersOf } from "@/lib/read/members/keepers";
import { keysOf } from "@/lib/read/query/condition";
import { type GroupRecord, lookUpGroups, requireRight } from "@/lib/read/query/groups";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { FOLLOWS_RULE, LOST_LEADER, needsPi } from "./group-sql";

/** The group, if the reader holds `right` on it. One that they may not even view is not found. */
export async function findGroup(access: Access, ref: GroupRef, right: Right): Promise<GroupRecord> {
  const [group] = (await lookUpGroups(access, keysOf(ref))).all;
  return requireRight(group ?? refuse("group.notFound", { group: refText(ref) }, "group"), right);
}

const RIGHTS = ["read", "update", "admin", "lead", "optin", "optout", "request", "attrRead", "attrUpdate"] as const;

export type GroupView = Omit<Group, "composite" | "extras"> & {
  trail: Crumb[];
  rule: { operator: Operator; left: Named; right: Named } | null;
  needsPi: boolean;
  /** It is no lab, and has lost its last manager. */
  needsManager: boolean;
  createdAt: string;
  /** A use whose borrower may no longer read the inner group: one of this group, one in it, or one that hides people from the reader. */
  lapsed: { ofIt: boolean; inIt: boolean; hidesPeople: boolean };
  /** It follows a filter, whether or not the reader is shown that. */
  hasFilter: boolean;
  /** It follows no rule, and is no service identity. */
  takesMembers: boolean;
  /** The roles that the reader can give. */
  rolesToGive: Role[];
  /** The reader's own direct role. */
  ownRole: Role | null;
  ownEndsAt: string | null;
  /** The sources that keep the reader in it. */
  ownKeptBy: string[];
  may: Record<(typeof RIGHTS)[number], boolean> & { createBeside: boolean; writeFilter: boolean; becomeKinds: Kind[] };
};

/** Everything that a group's page shows above its tabs. */
export async function readGroup(access: Access, ref: GroupRef): Promise<GroupView> {
  const { lineage, rights, composite: rule, ...found } = await findGroup(access, ref, "view");
  // A view is sent to the browser.
  const { extras: _extras, pathKeys: _keys, version: _version, changedAt: _changedAt, ...group } = found;
  const onFolder = folderRights(access, lineage);
  const [lapses, veil, trail, names, state] = await Promise.all([
    lapsesOf(group.id),
    veilFor(access),
    trailOf(lineage),
    rule && loadNames(access, [rule.leftId, rule.rightId]),
    firstRow<{
      needsPi: boolean;
      lostLeader: boolean;
      createdAt: string;
      followsRule: boolean;
      ownRole: Role | null;
      ownEndsAt: string | null;
      ownKeptBy: string[];
    }>(
      db(),
      sql`select ${needsPi()} as needs_pi, ${FOLLOWS_RULE} as follows_rule, ${LOST_LEADER} as lost_leader, ${timeOf(sql`g.created_by`)} as created_at,
                 m.role as own_role, m.ends_at as own_ends_at, ${keepersOf(sql`g.id`, sql`m.member_id`)} as own_kept_by
          from grp g left join membership m on m.group_id = g.id and m.member_id = ${access.actor.personId ?? 0} and ${inForce()}
          where g.id = ${group.id}`,
    ),
  ]);
  const mayBecome = (kind: Kind): boolean => {
    if (kind === group.kind) return true;
    if (group.kind === "lab") return has(onFolder, "admin");
    return kind === "lab"
      ? !state?.followsRule && mayFoundLab(access, onFolder)
      : kind === "role" || kind === "group" || !state?.followsRule;
  };
  return {
    ...group,
    trail,
    rule: rule &&
      names && { operator: rule.operator, left: names.member(rule.leftId), right: names.member(rule.rightId) },
    needsPi: has(rights, "read") && !!state?.needsPi,
    needsManager: has(rights, "read") && group.kind !== "lab" && !!state?.lostLeader,
    createdAt: state?.createdAt ?? "",
    lapsed: {
      ofIt: has(rights, "admin") && lapses.asInner,
      inIt: has(rights, "admin") && lapses.asOuter,
      hidesPeople: has(rights, "read") && !!veil?.partial.has(group.id),
    },
    ownRole: state?.ownRole ?? null,
    ownEndsAt: state?.ownEndsAt ?? null,
    ownKeptBy: state?.ownKeptBy ?? [],
    rolesToGive: rolesToGive(rights, group.kind),
    takesMembers: !state?.followsRule && group.kind !== "entity",
    may: {
      ...(Object.fromEntries(RIGHTS.map((right) => [right, has(rights, right)])) as Record<
        (typeof RIGHTS)[number],
        boolean
      >),
      createBeside: mayCreateIn(access, group.folderId, onFolder, "group"),
      writeFilter: has(rights, "admin") && mayWriteRules(access),
      becomeKinds: KINDS.filter(mayBecome),
    },
  };
}
