// What programs and people put in a table that is no part of its data.
import { quoted } from "@/lib/base/words";
import { NO_RESULT } from "@/lib/files/import/bytes/sheet-xml";
import { headerKey } from "./fields";

const SPREADSHEET_ERROR =
  /^(#(N\/A|NV|N\/D|[A-ZÀ-Ý¡¿][A-ZÀ-Ý/_0]{1,14}[!?]|GETTING_DATA|#+)|Err:\d{3}|Loading(\.\.\.|…))$/;
const DITTO = /^("|''|〃|ditto|same as above)$/i;
const LOST_LIST = /^(System|Microsoft)\.[\w.]+(\[\]|`\d.*|Collection|List)$|^\[object Object\]/;
const CUT_LIST = /(\.\.\.|…)\s*[}\])]?$|[\s(,;](\+|and )\d+ (more|others)\)?$/;

/** Why a cell stands for a value and is none. Only a list can be told to be cut short. */
export function breakageOf(value: string, isList: boolean): string | undefined {
  const [first] = value;
  if (first === "#" || first === "E" || first === "L") {
    if (value === NO_RESULT)
      return "This cell has a formula whose result was never stored. Open the workbook in a spreadsheet, and save it again.";
    if (SPREADSHEET_ERROR.test(value)) return `${quoted(value)} is a spreadsheet’s error, not a value.`;
  }
  if (value.length < 14 && DITTO.test(value))
    return `${quoted(value)} stands for the cell above. Write that out, since rows may be sorted or skipped.`;
  if ((first === "S" || first === "M" || first === "[") && LOST_LIST.test(value.slice(0, 300)))
    return `${quoted(value)} is what a script writes for a list that it has not joined into text. Export it again.`;
  return (isList || first === "{") && CUT_LIST.test(value.slice(-40))
    ? `The list ${quoted(value)} is cut short. Export it again in full.`
    : undefined;
}

/** "NA" is left out, since it is as likely North America. */
export const NO_GROUP =
  /^[([<{]?(n\/a|n\.a\.?|none|null|nil|nan|no (group|team|lab)s?( (assigned|yet))?|unassigned|not (assigned|applicable)|(?<=[([<])(blank|empty)|tb[acd]|keine|aucun|[-–—_?.]+)?[)\]>}]?$/i;

const RULE = /^(?:[-=_~*+|: ]{2,})?$/;

/** A comment, a rule drawn under the header, or the header once more, as when two exports are joined. */
export function isAside(values: string[], keys: string[]): boolean {
  const [first = ""] = values;
  if (first.startsWith("# ") && !values.slice(1).some(Boolean)) return true;
  if (values.every((value) => RULE.test(value))) return true;
  return (
    keys.length > 1 &&
    values.length >= keys.length &&
    !values.some((value) => value.includes("@")) &&
    keys.every((key, column) => headerKey(values[column] ?? "") === key)
  );
}

const TOTAL =
  /^((grand|sub) ?)?(totals?|sum|count)( (of )?(members|people|users|rows|records|students|entries))?\s*(:|=|$|\(?\d+\)?$)/i;
const SIGN_OFF =
  /^((report )?(generated|printed|exported|created|prepared|downloaded|run|last updated) ?(on|by|at|from|with|:)\s|(source|note|notes|filters?( applied)?): |page \d+( of \d+)?$|\(?\d+ (rows?|records?|results?|entries|members|people|users|students)( (found|selected|affected|returned|in total|total))?[.)]?$|[-* ]*end of (the )?(report|list|file)|confidential\b.*\s.*\s|©|copyright )/i;

/** A report's last lines. A group that is only called "Total Synthesis", or has a member beside it, is none. */
export function isFooter(values: string[]): boolean {
  const start = values.findIndex(Boolean);
  if (values.some((value, column) => column > start && value.includes("@"))) return false;
  const first = values[start]?.slice(0, 300) ?? "";
  if (TOTAL.test(first)) {
    const rest = values.slice(start + 1).filter(Boolean);
    return rest.every((value) => /^\d[\d.,]{0,6}( \w+)?$/.test(value)) && (rest.length > 0 || /[\s:]/.test(first));
  }
  return SIGN_OFF.test(first);
}

/** Alone in a row, it heads the people below it who have gone. */
export const DIVIDER =
  /^[-* ]{0,9}(leavers|(left|former|removed|inactive|past|ex)([ -](members|staff|students)|:))[-*: ]{0,9}$/i;

/** For a footer that numbers the pages, whether it says that more follow. */
export function morePagesAfter(values: string[]): boolean | undefined {
  const [, page, pages] = /^page (\d+) of (\d+)$/i.exec(values.find(Boolean) ?? "") ?? [];
  return page ? Number(page) < Number(pages) : undefined;
}
