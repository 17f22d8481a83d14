import { sql } from "drizzle-orm";
import { rows } from "@/db/sql";
import { maySeeAttribute } from "@/lib/access/attributes";
import type { Attribute } from "@/lib/model/attribute";
import { ATTRIBUTE } from "@/lib/model/columns";
import { type ReadContext, readerOf } from "@/lib/read/query/context";

/** By name, those that the reader may see of other people or, with `personId`, of that one. */
export async function listAttributes(context: ReadContext, personId?: number): Promise<Attribute[]> {
  const all = await rows<Attribute>(
    readerOf(context),
    sql`select ${ATTRIBUTE} from attribute t where not deleted order by name_key`,
  );
  return all.filter((attribute) => maySeeAttribute(context, attribute, personId));
}
