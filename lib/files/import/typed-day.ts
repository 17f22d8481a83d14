import { dayAfter, parseInstant } from "@/lib/base/dates";
import { DateReader } from "./table/dates";

const NEAR: Record<string, number> = { yesterday: -1, today: 0, tomorrow: 1 };
const RELATIVE = /^(?:in |\+ ?)?(-?\d{1,3}|an? ) ?(d|days?|w|weeks?|m|months?|y|years?)( ago)?$/;

/** A day as someone types it: in any way that a file may have it, or counted from today. Blank text is no day. */
export function readTypedDay(typed: string, today: string): { day: string } | { fault: string } {
  const text = typed.trim().toLowerCase().replace(/\s+/g, " ");
  if (text === "") return { day: "" };
  if (Object.hasOwn(NEAR, text)) return { day: dayAfter(today, { days: NEAR[text] }) };
  const [, number, unit = "", ago] = RELATIVE.exec(text) ?? [];
  if (number) {
    const count =
      (number.startsWith("a") ? 1 : Number(number)) * (ago ? -1 : 1) * ({ w: 7, y: 12 }[unit.charAt(0)] ?? 1);
    return { day: dayAfter(today, /^[dw]/.test(unit) ? { days: count } : { months: count }) };
  }
  const reader = new DateReader();
  // Five digits are a day only to a spreadsheet.
  const day = /^[\d.,]{5}$|^\d{5}[.,]/.test(text) ? "" : reader.read(text);
  if (!/^\d{4}-\d\d-\d\d$/.test(day) || !parseInstant(day, "start", "UTC"))
    return { fault: "Type a day such as 30 Jun 2031, or “in 6 months”." };
  return reader.undecided && !reader.settled
    ? { fault: "That could be either of two days. Write the month’s name." }
    : { day };
}
