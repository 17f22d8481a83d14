// Tables whose headers are the names of groups.
import type { ImportOptions } from "@/lib/files/import/options";
import { GROUP_FIELDS } from "@/lib/files/import/table/fields";
import { flagIn, roleIn, TICKS } from "@/lib/files/import/table/words";
import { GONE_IF_YES, HARMLESS, LEAVING, MAIL, OTHERS, PI_IF_YES, PROPERTY, STAYS_IF_YES } from "./headers";
import { ask, has, type Judged, LOGINS, NAMES, open } from "./judged";
import { mostly } from "./profile";

const isHeaded = ({ header, index }: Judged): boolean => header !== `Column ${index + 1}`;

/** With the shape given, every column that can be a group's is one. */
export function applyShape(columns: Judged[], shape: ImportOptions["shape"]): void {
  for (const column of columns.filter((each) => !each.isGiven && isHeaded(each))) {
    if (shape === "marks" && !has(columns, ...LOGINS) && column.header.includes("@"))
      ask(column, "is an address, where a grid has its groups across the top. Swap the rows and the columns");
    if (shape === "columns" && column.field !== "secret") column.field = "listed";
    if (shape === "marks" && !column.field && (column.profile.filled === 0 || holdsMarks(column)))
      column.field = "mark";
  }
}

/** Addresses under group names: nothing but addresses, and no header that says whose they are. */
export function findListedGroups(columns: Judged[]): void {
  const filled = columns.filter(({ profile }) => profile.filled > 0);
  const stems = new Set(filled.map(({ key }) => key.replace(/\d+$/, "")));
  const namesGroup = ({ words, field, profile }: Judged): boolean =>
    !field &&
    mostly(profile, "address") &&
    !MAIL.test(words) &&
    !LEAVING.test(words) &&
    !/^(to add|old|new|from|to|before|after)$/.test(words) &&
    !OTHERS.test(words.replace(/\b(lab|group|team|list|office|department)\b/g, ""));
  const areGroups = stems.size > 1 || /^(group|team|lab|cohort)$/.test([...stems].join());
  if (filled.length < 2 || !areGroups || !filled.every((column) => namesGroup(column) && isHeaded(column))) return;
  for (const column of columns) if (!column.field && isHeaded(column)) column.field = "listed";
}

function holdsMarks({ profile }: Judged): boolean {
  const words = [...(profile.words ?? [])];
  const marks = words.filter((word) => flagIn(word) !== undefined || roleIn(word));
  const isCount = profile.number > profile.flag;
  return !isCount && (mostly(profile, "flag") || (marks.length > 0 && marks.length === words.length));
}

/** Marks in a table of people by groups. "Yes" under a header that reads as a question is not taken for one unasked. */
export function findMarkedGroups(columns: Judged[]): void {
  if (has(columns, ...GROUP_FIELDS) || !(has(columns, ...LOGINS, "externalId", "uuid") || has(columns, ...NAMES)))
    return;
  const isTicked = ({ profile }: Judged): boolean => [...(profile.words ?? [])].some((word) => TICKS.has(word));
  const candidates = open(columns).filter(
    (column) =>
      holdsMarks(column) && !STAYS_IF_YES.test(column.words) && !/^(total|sum|count|n|no|s n)$/.test(column.words),
  );
  const isPlain = ({ words }: Judged): boolean =>
    !HARMLESS.test(words) && !GONE_IF_YES.test(words) && !LEAVING.test(words) && !PI_IF_YES.test(words);
  const plain = candidates.filter(
    (column) => isPlain(column) || (isTicked(column) && HARMLESS.test(column.words) && candidates.some(isPlain)),
  );
  const named = plain.filter(
    (column) => isHeaded(column) && !column.header.endsWith("?") && (isTicked(column) || !PROPERTY.test(column.words)),
  );
  const isSparse = ({ profile }: Judged): boolean => profile.blank > 0 && [...(profile.words ?? [])].every(flagIn);
  if (named.length === 0 || (named.length === 1 && !named.some(isTicked) && !named.some(isSparse))) return;
  const alike = markedAlike(named);
  for (const column of candidates)
    if (alike.length > 1 && alike.includes(column)) column.field = "mark";
    else ask(column, "holds marks, and may be the name of a group");
  if (alike.length > 1)
    for (const column of columns)
      if (
        !column.field &&
        column.profile.filled === 0 &&
        column.index > (named[0]?.index ?? 0) &&
        isHeaded(column) &&
        isPlain(column) &&
        !/note|comment/.test(column.key)
      )
        column.field = "mark";
}

/** A grid is marked in one way throughout, so a column of "yes" and "no" among ticks and blanks is something else. */
function markedAlike(columns: Judged[]): Judged[] {
  const marks = ({ profile }: Judged, answer: boolean): string[] =>
    [...(profile.words ?? [])]
      .filter((word) => flagIn(word) === answer)
      .map((word) => (TICKS.has(word) ? "x" : word.charAt(0)));
  const leavesBlank = columns.some((column) => column.profile.blank > 0 && marks(column, false).length === 0);
  const likely = columns.filter(
    (column) => !leavesBlank || column.profile.blank > 0 || marks(column, false).length === 0,
  );
  const ticked = likely.filter((column) => marks(column, true).every((mark) => mark === "x"));
  if (ticked.some((column) => marks(column, true).length > 0)) return ticked;
  return new Set(likely.flatMap((column) => marks(column, true))).size > 1 ? [] : likely;
}
