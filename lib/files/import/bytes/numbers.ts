// A workbook's number, as its format shows it.
import { format, getFormatInfo } from "numfmt";

/** A spreadsheet's dates have no zone, and are read as UTC. */
export const dateText = (time: number): string =>
  new Date(Math.round(time / 1000) * 1000).toISOString().slice(0, 19).replace("T00:00:00", "");

/** The formats that a workbook refers to without spelling them out (ECMA-376, 18.8.30). */
export function builtInFormat(id: number): string {
  const within = (from: number, to: number): boolean => id >= from && id <= to;
  if (within(18, 21) || within(45, 47)) return "hh:mm:ss";
  if (within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81)) return "yyyy-mm-dd";
  return { 1: "0", 2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%" }[id] ?? "General";
}

/** Plain digits stay as written, so that a long id is not rounded a second time. One that has been rounded shows it. */
function generalText(written: string): string {
  const value = Number(written);
  if (/^-?\d+$/.test(written) || !Number.isFinite(value)) return written;
  return Math.abs(value) >= 1e15 ? value.toExponential(5).toUpperCase() : String(Number(value.toPrecision(15)));
}

const DAY_MS = 86_400_000;
const LAST_DAY = 2_957_000;
const LONGEST_FORMAT = 255;

/** Dates come as ISO, which leaves no doubt about their order. Ids lose nothing by being without thousands' marks. */
export function formatterOf(code: string, is1904: boolean): (written: string) => string {
  let type = "error";
  try {
    if (code.length <= LONGEST_FORMAT) type = getFormatInfo(code).type;
  } catch {
    // A format that cannot be parsed is shown as none.
  }
  if (["error", "general", "text", "scientific"].includes(type) || /^(0|#,##0)(;|_|$)/.test(code)) return generalText;
  const dayZero = is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return (written) => {
    const value = Number(written);
    if (!Number.isFinite(value) || Math.abs(value) >= 1e15) return generalText(written);
    if (type !== "date" && type !== "datetime") return format(code, value, { throws: false, nbsp: false }).trim();
    return value < 0 || value > LAST_DAY ? "########" : dateText(dayZero + value * DAY_MS);
  };
}
