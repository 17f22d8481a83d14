// For whoever is writing a rule: what it may ask about, and how many it would pass.
import { inSnapshot } from "@/db/connection";
import type { Access } from "@/lib/access/access";
import { requireRuleWriter } from "@/lib/access/policy";
import { checkFilterText } from "@/lib/model/fields/group";
import { type FilterField, filterFields } from "@/lib/model/filter-rows";
import { listAttributes } from "@/lib/read/people/attributes";
import { everyoneAlike } from "./everyone";
import { ruleOf } from "./rule";

export async function listFilterFields(access: Access): Promise<FilterField[]> {
  requireRuleWriter(access);
  return filterFields((await listAttributes(access)).filter(({ editedBy }) => editedBy !== "self"));
}

export async function countFilter(access: Access, filter: string): Promise<number> {
  requireRuleWriter(access);
  return inSnapshot(async (tx) => {
    const rule = ruleOf(checkFilterText(filter), await listAttributes({ ...access, reader: tx }));
    let count = 0;
    await everyoneAlike(tx, [rule], (details, ids) => {
      if (rule.passes(details)) count += ids.length;
    });
    return count;
  });
}
