import { type SQL, sql } from "drizzle-orm";
import { inSnapshot } from "@/db/connection";
import { cursor } from "@/db/sql";
import { mayOnGroup, personIsFindable } from "@/lib/access/policy-sql";
import { entry } from "@/lib/base/maps";
import { fold, oneEditBetween, squashed } from "@/lib/base/normalize";
import { everyItem, isDue, pause } from "@/lib/base/pacing";
import type { Item } from "@/lib/model/intents/intent";
import { loginOf, nameOf } from "@/lib/model/person";
import { asWarning, type Problem, reason } from "@/lib/model/problems";
import { loadNames } from "@/lib/read/search/names";
import { peopleNamed } from "@/lib/read/search/namesakes";
import type { Plan } from "./plan";

/** A file with more new names than this is a first load, in which a likeness is seldom a slip. */
const MOST_CHECKED = 5000;

/** The variants of a text take the square of its length. */
const LONGEST_CHECKED = 120;

/** Warnings for new addresses and groups that are one slip away from one that the actor can already see. */
export async function nearMisses({ draft, effects }: Plan, items: Item[]): Promise<Problem[]> {
  const emails = effects.people.flatMap(({ before, after }) => (!before && after.email ? [after.email] : []));
  const paths = effects.groups.flatMap(({ before, after }) => (before ? [] : [after.path]));
  const likePeople = await likenesses(
    emails,
    sql`select p.email as text, p.email as name from person p where not p.deleted and p.email is not null and ${couldResemble(emails)} and ${personIsFindable(draft.access)}`,
  );
  const likeGroups = await likenesses(
    paths,
    sql`select unnest(array[g.path, g.name, g.display_name, left(g.path, -length(g.name)) || g.display_name]) as text, g.path as name
        from grp g where not g.deleted and ${mayOnGroup(draft.access, "view")}`,
  );

  const problems: Problem[] = [];
  const flag = (like: Map<string, string>, value: string | null | undefined, field: string, item: number): void => {
    const existing = value && like.get(fold(value));
    if (!value || !existing) return;
    like.delete(fold(value));
    problems.push({
      severity: "warning",
      ...reason("name.nearMiss", { value, existing }, field),
      item,
      row: items[item]?.row,
    });
  };
  for (let item = 0; item < items.length && likePeople.size + likeGroups.size > 0; item++) {
    if (isDue()) await pause();
    for (const [position, intent] of (items[item]?.intents ?? []).entries()) {
      if (intent.type === "person.ensure") flag(likePeople, intent.fields.email, "member", item);
      if (intent.type === "group.ensure")
        flag(likeGroups, intent.group.path, position === 0 ? "group" : "memberGroup", item);
    }
  }
  return problems;
}

/** Up to this many addresses, it is quicker to have the database narrow the search than to read everyone. */
const FEW = 20;

/** One slip changes the length by one at most, and leaves whole what comes before a given character, or else after it. */
function couldResemble(emails: string[]): SQL {
  if (emails.length > FEW) return sql`true`;
  const tests = emails.map(fold).map((email) => {
    const cut = Math.floor(email.indexOf("@") / 2);
    const holds = (half: string): SQL => sql`strpos(p.search, ${half.toWellFormed()}) > 0`;
    return sql`abs(length(p.email) - ${[...email].length}) <= 1 and (${holds(email.slice(0, cut))} or ${holds(email.slice(cut + 1))})`;
  });
  return sql`(${sql.join([sql`false`, ...tests], sql` or `)})`;
}

/** By each new name, folded: the `name` of a stored row whose `text` is like it. */
async function likenesses(fresh: string[], stored: SQL): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  if (fresh.length === 0 || fresh.length > MOST_CHECKED) return found;
  const candidates = new Map<string, string[]>();
  await everyItem(fresh.map(fold), (name) => {
    for (const key of variants(name)) entry(candidates, key, () => []).push(name);
  });

  await inSnapshot(async (tx) => {
    for await (const batch of cursor<{ text: string; name: string }>(tx, stored))
      await everyItem(batch, ({ text, name }) => {
        const folded = fold(text);
        for (const key of variants(folded))
          for (const candidate of candidates.get(key) ?? []) if (isSlip(candidate, folded)) found.set(candidate, name);
      });
  });
  return found;
}

/** The text, without its spaces, and less each of its characters but the digits. Two texts one slip apart share one of these. */
function variants(text: string): string[] {
  const all = [text, squashed(text)];
  if (text.length > LONGEST_CHECKED) return all;
  for (let index = 0; index < text.length; index++)
    if (!/\d/.test(text.charAt(index))) all.push(text.slice(0, index) + text.slice(index + 1));
  return all;
}

/** Such as A000055 or HSAG15. The next one issued differs by a character, and is someone else's. */
const CODE = /^[a-z]{0,4}[-_ ]?\d{2,}[a-z]{0,3}$|^[a-z]{1,3}\d[a-z\d]*\d[a-z\d]*$/;

/** One character added, dropped or changed, two swapped, or only accents. Names that are very short differ on purpose. */
function isSlip(a: string, b: string): boolean {
  if (squashed(a) === squashed(b)) return true;
  const edit = oneEditBetween(a, b);
  if (!edit) return false;
  const { start, characters } = edit;
  const inCode = [a, b].every(
    (text) =>
      CODE.test(text.slice(text.lastIndexOf(":", start) + 1).split("@")[0] ?? "") &&
      !text.slice(0, start).includes("@"),
  );
  return !inCode && !/\d/.test(characters) && (a.split(":").at(-1) ?? "").length > 4;
}

/** Warnings for new people who have the name of someone whom the actor can find. In a whole file, too many would. */
export async function newNamesakes({ draft, effects }: Plan): Promise<Problem[]> {
  const fresh = effects.people.flatMap(({ before, after }) =>
    before || nameOf(after) === loginOf(after) ? [] : after,
  );
  const known = await peopleNamed(draft.access, fresh.length > MOST_CHECKED ? [] : fresh.map(nameOf));
  const names = await loadNames(
    draft.access,
    [...known.values()].flatMap(([id]) => id ?? []),
  );
  return fresh.flatMap((person) => {
    const [id] = known.get(nameOf(person)) ?? [];
    return id
      ? asWarning(
          reason(
            "person.namesake",
            { name: nameOf(person), value: loginOf(person), existing: names.member(id).hint },
            "member",
          ),
        )
      : [];
  });
}
