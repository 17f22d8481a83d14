// Gives every column of a table a verdict: used, ignored for a reason, or to be asked about.

import { keyOf } from "@/lib/base/normalize";
import type { ReadOptions } from "@/lib/files/import/options";
import { NOT_KNOWN } from "@/lib/files/import/parsed";
import { attributeHeading } from "@/lib/files/import/table/attributes";
import { titleGroup } from "@/lib/files/import/table/doubts";
import {
  fieldOf,
  GROUP_FIELDS,
  hasOnlyOwnHeaders,
  headerKey,
  isOwnFormat,
  isSecret,
  PERSON_FIELDS,
  POSIX_FIELDS,
} from "@/lib/files/import/table/fields";
import { gridOf, type Row, type Table } from "@/lib/files/import/table/grid";
import { headerAt, type Outline } from "@/lib/files/import/table/header";
import { flagIn } from "@/lib/files/import/table/words";
import { attributeField } from "@/lib/model/attribute";
import { refuse } from "@/lib/model/problems";
import { judgeAddresses } from "./addresses";
import { judgeBearing } from "./bearing";
import { applyShape, findListedGroups, findMarkedGroups } from "./grids";
import { CLASSES, DESCRIBES, HARMLESS, NOTE, STATUS } from "./headers";
import { judgeByValues } from "./headless";
import { ask, has, holding, ignore, type Judged, LOGINS, NAMES, open, toJudge, variesWithin } from "./judged";
import { checkByContents, settleGroups, settleLeaders, settleLogins, settleNames, settleParents } from "./known";
import { mostly, profilesOf } from "./profile";
import { findNamesakeTeams } from "./teams";

export async function judgeColumns(
  table: Table,
  head: Row[],
  outline: Outline,
  options: ReadOptions,
): Promise<Judged[]> {
  if (table.sections) return [];
  const { header } = outline;
  // Where no verdict can turn on the cells, going through them all would only cost time.
  const isPlain = table.shape || (header && hasOnlyOwnHeaders(header.cells));
  const profiles = await profilesOf(isPlain ? gridOf(head) : table.grid, outline);
  const columns = profiles.map((profile, index) => toJudge(headerAt(header, index), profile, index));
  if (table.shape) for (const column of columns) column.field = table.shape.fields[column.index];
  if (table.isStacked && columns[0]) Object.assign(columns[0], { field: "groupCode", isGiven: true });
  applyAnswers(columns, options);

  if (header) await judgeByHeaders(columns, table, outline, options);
  else if (!table.shape) judgeByValues(columns, !!options.group);
  for (const column of columns) {
    const { field, profile } = column;
    if (field === "status" && profile.blank > 0 && profile.flag === profile.filled)
      column.hasUnclearBlanks = [...(profile.words ?? [])].some(flagIn);
    if (field) continue;
    if (profile.filled === 0) ignore(column, "is empty");
    else if (!header && !options.peopleOnly) ask(column, "has no header, and its values do not show what it holds");
    else ignore(column, NOT_KNOWN);
  }
  return columns;
}

/** A header is answered as it is written, or else loosely, or as "Column 3". */
function applyAnswers(
  columns: Judged[],
  { columns: inOrder, meanings = {}, attributes = [], isSource }: ReadOptions,
): void {
  const give = (column: Judged, field: Judged["field"]): unknown =>
    Object.assign(column, { field, isGiven: true, why: field === "ignore" ? "was chosen to be left out" : undefined });
  for (const [header, field] of Object.entries(meanings)) {
    const tests = [
      (column: Judged) => keyOf(column.header) === keyOf(header),
      (column: Judged) => column.key !== "" && column.key === headerKey(header),
      (column: Judged) => `column${column.index + 1}` === headerKey(header),
    ];
    const meant =
      tests.map((test) => columns.filter(test)).find((found) => found.length > 0) ??
      (isSource
        ? []
        : refuse("file.noSuchColumn", {
            column: header,
            columns: columns.slice(0, 30).map((column) => column.header),
          }));
    if (field.startsWith("attribute:") && !attributes.some(({ name }) => keyOf(attributeField(name)) === keyOf(field)))
      refuse("input.invalid", { reason: `column: there is no ${field.replace(":", " ")}.` });
    for (const column of meant) give(column, field);
  }
  if (inOrder?.length === columns.length)
    for (const column of columns) if (inOrder[column.index]) give(column, inOrder[column.index] ?? undefined);
}

