import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { quoted } from "@/lib/base/words";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { IS_COMPOSITE } from "@/lib/read/groups/group-sql";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";
import { SAMPLE_SOURCE } from "./load";

/** What the sample's source reads, and how that is known again. */
export const SAMPLE_FILE = "muster-sample-training.csv";
/** And where its target would post. */
export const SAMPLE_HOOK = "https://doors.example.org/muster-sample";

// A file of the same name comes through another door.
const CHANGES = sql`array(select id from change where source = ${SAMPLE_SOURCE} and door = 'console')`;

const GROUPS = sql`from group_change gc join grp g on g.id = gc.group_id
                   where gc.change_id = any(${CHANGES}) and gc.action = 'created' and not g.deleted`;

/** True only for a sysadmin, who alone can do anything about it. */
export async function holdsSampleData(access: Access): Promise<boolean> {
  return (
    access.sysadmin && (await onlyRow<{ held: boolean }>(db(), sql`select exists (select ${GROUPS}) as held`)).held
  );
}

/** Deletes whatever the sample created, as one change. A folder that has since been given other groups stays. */
export async function removeSampleData(access: Access, run: RunOptions): Promise<Outcome> {
  requireSysadmin(access, "remove the sample data");
  const outcome = await submit(access.actor, {
    ...run,
    async items(tx) {
      const created = sql`created_by = any(${CHANGES}) and not deleted`;
      const [attributes, groups, people, folders] = await Promise.all([
        rows<{ name: string }>(tx, sql`select name from attribute where ${created} order by id`),
        rows<{ id: number; hasRule: boolean }>(tx, sql`select g.id, ${IS_COMPOSITE} as has_rule ${GROUPS} order by 1`),
        rows<{ id: number }>(tx, sql`select id from person where ${created} order by id`),
        rows<{ id: number }>(tx, sql`select id from folder where ${created} order by cardinality(lineage) desc, id`),
      ]);
      const intents: Intent[] = [
        // The rules go first, since a group that one uses cannot be deleted.
        ...groups.flatMap(({ id, hasRule }): Intent[] =>
          hasRule ? [{ type: "group.compose", group: { id }, rule: null }] : [],
        ),
        ...groups.map(({ id }): Intent => ({ type: "group.delete", group: { id }, evenIfKept: true })),
        ...people.map(({ id }): Intent => ({ type: "person.delete", person: { id } })),
        ...folders.map(({ id }): Intent => ({ type: "folder.delete", folder: { id } })),
        ...attributes.map(({ name }): Intent => ({ type: "attribute.delete", name })),
      ];
      return intents.map(
        (intent): Item => ({
          intents: [intent],
          tolerate: (code) => code === "folder.notEmpty" || code === "attribute.inUse" || code === "rule.usesAttribute",
        }),
      );
    },
    async beforeCommit(tx) {
      await tx.execute(sql`with gone as (delete from source where kind = 'file' and settings ->> 'path' = ${SAMPLE_FILE} returning id),
        listings as (delete from listing where source_id in (select id from gone))
        delete from listed_person where source_id in (select id from gone)`);
      await tx.execute(sql`with gone as (delete from target where settings ->> 'url' = ${SAMPLE_HOOK} returning id),
        members as (delete from mirrored_member where target_id in (select id from gone))
        delete from remote_account where target_id in (select id from gone)`);
    },
  });
  const problems = outcome.problems.map((problem) =>
    problem.code === "folder.notEmpty"
      ? {
          ...problem,
          message: `The folder ${quoted(problem.facts.folder)} stays, since it holds something of your own.`,
        }
      : problem.code === "attribute.inUse"
        ? {
            ...problem,
            message: `The attribute ${quoted(problem.facts.attribute)} stays, since people of your own have values for it.`,
          }
        : problem,
  );
  return { ...outcome, problems };
}
