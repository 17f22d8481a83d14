// What is to be said or asked about a table before its rows are read.

import { listed, quoted } from "@/lib/base/words";
import type { ImportOptions, ReadOptions } from "@/lib/files/import/options";
import type { Column, Notice } from "@/lib/files/import/parsed";
import { nameFromDisplayName } from "@/lib/model/group";
import { type Reason, reason } from "@/lib/model/problems";
import { cleanCell } from "./cells";
import { type Field, GROUP_FIELDS, labelOf, PERSON_FIELDS } from "./fields";
import type { Row } from "./grid";
import type { Outline, Shape } from "./header";

export function titleGroup({ layout, titles }: Outline): string | undefined {
  const name = titles
    .map(({ cells }) => layout?.titleGroup?.exec(cleanCell(cells.filter(Boolean).join(", ")))?.[1])
    .find(Boolean);
  return name && nameFromDisplayName(name);
}

export function namesGroups(shape: Shape, options: ImportOptions): boolean {
  return shape.fields.some((field) => GROUP_FIELDS.includes(field)) || !!options.group || !!titleGroup(shape);
}

export const notice = (text: string, row?: number): Notice => ({ ...reason("file.notice", { reason: text }), row });

/** A line of several cells may be a row of data, and one that speaks of a password may give it. */
export function quotableText({ cells }: Row): string | undefined {
  const filled = cells.map((cell) => cell.trim()).filter(Boolean);
  const text = filled.join(", ");
  return filled.length <= 2 && !/pass|pwd|secret|token|kennwort/i.test(text) ? text : undefined;
}

const named = (columns: Column[]): string =>
  listed([...columns.slice(0, 12).map(({ header }) => quoted(header)), ...(columns.length > 12 ? ["more"] : [])]);

export function noticesOf(shape: Shape, columns: Column[], isGuessed: boolean, options: ImportOptions): Notice[] {
  const notices = shape.titles.map((title) => {
    const text = quotableText(title);
    return notice(`This line above the table is not imported${text ? `: ${quoted(text)}` : ""}.`, title.number);
  });
  const say = (text: string): unknown => notices.push(notice(text));
  const used = columns.filter(({ field }) => field !== "ignore");
  if (!shape.header && isGuessed && used.length > 1)
    say(
      `The file has no header, so its columns are read as ${listed(used.map(({ field }) => labelOf(field).toLowerCase()))}.`,
    );
  const ignored = columns.filter(({ isNoted }) => isNoted);
  if (ignored.length > 0) say(`Not imported: ${named(ignored)}.`);
  const headed = columns.filter(({ field }) => field === "mark" || field === "listed");
  if (headed.length > 0 && isGuessed) say(`These headers are read as the names of groups: ${named(headed)}.`);
  if (options.group && shape.fields.some((field) => GROUP_FIELDS.includes(field)))
    say(`The file names its own groups, so ${quoted(options.group)} gets only the rows that name none.`);
  if (shape.fields.includes("secret")) say("The file’s passwords are dropped. People set their own.");
  return notices;
}

/** What must be answered before any row can be read. */
export function questionOf(shape: Shape, columns: Column[], options: ReadOptions): Reason | undefined {
  const has = (some: Field[]): boolean => shape.fields.some((field) => some.includes(field));
  const asked = columns.filter(({ doubt }) => doubt);
  const ask = (text: string): Reason =>
    reason("file.needsColumns", { reason: text, columns: asked.map(({ header }) => header) });
  const doubts = asked.slice(0, 5).map(({ header, doubt }) => `${quoted(header)} ${doubt}.`);
  if (!has([...PERSON_FIELDS, ...GROUP_FIELDS, "memberGroup"])) {
    const isBareList =
      !shape.header &&
      asked.length === 1 &&
      !options.group &&
      !columns.some(({ samples }) => samples.some((value) => /\s/.test(value)));
    return isBareList
      ? reason("file.needsGroup", {})
      : ask(["Muster cannot tell which column holds the people or the groups.", ...doubts].join(" "));
  }
  if (asked.length > 0) return ask(doubts.join(" "));
  if (namesGroups(shape, options)) return undefined;
  const listsMembers =
    shape.layout?.needsGroup ||
    (!shape.header && !has(["firstName", "fullName"])) ||
    has(["role", "starts", "ends", "memberGroup", "managers", "pis"]);
  return ((options.mode ?? "add") !== "add" && !options.isSource) || (listsMembers && !options.peopleOnly)
    ? reason("file.needsGroup", {})
    : undefined;
}
