// A merge that was undone lent the person's details to someone else, whose edits in that time repeat them.
import { isDeepStrictEqual } from "node:util";
import { sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { ints, json, rows } from "@/db/sql";

type Fields = Record<string, unknown>;

/** An edit of the survivor, and what the merge before it found and left on them. */
type Borrowed = { changeId: number; before: Fields; after: Fields; found: Fields; left: Fields };

/** Must come before the merge's own rows are emptied, since they say what was lent. */
export async function takeBackLoans(tx: Transaction, ids: number[]): Promise<void> {
  const merges = await rows<{ changeId: number; personId: number; until: number }>(
    tx,
    sql`select e.change_id, (e.after ->> 'mergedInto')::int as person_id, min(parting.change_id) as until
        from edit e join edit parting using (subject, subject_id)
        where subject = 'person' and subject_id = any(${ints(ids)}) and (e.after ->> 'mergedInto')::int <> all(${ints(ids)})
          and parting.change_id > e.change_id and parting.after -> 'mergedInto' = 'null' group by 1, 2`,
  );
  for (const { changeId, personId, until } of merges) {
    const edits = await rows<Borrowed>(
      tx,
      sql`select e.change_id, e.before, e.after, merge.before as found, merge.after as "left"
          from edit merge join edit e using (subject, subject_id)
          where subject = 'person' and subject_id = ${personId} and merge.change_id = ${changeId} and merge.after -> 'deleted' is null
            and e.change_id > ${changeId} and e.change_id < ${until}`,
    );
    for (const edit of edits)
      await tx.execute(sql`
        update edit set before = ${json(withoutLoan(edit.before, edit))}, after = ${json(withoutLoan(edit.after, edit))}
        where change_id = ${edit.changeId} and subject = 'person' and subject_id = ${personId}`);
  }
}

function withoutLoan(fields: Fields, { found, left }: Borrowed): Fields {
  const own = (name: string, value: unknown): unknown => {
    const [had, got] = [found[name], left[name]];
    if (got === undefined || name === "siteRole") return value;
    if (Array.isArray(value) && Array.isArray(had) && Array.isArray(got))
      return value.filter((each) => had.includes(each) || !got.includes(each));
    if (typeof value !== "object" || value === null) return value === got ? had : value;
    const isLent = (key: string, each: unknown): boolean =>
      !Object.hasOwn(had as Fields, key) && isDeepStrictEqual((got as Fields)[key], each);
    return Object.fromEntries(Object.entries(value).filter(([key, each]) => !isLent(key, each)));
  };
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, own(name, value)]));
}
