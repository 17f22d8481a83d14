import { type SQL, sql } from "drizzle-orm";
import { firstRow, ints } from "@/db/sql";
import { groupRights, holdsEverywhere } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { loadGraphAbove } from "@/lib/graph/load-graph";
import { GROUP } from "@/lib/model/columns";
import { fieldsOf } from "@/lib/model/fields/field";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { type Group, groupKeys } from "@/lib/model/group";
import { refuse } from "@/lib/model/problems";
import { has, type Right, type Rights } from "@/lib/model/rights";
import { withSeenFilters } from "@/lib/read/rules/shown";
import { compile } from "./compile";
import {
  ALWAYS,
  BY_NAME,
  type Condition,
  equals,
  hasKey,
  type Key,
  type Keys,
  type Matches,
  type Search,
  type Versioned,
} from "./condition";
import { type ReadContext, readerOf } from "./context";
import { homeOf } from "./group-labels";
import { GROUP_IN_FOLDER, groupScope } from "./group-scope";
import { versionColumns } from "./scope";
import { type Found, indexed, runSearch } from "./search";

/** A group as the reader may see it: what their rights do not cover is blank. */
export type GroupRecord = Group &
  Versioned & {
    /** Its display name or, if it lies deeper than the token's folder, its path from there. */
    label: string;
    displayPath: string;
    /** From the root down to its folder. */
    lineage: number[];
    /** The reader's. */
    rights: Rights;
    /** Of its path and its former paths, by which anyone who may view it finds it. */
    pathKeys: string[];
    /** It follows a filter, whether or not the reader is shown that. */
    hasFilter: boolean;
  };

type Row = Omit<GroupRecord, "rights" | "pathKeys" | "hasFilter">;

/** The groups that the reader may view, those whose members they may see, or those that they are in or administer. */
export type Among = "view" | "read" | "own";

export async function searchGroups(
  context: ReadContext,
  search: Search,
  among: Among = "view",
): Promise<Matches<GroupRecord>> {
  return select(context, search, among === "own" ? await isOwn(context) : mayOnGroup(context, among));
}

/** `all` is by name. */
export async function lookUpGroups(context: ReadContext, keys: Keys, among?: Among): Promise<Found<GroupRecord>> {
  return indexed(
    (await searchGroups(context, { where: { keys }, order: BY_NAME }, among)).rows,
    ({ pathKeys }) => pathKeys,
  );
}

/** Leaves out the groups that hold no name against this reader: for a sysadmin, the self-made ones. */
export const holdsItsName = (context: ReadContext): Condition =>
  context.siteRole === "sysadmin" ? equals({ column: "isSelfMade" }, "false") : ALWAYS;

/**
 * Whether another group has this label or external id, even a hidden one. A hidden group's label counts only at home,
 * where the reader is about to use it, so that nobody learns the paths of other folders.
 */
export async function isTaken(
  context: ReadContext,
  column: "label" | "externalId",
  value: string,
  exceptId = 0,
): Promise<boolean> {
  const isLabel = column === "label";
  const where = {
    all: isLabel ? [equals({ column }, value, "caseless"), holdsItsName(context)] : [equals({ column }, value)],
  };
  const counts = isLabel ? sql`(g.folder_id = ${homeOf(context)} or ${mayOnGroup(context, "view")})` : sql`true`;
  return !!(await firstRow(
    readerOf(context),
    sql`select g.id from grp g where not g.deleted and g.id <> ${exceptId} and ${counts} and ${await compile(where, groupScope(context))} limit 1`,
  ));
}

export function requireRight(group: GroupRecord, right: Right): GroupRecord {
  return has(group.rights, right) ? group : refuse("forbidden.group", { group: group.displayName, right }, "group");
}

/**
 * Locks and reads the group, so that an edit made from what was read loses no other. For use inside a change.
 * Refuses an actor who may view it but lacks the right.
 */
export async function lockGroup(
  context: ReadContext,
  key: Key,
  right: Right,
): Promise<GroupRecord | "hidden" | undefined> {
  const locked = await firstRow<{ id: number }>(
    readerOf(context),
    sql`select g.id from grp g where not g.deleted and ${await compile(hasKey(key), groupScope(context))} for no key update`,
  );
  if (!locked) return undefined;
  const group = await writtenGroup(context, locked.id);
  return has(group.rights, "view") ? requireRight(group, right) : "hidden";
}

/** The group that this very change holds, even if its actor has just left it. */
export async function writtenGroup(context: ReadContext, id: number): Promise<GroupRecord> {
  const [group] = (await select(context, { where: hasKey({ id }) }, sql`true`)).rows;
  if (!group) throw new Error("A group that a change holds has gone.");
  return group;
}

async function isOwn(context: ReadContext): Promise<SQL> {
  const { personId } = context.actor;
  if (personId === null || holdsEverywhere(context, "admin")) return sql`true`;
  const memberOf = (await loadGraphAbove(readerOf(context), [personId])).groupsOf(personId);
  return sql`${mayOnGroup(context, "view")} and (g.id = any(${ints(memberOf)}) or ${mayOnGroup(context, "admin")})`;
}

async function select(context: ReadContext, search: Search, allowed: SQL): Promise<Matches<GroupRecord>> {
  const scope = groupScope(context);
  const { label, displayPath } = scope.columns;
  const source = {
    table: GROUP_IN_FOLDER,
    id: sql`g.id`,
    allowed: sql`not g.deleted and ${allowed}`,
    select: sql`${GROUP}, ${versionColumns("g")}, f.lineage, ${label} as label, ${displayPath} as display_path`,
    scope,
  };
  const { total, rows } = await runSearch<Row>(context, source, search);
  const records = rows.map((row) => masked(row, groupRights(context, row, row.lineage)));
  return { total, rows: await withSeenFilters(context, records) };
}

const GUARDED = fieldsOf(GROUP_FIELDS).filter(([, { seenWith }]) => seenWith);

function masked(group: Row, rights: Rights): GroupRecord {
  const record = { ...group, rights, pathKeys: groupKeys(group), hasFilter: !!group.filter };
  for (const [name, { seenWith, blank }] of GUARDED)
    if (seenWith && !has(rights, seenWith)) Object.assign(record, { [name]: blank });
  return record;
}
