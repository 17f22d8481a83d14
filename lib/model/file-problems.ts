import { listed, quoted, showNumber } from "@/lib/base/words";
import type { WhoAnswer } from "./refs";

type None = Record<string, never>;

const some = (names: string[], count: number): string =>
  listed(count > names.length ? [...names, `${showNumber(count - names.length)} more`] : names);

/** The part of the catalogue of problems that is about files. */
export const FILE_WORDING = {
  "file.unreadable": (f: { reason: string; isEmpty?: boolean }) => f.reason,
  "file.tooLarge": (f: { reason: string }) => f.reason,
  "file.notice": (f: { reason: string }) => f.reason,
  "file.partial": (f: { reason: string }) =>
    `${f.reason} It cannot drive a replace, which would remove the members that it leaves out.`,
  "file.modeConflict": (f: { stated: string; chosen: string }) =>
    `The file says to ${f.stated}, but the mode is ${f.chosen}. Leave the mode out, or change the file.`,
  "file.needsColumns": (f: { reason: string; columns: string[] }) =>
    `${f.reason} Answer with column=${f.columns[0] ?? "HEADER"}=MEANING, where the meaning is ignore, status, folder or a header of Muster’s own CSV.`,
  "file.noSuchColumn": (f: { column: string; columns: string[] }) =>
    `The file has no column ${quoted(f.column)}.${f.columns.length > 0 ? ` It has ${listed(f.columns.map(quoted))}.` : ""}`,
  "file.needsKeys": (f: { reason: string; key: string }) =>
    `${f.reason} Answer with column=${f.key}=ignore, or with shape=rows to read the file as plain rows.`,
  "file.needsHeader": (f: { reason: string }) => `${f.reason} Answer with header=ROW or header=none.`,
  "file.needsEncoding": (_: None) =>
    "The file does not say how it is encoded, and could be Chinese or Korean. Answer with encoding=gb18030 or encoding=euc-kr.",
  "file.needsSheet": (f: { sheets: string[] }) =>
    `The workbook has several sheets with people or groups: ${listed(f.sheets.map(quoted))}. Answer with sheet=NAME, or with shape=sheets to read them all.`,
  "file.hiddenRows": (f: { rows: string }) =>
    `The workbook has ${f.rows} hidden or struck through, and a replace would remove their people. Answer with hidden=skip or hidden=read.`,
  "file.namesakes": (f: { group: string; groups: string[] }) =>
    `${quoted(f.group)} would be a new group, but it is the name of ${listed(f.groups.map(quoted))}. Answer with namesake=${f.group}=${f.groups[0]} or namesake=${f.group}=new.`,
  "date.ambiguous": (f: { value: string }) =>
    `${quoted(f.value)} could have the day or the month first, and the other rows do not settle it. Choose the order (dateOrder=dmy or mdy), or write dates as YYYY-MM-DD.`,
  "import.notFound": (_: None) => "There is no such import.",
  "import.busy": (_: None) => "This import has moved on. Reload the page to see where it stands.",
  "name.nearMiss": (f: { value: string; existing: string }) =>
    `${quoted(f.value)} is new, but very like ${quoted(f.existing)}. Check that it is not a slip.`,
  "file.needsGroup": (_: None) => "The file names no group. Choose the group that its people belong to (group).",
  "row.invalid": (f: { reason: string }) => f.reason,
  "row.skipped": (f: { reason: string }) => f.reason,
  "rows.alike": (f: { count: number; code: string; example: string; rows: number[] }) =>
    `${showNumber(f.count)} more rows have a note like this: ${f.example}`,
  "role.unknown": (f: { value: string }) =>
    `${quoted(f.value)} is not a role. Answer with word=${f.value.slice(0, 120).toWellFormed()}=member, or with manager, pi or skip.`,
  "status.unknown": (f: { value: string; column: string }) =>
    `Muster cannot tell whether ${quoted(f.value)} under ${quoted(f.column)} makes someone a member. Answer with word=${f.value.slice(0, 120).toWellFormed()}=member, or with skip.`,
  "person.twoNames": (f: { login: string; name: string; other: string; row: number }) =>
    `${quoted(f.login)} is given for ${quoted(f.name)} here, and for ${quoted(f.other)} in row ${f.row}. Two people cannot share a login.`,
  "import.ended": (f: { count: number; people: string[] }) =>
    `The end date has passed for ${some(f.people, f.count)}, so that gives no access.`,
  "import.deactivated": (f: { count: number; people: string[] }) =>
    `${some(f.people, f.count)} ${f.count === 1 ? "is" : "are"} deactivated, and will not count as a member until reactivated.`,
  "import.noAddress": (f: { count: number; people: string[] }) =>
    `The file gives no address for ${some(f.people, f.count)}, so the id becomes the username of someone new.`,
  "import.lookAlike": (f: { group: string; other: string }) =>
    `${quoted(f.group)} and ${quoted(f.other)} differ only in spacing or punctuation, and are two groups.`,
  "replace.groupAbsent": (f: { group: string }) =>
    `${quoted(f.group)} is in the folder but not in the file, so it keeps its members.`,
};

/** The form has a control for each question, in place of the sentence that names the parameter. */
export const withoutParameters = (message: string): string =>
  message.replace(/ (Confirm it \(force|Answer with [a-z]+=).*$/s, "");

/** For a problem that asks who a row means. */
export function answersTo(code: string): WhoAnswer[] {
  if (code === "person.idShared") return ["other"];
  if (code === "person.twoNames") return ["same"];
  return /^person\.(sameId|sameLogin|idOrLogin)$/.test(code) ? ["same", "other"] : [];
}

/** The file is not at fault: someone has only to say what it means. */
export const isQuestion = (code: string): boolean =>
  /^(file\.(needs|hiddenRows|namesakes)|date\.ambiguous|(role|status)\.unknown)/.test(code) ||
  answersTo(code).length > 0;