async function judgeByHeaders(columns: Judged[], table: Table, outline: Outline, options: ReadOptions): Promise<void> {
  const { layout } = outline;
  const hasChosenGroup = !!options.group || !!titleGroup(outline);
  for (const column of columns) {
    const { header, key } = column;
    if (isSecret(header) && (!column.isGiven || column.field === "ignore")) column.field = "secret";
    const doubt = !column.field && table.doubts?.get(header);
    if (doubt) ask(column, doubt);
    if (column.field) continue;
    const rules = [...((options.group && layout?.besideChosenGroup) || []), ...(layout?.columns ?? [])];
    column.field = rules.find(([pattern]) => pattern.test(key))?.[1] ?? fieldOf(header);
    // A site that keeps these numbers in attributes of its own goes on filling those.
    if (column.field && POSIX_FIELDS.includes(column.field) && attributeHeading(header, options.attributes))
      column.field = undefined;
    if (!column.field && layout?.skips?.some((skip) => skip.header === key))
      Object.assign(column, { field: "ignore", why: "only says which rows are skipped" });
    else if (column.field === "ignore") column.why = `is not needed from ${layout?.name}`;
  }
  if (!layout) {
    checkByContents(columns, isOwnFormat(columns.map(({ header }) => header)));
    if (!options.shape && !hasChosenGroup) findListedGroups(columns);
    settleGroups(columns);
    settleLogins(columns);
  }
  fillAttributes(columns, options);
  applyShape(columns, options.shape);
  if (!layout && !options.shape && !hasChosenGroup) findMarkedGroups(columns);

  if (!layout && !hasChosenGroup && !options.peopleOnly) findCourses(columns);

  if (!layout) settleLeaders(columns);
  judgeAddresses(columns, !layout && (hasChosenGroup || has(columns, ...GROUP_FIELDS)));
  fillAttributes(columns, options);
  if (!layout) {
    settleNames(columns);
    settleParents(columns);
  }

  const isGrouped = hasChosenGroup || has(columns, ...GROUP_FIELDS);
  if (isGrouped && has(columns, ...PERSON_FIELDS))
    for (const column of open(columns)) judgeBearing(column, columns, !!layout);
  if (layout) {
    for (const column of open(columns))
      Object.assign(column, { field: "ignore", why: `is not needed from ${layout.name}` });
    return;
  }
  await findNamesakeTeams(columns, table.grid, outline.header?.number ?? -1);
  if (!options.peopleOnly) askWhatMayHide(columns, isGrouped);
  // Under such a header, "2026" may as well be a fact about the person as the group that they are to join.
  for (const column of options.group && !options.shape ? holding(columns, ...GROUP_FIELDS) : [])
    if (!column.isGiven && !column.key.startsWith("group"))
      column.doubt = "may name other groups than the one that was chosen";
}

/** A roster's course is its group, where nothing else could be. A "class" of 2031 is only a year. */
function findCourses(columns: Judged[]): void {
  const [course, another] = open(columns).filter(({ words }) => CLASSES.test(words));
  if (!course || another || has(columns, ...GROUP_FIELDS) || mostly(course.profile, "number")) return;
  if (/^(course|class|module)(code|name|id|title)?$/.test(course.key)) course.field = "group";
}

/** Gives each column that has no other meaning to the attribute whose name or label heads it. */
function fillAttributes(columns: Judged[], { attributes }: ReadOptions): void {
  if (!has(columns, ...LOGINS, "externalId", "uuid", "otherId")) return;
  for (const column of columns) {
    const attribute =
      (column.field ?? "ignore") === "ignore" && !column.isGiven && attributeHeading(column.header, attributes);
    if (attribute)
      Object.assign(column, {
        field: attributeField(attribute.name),
        why: undefined,
        doubt: undefined,
        isNoted: false,
      });
  }
}

/** With no person to go with it, an unknown column may well be the members, and with no group, the groups. */
function askWhatMayHide(columns: Judged[], isGrouped: boolean): void {
  const isNumbered = open(columns).filter(({ key }) => /\D\d$/.test(key)).length > 1;
  const lacksMembers = !has(columns, ...PERSON_FIELDS, "memberGroup") && (isNumbered || !has(columns, "description"));
  if (!lacksMembers && isGrouped) return;
  // With names, it is likely to be a file of people alone, whose other columns only describe them.
  const [login] =
    has(columns, ...NAMES) && !lacksMembers ? holding(columns, ...LOGINS, "externalId", "uuid", "otherId") : [];
  for (const column of open(columns))
    if (!HARMLESS.test(column.words) && !(login && describes(column, login)))
      ask(column, `is not known, and may hold the ${lacksMembers ? "members" : "groups"}`);
}

/** A person has one department, where in a file of memberships they come again with another group. */
function describes(column: Judged, login: Judged): boolean {
  const { words, profile } = column;
  const isData = (["number", "date", "flag", "guid"] as const).some((kind) => mostly(profile, kind));
  return !variesWithin(column, login) && (isData || [DESCRIBES, NOTE, STATUS].some((pattern) => pattern.test(words)));
}
