import { dayAfter, parseInstant, today } from "@/lib/base/dates";
import { quoted } from "@/lib/base/words";
import { refuse } from "@/lib/model/problems";
import type { Settings } from "@/lib/model/settings";

/** The end of the day that was given, which must not have passed, or else of the day so many days from today. */
export function dayToCome({ timeZone }: Settings, given: string | undefined, days: number, field: string): string {
  const value = given ?? dayAfter(today(timeZone), { days });
  const end = parseInstant(value, "end", timeZone) ?? refuse("date.invalid", { value }, field);
  return end > new Date().toISOString()
    ? end
    : refuse("input.invalid", { reason: `${quoted(value)} has passed.` }, field);
}
