import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { personIsFindable } from "@/lib/access/policy-sql";
import { searchText } from "@/lib/base/normalize";

/** By each name as given, the ids of the people who go by it, among those whom the reader may search for. */
export async function peopleNamed(access: Access, names: string[]): Promise<Map<string, number[]>> {
  if (names.length === 0) return new Map();
  // A person's search text begins with their name and two spaces, so the index of names finds them.
  const found = await rows<{ place: number; ids: number[] }>(
    db(),
    sql`select asked.place, array_agg(p.id) as ids
        from unnest(${texts(names.map((name) => searchText(name)))}) with ordinality asked(name, place)
        join person p on p.search > asked.name || '  ' and p.search < asked.name || ' !'
        where not p.deleted and ${personIsFindable(access)} group by 1`,
  );
  return new Map(found.map(({ place, ids }) => [names[place - 1] ?? "", ids]));
}
