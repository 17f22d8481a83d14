// The groups of a file that would be new, beside those that exist.

import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { fold, INDEXED_LENGTH } from "@/lib/base/normalize";
import { mapItems } from "@/lib/base/pacing";
import { pathKey, splitPath } from "@/lib/model/folder";
import type { ImportOptions } from "./options";
import type { Namesake } from "./parsed";
import type { GroupEntry } from "./roster";

const MOST_ASKED = 100;

/**
 * A file that says "Ashgrove Lab" may mean the lab of that name in some folder. Points each entry at the group that the
 * answers say it means, and returns those that still need an answer. A plain group's own name is no cause to ask, since
 * many folders have an "admins".
 */
export async function settleNamesakes(
  access: Access,
  entries: GroupEntry[],
  { namesakes = {} }: ImportOptions,
): Promise<Namesake[]> {
  const refs = entries.flatMap(({ ensure, orElse }) =>
    ensure && ensure.group.path.length < INDEXED_LENGTH ? { ref: ensure.group, orElse } : [],
  );
  if (refs.length === 0) return [];
  const keys = await mapItems(refs, ({ ref }) => pathKey(ref.path));
  const names = await mapItems(refs, ({ ref }) => `${fold(ref.displayName ?? splitPath(ref.path).name)}  `);
  const others = refs.map(({ orElse }) => pathKey(orElse ?? ""));
  const found = await rows<{ position: number; existing: string[] | null; other: string | null }>(
    db(),
    sql`select * from (
          select n.position::int,
            (select g.path from grp g where g.path_key = n.other and not g.deleted and ${mayOnGroup(access, "view")}) as other,
            (select array_agg(path) from (
              select g.path from grp g
              where g.search >= n.name collate "C" and g.search < (n.name || chr(1114111)) collate "C" and not g.deleted
                and (g.kind = 'lab' or ${lower(sql`g.display_name`)} <> ${lower(sql`g.name`)})
                and starts_with(g.path_key, coalesce(substring(n.key from '^.*:'), '')) and ${mayOnGroup(access, "view")}
              order by g.search limit 5) few) as existing
          from unnest(${texts(keys)}, ${texts(names)}, ${texts(others)}) with ordinality n(key, name, other, position)
          where not exists (select from grp g where g.path_key = n.key and not g.deleted and ${mayOnGroup(access, "view")})
            and not exists (select from former_path f join grp g on g.id = f.group_id where f.path_key = n.key and ${mayOnGroup(access, "view")})
        ) found where other is not null or existing is not null order by position`,
  );

  const inFile = new Set(keys);
  const answers = new Map(Object.entries(namesakes).map(([path, answer]) => [pathKey(path), answer]));
  const asked: Namesake[] = [];
  for (const { position, other, existing: all } of found) {
    const { ref } = refs[position - 1] ?? {};
    // The file tells the two apart if it names both. And a name with a colon finds its own group by its display name.
    const existing =
      all?.filter(
        (path) =>
          !inFile.has(pathKey(path)) &&
          !(ref?.displayName && splitPath(path).folderPath === splitPath(ref.path).folderPath),
      ) ?? [];
    if (!ref || (!other && existing.length === 0)) continue;
    const forAll = namesakes.all === "same" ? (existing.length === 1 ? existing[0] : undefined) : namesakes.all;
    const answer = other ?? answers.get(pathKey(ref.path)) ?? forAll;
    const meant = other ?? existing.find((path) => pathKey(path) === pathKey(answer ?? ""));
    if (meant) Object.assign(ref, { path: meant, displayName: undefined });
    else if (answer !== "new" && asked.length < MOST_ASKED) asked.push({ path: ref.path, existing });
  }
  return asked;
}
