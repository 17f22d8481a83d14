// What is worth saying about an import's plan as a whole, and keeping its warnings few enough to be read.
import { sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { entry } from "@/lib/base/maps";
import { fold, squashed } from "@/lib/base/normalize";
import { everyItem } from "@/lib/base/pacing";
import { pathKey } from "@/lib/model/folder";
import { hasEnded } from "@/lib/model/membership";
import { loginOf } from "@/lib/model/person";
import { asWarning, type Problem, type Reason, reason } from "@/lib/model/problems";
import type { Plan } from "@/lib/write/plan";
import type { ImportOptions } from "./options";
import type { ParsedFile } from "./parsed";
import { CHOSEN_SKIP } from "./roster";

const NAMED = 5;
const MOST_LISTED = 10_000;

export async function notesOn(
  plan: Plan,
  tx: Transaction,
  parsed: ParsedFile,
  options: ImportOptions,
): Promise<Reason[]> {
  return [
    ...(parsed.table ? await notesOnPeople(plan, parsed) : []),
    ...(await lookAlikes(plan)),
    ...(await absentGroups(tx, plan, parsed, options)),
  ];
}

async function notesOnPeople({ draft, effects }: Plan, { about }: ParsedFile): Promise<Reason[]> {
  const found = {
    "import.ended": new Set<number>(),
    "import.deactivated": new Set<number>(),
    "import.noAddress": new Set<number>(),
  };
  await everyItem(effects.members, ({ groupId, memberId, after }) => {
    if (!after || after.isGroup || draft.groups.known(groupId).filter) return;
    if (hasEnded(after, draft.now)) found["import.ended"].add(memberId);
    else if (!draft.people.known(memberId).active) found["import.deactivated"].add(memberId);
  });
  if (about.columns.some(({ field }) => field === "email" || field === "login" || field === "externalId"))
    await everyItem(effects.people, ({ before, after }) => {
      if (!before && !after.email && after.externalId && after.username === after.externalId)
        found["import.noAddress"].add(after.id);
    });
  return Object.entries(found).flatMap(([code, ids]) => {
    const people = [...ids].slice(0, NAMED).map((id) => loginOf(draft.people.known(id)));
    return ids.size > 0 ? reason(code as keyof typeof found, { count: ids.size, people }) : [];
  });
}

/** "BIO 101" beside "BIO101", when both are new. */
async function lookAlikes({ effects }: Plan): Promise<Reason[]> {
  const seen = new Map<string, string>();
  const notes: Reason[] = [];
  await everyItem(effects.groups, ({ before, after: { path } }) => {
    const other = before ? path : entry(seen, squashed(fold(path)), () => path);
    if (other !== path && notes.length < 20) notes.push(reason("import.lookAlike", { group: path, other }));
  });
  return notes;
}

/** A replace of a folder's groups leaves alone those that the file lacks, which its author may not expect. */
async function absentGroups(
  tx: Transaction,
  { draft }: Plan,
  { groups = [] }: ParsedFile,
  { folder, group }: ImportOptions,
): Promise<Reason[]> {
  if (!folder || group || draft.prunedGroups.size === 0) return [];

  const paths = [
    ...groups.map(({ ensure }) => ensure?.group.path ?? ""),
    ...[...draft.groups.edited.values()].map(({ path }) => path),
  ];
  const named = new Set(paths.map(pathKey));
  const listed = [
    ...draft.prunedGroups.keys(),
    ...[...draft.memberships.named.keys()].filter((id) => !draft.groups.known(id).filter),
  ];
  const absent = await rows<{ path: string }>(
    tx,
    sql`select g.path from grp g
        where not g.deleted and starts_with(g.path_key, ${`${pathKey(folder)}:`}) and g.id <> all(${ints(listed)})
          and ${mayOnGroup(draft.access, "view")}
        order by g.path_key limit ${MOST_LISTED}`,
  );
  return absent.flatMap(({ path }) => (named.has(pathKey(path)) ? [] : reason("replace.groupAbsent", { group: path })));
}

/** Those that say the same of every row, and that the form has no button for. */
const ALIKE = /^(row\.(skipped|repeated)|person\.(byOtherLogin|loginKept|detailsIgnored)|attribute\..*)$/;
const MOST_ALIKE = 10;

/** Of more than ten warnings that are alike, the first few stay, and one more stands for the rest. */
export async function withAlikeGrouped(problems: Problem[]): Promise<Problem[]> {
  const kindOf = ({ severity, code, message, row }: Problem): string | undefined =>
    severity === "warning" && row !== undefined && ALIKE.test(code) && message !== CHOSEN_SKIP
      ? code === "row.skipped"
        ? message
        : code
      : undefined;
  const kinds = new Map<string, Problem[]>();
  await everyItem(problems, (problem) => {
    const kind = kindOf(problem);
    if (kind) entry(kinds, kind, () => []).push(problem);
  });
  const [kept, met]: [Problem[], Map<string, number>] = [[], new Map()];
  await everyItem(problems, (problem) => {
    const kind = kindOf(problem) ?? "";
    const alike = kinds.get(kind) ?? [];
    const position = met.get(kind) ?? 0;
    met.set(kind, position + 1);
    if (alike.length <= MOST_ALIKE || position < NAMED) kept.push(problem);
    else if (position === NAMED) {
      const numbers = alike.slice(NAMED, NAMED + MOST_LISTED).flatMap(({ row }) => row ?? []);
      const facts = { count: alike.length - NAMED, code: problem.code, example: problem.message, rows: numbers };
      kept.push(asWarning(reason("rows.alike", facts)));
    }
  });
  return kept;
}
