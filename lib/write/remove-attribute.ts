import { sql } from "drizzle-orm";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import type { Item } from "@/lib/model/intents/intent";
import type { RunOptions } from "./report";
import { type Outcome, submit } from "./submit";

/** Clears everyone's value and deletes the attribute, as one change. The deletion itself clears deleted people's. */
export function removeAttribute(access: Access, name: string, run: RunOptions): Promise<Outcome> {
  requireSysadmin(access, "define attributes");
  return submit(access.actor, {
    ...run,
    async items(tx) {
      const holders = await rows<{ id: number }>(
        tx,
        sql`select p.id from attribute t join person p on p.attributes -> t.name is not null and not p.deleted
            where t.name_key = ${keyOf(name)} and not t.deleted order by 1`,
      );
      const fields = { attributes: { [name]: null } };
      return [
        ...holders.map(({ id }): Item => ({ intents: [{ type: "person.update", person: { id }, fields }] })),
        { intents: [{ type: "attribute.delete", name }] },
      ];
    },
  });
}
