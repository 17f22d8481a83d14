import type { Access } from "@/lib/access/access";
import { parseInstant } from "@/lib/base/dates";
import type { At } from "@/lib/graph/time";
import { refuse } from "@/lib/model/problems";

/** An instant as a caller may write it. A day alone means its end. */
export function parseAt(access: Access, text: string | undefined): At {
  if (!text) return undefined;
  // A plus sign that was not escaped in an address arrives as a space.
  const instant = parseInstant(text.replace(/(T[\d:.]+) (\d\d:?\d\d)$/, "$1+$2"), "end", access.settings.timeZone);
  if (!instant) return refuse("date.invalid", { value: text }, "at");
  return text.length === "YYYY-MM-DD".length ? new Date(Date.parse(instant) - 1).toISOString() : instant;
}
