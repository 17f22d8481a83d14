import { type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { cursor } from "@/db/sql";
import { everyItem } from "@/lib/base/pacing";
import type { AttributeValue } from "@/lib/model/attribute";
import type { SiteRole } from "@/lib/model/person";
import type { Column } from "@/lib/read/query/condition";
import type { Details } from "./evaluate";
import type { Rule } from "./rule";

type Row = Omit<Details, "attributes" | "active" | "siteRole"> & {
  siteRole: SiteRole | null;
  values: (AttributeValue | null)[];
  ids: number[];
};

/**
 * Visits all the active people, with the details that these rules ask about. Those who are alike in them come together,
 * so a rule on departments is decided once for each department.
 */
export async function everyoneAlike(
  tx: Transaction,
  rules: Rule[],
  visit: (details: Details, ids: number[]) => void,
): Promise<void> {
  const columns = new Set(rules.flatMap((rule) => rule.columns));
  const names = [...new Set(rules.flatMap(({ attributes }) => attributes.map(({ name }) => name)))];
  const ifAsked = (value: SQL, ...askers: Column[]): SQL =>
    askers.some((column) => columns.has(column)) ? value : sql`null::text`;
  const values = names.map((name) => sql`p.attributes -> ${name}::text`);
  const query = sql`
    select email, username, external_id, site_role, to_json(held) as "values", json_agg(id) as ids from (
      select p.id, ${ifAsked(sql`p.email`, "email", "login")} as email, ${ifAsked(sql`p.username`, "login")} as username,
             ${ifAsked(sql`p.external_id`, "externalId")} as external_id, ${ifAsked(sql`p.site_role`, "siteRole")} as site_role,
             array[${sql.join(values, sql`, `)}]::jsonb[] as held
      from person p where p.active and not p.deleted) asked
    group by email, username, external_id, site_role, held`;
  for await (const batch of cursor<Row>(tx, query))
    await everyItem(batch, ({ email, username, externalId, siteRole, values, ids }) => {
      const attributes: Details["attributes"] = {};
      for (const [place, name] of names.entries()) {
        const value = values[place] ?? null;
        if (value !== null) attributes[name] = value;
      }
      visit({ email, username, externalId, siteRole: siteRole ?? "user", active: true, attributes }, ids);
    });
}
