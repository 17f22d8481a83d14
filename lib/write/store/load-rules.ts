import { sql } from "drizzle-orm";
import { LOCKS } from "@/db/locks";
import { rows } from "@/db/sql";
import { keyOf } from "@/lib/base/normalize";
import type { Attribute } from "@/lib/model/attribute";
import { attributeNamesIn, type Rule, ruleOf } from "@/lib/read/rules/rule";
import type { Loader, Loading } from "./load-records";
import { LostRace } from "./locks";

export type GroupRule = Rule & { groupId: number };

const RULED = "from grp where filter is not null and not deleted";

/** As one text, by which they are known again. Of an attribute, it has what a rule reads. */
const RULES = `select json_build_array(json_agg(json_build_array(id, filter) order by id), (
    select json_agg(json_build_object('name', name, 'type', type) order by id) from attribute where not deleted))::text as rules
  ${RULED} having count(*) > 0`;

let kept: { text: string; rules: GroupRule[] } | undefined;

/**
 * The site's rules, to which none is added until this change ends. All that a site without rules pays is this one
 * message. It never waits for the lock, since whoever holds that may need a person whom this change holds.
 */
export async function loadRules({ tx, locks }: Loading): Promise<GroupRule[]> {
  const share = locks.enabled ? `pg_try_advisory_xact_lock_shared(${LOCKS.rules})` : "true";
  // Two statements, so that the second sees whatever committed before the first.
  const found = (
    await rows<{ won?: boolean; rules?: string }[]>(tx, sql.raw(`select ${share} as won; ${RULES}`))
  ).flat();
  if (!found.some(({ won }) => won)) throw new LostRace();
  const text = found.find(({ rules }) => rules)?.rules;
  if (!text) return [];
  if (kept?.text !== text) {
    const [filters, attributes] = JSON.parse(text) as [[number, string][], Attribute[] | null];
    kept = { text, rules: filters.map(([groupId, filter]) => ({ groupId, ...ruleOf(filter, attributes ?? []) })) };
  }
  return kept.rules;
}

export const loadRulesUsing: Loader = async ({ tx, stored }) => {
  const keys = stored.rulesUsing.takePending();
  if (keys.length === 0) return false;
  const groups = await rows<{ id: number; path: string; filter: string }>(
    tx,
    sql.raw(`select id, path, filter ${RULED} order by path_key`),
  );
  for (const key of keys)
    stored.rulesUsing.put(
      key,
      groups.filter(({ filter }) => attributeNamesIn(filter).map(keyOf).includes(key)),
    );
  return true;
};
