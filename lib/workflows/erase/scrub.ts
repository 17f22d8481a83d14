// Takes an erased person out of every table but their own row, which the change itself empties.
import { type SQL, sql } from "drizzle-orm";
import type { Reader, Transaction } from "@/db/connection";
import { ints, json, rows, texts } from "@/db/sql";
import { forgetPasswordTries } from "@/lib/auth/passwords";
import type { Traces } from "./traces";

/** The fields of an edit that say nothing of who someone is. */
const NEUTRAL = texts(["active", "deleted", "siteRole", "mergedInto", "erased"]);

const holdsNeedle = (value: SQL, { needles }: Traces): SQL =>
  sql`lower((${value})::text) like any(array(select '%' || lower(replace(needle, '\\', '_')) || '%' from unnest(${texts(needles)}) needle))`;

export async function scrub(tx: Transaction, traces: Traces, changeId: number): Promise<void> {
  const ids = ints(traces.ids);
  await tx.execute(sql`update person set uuid = gen_random_uuid() where id = any(${ids})`);
  for (const table of ["account", "session", "token", "link", "import_match", "job"])
    await tx.execute(sql`delete from ${sql.raw(table)} where person_id = any(${ids})`);
  await forgetPasswordTries(tx, traces.logins);

  // With their own edits go those that a merge, since undone, made to someone else from their details.
  const neutral = (side: SQL): SQL =>
    sql`(select coalesce(jsonb_object_agg(key, value), '{}') from jsonb_each(${side}) where key = any(${NEUTRAL}))`;
  await tx.execute(sql`
    update edit set before = ${neutral(sql`before`)}, after = ${neutral(sql`after`)}
    where subject = 'person' and (change_id, subject_id) in (
      select change_id, unnest(array[subject_id, (before ->> 'mergedInto')::int, (after ->> 'mergedInto')::int])
      from edit where subject = 'person' and subject_id = any(${ids}))`);

  const moved = sql`, changed_by = ${changeId}`;
  await redactIn(tx, traces, "edit", ["before", "after"]);
  await redactIn(tx, traces, "person", ["attributes", "extras"], moved);
  await redactIn(tx, traces, "grp", ["extras"], moved);
  await redactIn(tx, traces, "change", ["source"]);
  await redactIn(tx, traces, "job", ["error"]);
}

function redacted(value: unknown, traces: Traces): unknown {
  if (typeof value === "string") return traces.redact(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => redacted(each, traces));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, redacted(each, traces)]));
}

async function redactIn(
  tx: Transaction,
  traces: Traces,
  name: string,
  columns: string[],
  alsoSet = sql``,
): Promise<void> {
  const table = sql.raw(name);
  for (const column of columns.map((each) => sql.raw(each))) {
    const found = await rows<{ place: string; value: unknown }>(
      tx,
      sql`select ctid::text as place, ${column} as value from ${table} where ${holdsNeedle(column, traces)} for no key update`,
    );
    const changed = found.flatMap(({ place, value }) => {
      const next = redacted(value, traces);
      return JSON.stringify(next) === JSON.stringify(value) ? [] : [{ place, next }];
    });
    const next = typeof found[0]?.value === "string" ? sql`r.next #>> '{}'` : sql`r.next`;
    if (changed.length > 0)
      await tx.execute(sql`update ${table} t set ${column} = ${next} ${alsoSet}
        from jsonb_to_recordset(${json(changed)}) r(place tid, next jsonb) where t.ctid = r.place`);
  }
}

/** The paths of the groups and folders whose own words mention the person. Those are someone's text, and are not edited unasked. */
export async function mentionsOf(reader: Reader, traces: Traces): Promise<string[]> {
  const found = await rows<{ path: string; words: string }>(
    reader,
    sql`select path, words from (
          select path, concat_ws(' | ', path, display_name, description, attributes::text, (select string_agg(path, ' | ') from former_path where group_id = g.id)) as words from grp g
          union all select path, concat_ws(' | ', path, display_name, description) from folder) worded
        where ${holdsNeedle(sql`words`, traces)} order by 1`,
  );
  return found.flatMap(({ path, words }) => (traces.redact(words) === words ? [] : path));
}
