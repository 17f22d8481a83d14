import { listed, quoted } from "@/lib/base/words";

type None = Record<string, never>;

/** The part of the catalogue of problems that is about files. */
export const FILE_WORDING = {
  "file.unreadable": (f: { reason: string }) => f.reason,
  "file.tooLarge": (f: { reason: string }) => f.reason,
  "file.notice": (f: { reason: string }) => f.reason,
  "file.partial": (f: { reason: string }) =>
    `${f.reason} It cannot drive a replace, which would remove the members that it leaves out.`,
  "file.modeConflict": (f: { stated: string; chosen: string }) =>
    `The file says to ${f.stated}, but the mode is ${f.chosen}. Leave the mode out, or change the file.`,
  "file.needsColumns": (f: { reason: string }) =>
    `${f.reason} Give the columns plain headers, such as “group,email”, or match the columns in the form.`,
  "file.needsSheet": (f: { sheets: string[] }) =>
    `The workbook has several sheets with people or groups: ${listed(f.sheets.map(quoted))}. Choose one (sheet).`,
  "date.ambiguous": (f: { value: string }) =>
    `${quoted(f.value)} could have the day or the month first, and the other rows do not settle it. Choose the order (dateOrder=dmy or mdy), or write dates as YYYY-MM-DD.`,
  "import.notFound": (_: None) => "There is no such import.",
  "import.busy": (_: None) => "This import has moved on. Reload the page to see where it stands.",
  "name.nearMiss": (f: { value: string; existing: string }) =>
    `${quoted(f.value)} is new, but very like ${quoted(f.existing)}. Check that it is not a slip.`,
  "file.needsGroup": (_: None) => "The file names no group. Choose the group that its people belong to (group).",
  "row.invalid": (f: { reason: string }) => f.reason,
  "row.skipped": (f: { reason: string }) => f.reason,
  "role.unknown": (f: { value: string }) => `${quoted(f.value)} is not a role. Use member, manager or pi.`,
};
