import { Cron } from "croner";
import { quoted } from "@/lib/base/words";
import { refuse } from "@/lib/model/problems";

/** Null for a date that never comes. It throws for what is no cron. */
export const nextTime = (cron: string, timezone: string, after = new Date()): string | null =>
  new Cron(cron, { timezone }).nextRun(after)?.toISOString() ?? null;

/** As it is stored. */
export function checkSchedule(given: string | null, timeZone: string): string | null {
  if (given === null) return null;
  const cron = given.trim().split(/\s+/).join(" ");
  const refuseIt = (why: string): never =>
    refuse("input.invalid", { reason: `The schedule ${quoted(given)} ${why}.` }, "schedule");
  // A sixth field means seconds to some programs and years to others.
  if (cron.split(" ").length !== 5 && !/^@[a-z]+$/.test(cron))
    refuseIt("needs cron’s five fields: minute, hour, day, month and weekday");
  let next: string | null;
  try {
    next = nextTime(cron, timeZone);
  } catch (error) {
    return refuseIt(`cannot be read: ${String(error).replace(/^.*?CronPattern: |\.$/g, "")}`);
  }
  return next ? cron : refuseIt("names a day that never comes");
}
