// What is to be said or asked about a table before its rows are read.

import { listed, quoted } from "@/lib/base/words";
import type { ImportOptions } from "@/lib/files/import/options";
import type { Column, ParsedFile } from "@/lib/files/import/parsed";
import { nameFromDisplayName } from "@/lib/model/group";
import { type Reason, reason } from "@/lib/model/problems";
import { cleanCell } from "./cells";
import { type Field, GROUP_FIELDS, headerKey, labelOf, PERSON_FIELDS } from "./fields";
import type { Shape } from "./header";

export function titleGroup({ layout, titles }: Shape): string | undefined {
  const name = titles
    .map(({ cells }) => layout?.titleGroup?.exec(cleanCell(cells.filter(Boolean).join(", ")))?.[1])
    .find(Boolean);
  return name && nameFromDisplayName(name);
}

export function namesGroups(shape: Shape, options: ImportOptions): boolean {
  return shape.fields.some((field) => GROUP_FIELDS.includes(field)) || !!options.group || !!titleGroup(shape);
}

export function noticesOf(
  shape: Shape,
  columns: Column[],
  matched: boolean,
  grouped: boolean,
  chosen?: string,
): ParsedFile["notices"] {
  const notice = (text: string, row?: number) => ({ ...reason("file.notice", { reason: text }), row });
  const notices = shape.titles.map((title) =>
    notice(
      `This line above the table is not imported: ${quoted(title.cells.filter(Boolean).join(", "))}.`,
      title.number,
    ),
  );
  const used = columns.filter(({ field }) => field !== "ignore");
  if (!shape.header && !matched && used.length > 1)
    notices.push(
      notice(
        `The file has no header, so its columns are read as ${listed(used.map(({ field }) => labelOf(field).toLowerCase()))}.`,
      ),
    );
  if (shape.header && shape.unknown.length > 0)
    notices.push(
      notice(
        `Not imported, since Muster does not know what they hold: ${listed(shape.unknown.slice(0, 12).map((column) => quoted(columns[column]?.header ?? "")))}.`,
      ),
    );
  if (!grouped && shape.fields.length > 0)
    notices.push(notice("The file names no group, so its people are created but join none."));
  if (chosen && grouped && shape.fields.some((field) => GROUP_FIELDS.includes(field)))
    notices.push(notice(`The file names its own groups, so ${quoted(chosen)} gets only the rows that name none.`));
  if (shape.fields.includes("secret")) notices.push(notice("The file’s passwords are dropped. People set their own."));
  return notices;
}

/** What must be answered before any row can be read. */
export function questionOf(shape: Shape, columns: Column[], options: ImportOptions): Reason | undefined {
  const has = (some: Field[]): boolean => shape.fields.some((field) => some.includes(field));
  const unknown = shape.unknown.map(
    (column) => `${columns[column]?.header} (${quoted(columns[column]?.samples[0] ?? "")})`,
  );
  const grouped = namesGroups(shape, options);
  if (!has([...PERSON_FIELDS, ...GROUP_FIELDS, "memberGroup"])) {
    const isBareList =
      !shape.header &&
      shape.unknown.length === 1 &&
      !options.group &&
      !columns.some(({ samples }) => samples.some((value) => /\s/.test(value)));
    return isBareList
      ? reason("file.needsGroup", {})
      : reason("file.needsColumns", { reason: "Muster cannot tell which column holds the people or the groups." });
  }
  // With no person to go with it, an unknown column may well be the members.
  const mayHideMembers =
    !has([...PERSON_FIELDS, "memberGroup", "description"]) || (!grouped && !has(["firstName", "lastName", "fullName"]));
  if (unknown.length > 0 && (!shape.header || mayHideMembers) && !options.peopleOnly)
    return reason("file.needsColumns", {
      reason: `Muster cannot tell what ${listed(unknown.slice(0, 5))} ${unknown.length > 1 ? "hold" : "holds"}.`,
    });
  // Under such a header, "2026" may as well be a fact about the person as the group that they are to join.
  const vague =
    options.group &&
    !options.columns &&
    !shape.layout &&
    columns.find(({ field, header }) => GROUP_FIELDS.includes(field) && !headerKey(header).startsWith("group"));
  if (vague)
    return reason("file.needsColumns", {
      reason: `A group was chosen, but the column ${quoted(vague.header)} may name other groups.`,
    });
  if (grouped) return undefined;
  const listsMembers =
    shape.layout?.needsGroup ||
    (!shape.header && !has(["firstName", "fullName"])) ||
    has(["role", "starts", "ends", "memberGroup", "managers", "pis"]);
  return (options.mode ?? "add") !== "add" || (listsMembers && !options.peopleOnly)
    ? reason("file.needsGroup", {})
    : undefined;
}
