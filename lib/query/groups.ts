import { type SQL, sql } from "drizzle-orm";
import { firstRow, ints, onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { holdsEverywhere } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { refuse } from "@/lib/changes/problems";
import { loadGraphAbove } from "@/lib/effective/load-graph";
import { compile, type Scope } from "./compile";
import { hasKey, type Key, type Matches, type Reading, type Search, type Stamped } from "./condition";
import { couldBeNamed, groupName, homeOf } from "./group-name";
import { hasSomeMember } from "./members";
import { runSearch, stamped } from "./search";

/** A group that is `deeper` than the token's folder has its path from there as its `name`. */
export type GroupRecord = Stamped & { name: string; externalId: string | null; deeper: boolean };

export function groupScope(access: Access): Scope {
  const { columns, probes } = stamped("g");
  return {
    access,
    columns: { ...columns, name: groupName(access), externalId: sql`g.external_id` },
    probes: { ...probes, name: (value) => couldBeNamed(access, value) },
    related: (where) => hasSomeMember(access, where),
  };
}

const selectList = (access: Access): SQL =>
  sql`${stamped("g").select}, ${groupName(access)} as name, g.external_id, g.folder_id <> ${homeOf(access)} as deeper`;

/** `own` narrows the groups that the reader may view to those that they are in or administer. */
export type Among = "visible" | "own";

async function isOwn({ access, reader }: Reading): Promise<SQL> {
  const { personId } = access.actor;
  if (personId === null || holdsEverywhere(access, "admin")) return sql`true`;
  const memberOf = (await loadGraphAbove(reader, [personId])).groupsOf(personId);
  return sql`(g.id = any(${ints(memberOf)}) or ${mayOnGroup(access, "admin")})`;
}

export async function searchGroups(reading: Reading, search: Search, among: Among): Promise<Matches<GroupRecord>> {
  const { access, reader } = reading;
  const allowed = sql`not g.deleted and ${mayOnGroup(access, "view")} and ${among === "own" ? await isOwn(reading) : sql`true`}`;
  const source = { table: sql`grp g`, id: sql`g.id`, allowed, select: selectList(access), scope: groupScope(access) };
  return runSearch(reader, source, search);
}

/**
 * Locks and reads the group, so that an edit made from what was read loses no other. For use inside a change.
 * Refuses an actor who may view it but lacks the right.
 */
export async function lockGroup(
  { access, reader }: Reading,
  key: Key,
  right: "update" | "admin",
): Promise<GroupRecord | "hidden" | undefined> {
  const found = await firstRow<GroupRecord & { mayView: boolean; may: boolean }>(
    reader,
    sql`select ${selectList(access)}, ${mayOnGroup(access, "view")} as may_view, ${mayOnGroup(access, right)} as may
        from grp g where not g.deleted and ${await compile(hasKey(key), groupScope(access))} for no key update of g`,
  );
  if (!found) return undefined;
  if (!found.mayView) return "hidden";
  return found.may ? found : refuse("forbidden.group", { group: found.name, right });
}

/** The group that this very change wrote, even if its actor has just left it. */
export function writtenGroup({ access, reader }: Reading, id: number): Promise<GroupRecord> {
  return onlyRow<GroupRecord>(reader, sql`select ${selectList(access)} from grp g where g.id = ${id}`);
}
