// A group's own start and end. Muster's JSON also knows them as Grouper's two times, in the extras.
import { z } from "zod";
import { parseInstant } from "@/lib/base/dates";
import { holdsAt } from "./membership";

export type GroupDates = { starts: string | null; ends: string | null };
type Extras = Record<string, unknown>;

export const isDormant = ({ starts, ends }: GroupDates, now = new Date().toISOString()): boolean =>
  !holdsAt({ startsAt: starts, endsAt: ends }, now);

const TIMES = [
  ["starts", "enabledTime"],
  ["ends", "disabledTime"],
] as const;

const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,3})?Z$/;

const grouperIn = (extras: Extras | undefined): Extras =>
  z.record(z.string(), z.unknown()).safeParse(extras?.grouper).data ?? {};

/** Parts extras that were sent into the dates that they hold, and the rest. What is no instant in UTC stays where it is. */
export function splitTimes(extras: Extras | undefined): { dates: Partial<GroupDates>; rest: Extras | undefined } {
  const grouper = grouperIn(extras);
  const dates: Partial<GroupDates> = {};
  for (const [field, key] of TIMES) {
    const value = grouper[key];
    const instant = typeof value === "string" && INSTANT.test(value) && parseInstant(value, "start", "UTC");
    if (!instant) continue;
    dates[field] = instant;
    delete grouper[key];
  }
  if (Object.keys(dates).length === 0) return { dates, rest: extras };
  return { dates, rest: { ...extras, grouper: Object.keys(grouper).length > 0 ? grouper : null } };
}

/** The extras with the dates put back. */
export function withTimes(extras: Extras, dates: GroupDates): Extras {
  const times = TIMES.flatMap(([field, key]) => (dates[field] ? [[key, dates[field]]] : []));
  return times.length > 0 ? { ...extras, grouper: { ...grouperIn(extras), ...Object.fromEntries(times) } } : extras;
}
