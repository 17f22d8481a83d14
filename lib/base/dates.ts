import { Temporal } from "temporal-polyfill";

/** An end typed as a day includes that day, so it is stored as the start of the next. */
export type Bound = "start" | "end";

const DAY = /^\d{4}-\d{2}-\d{2}$/;
const MOMENT = /^\d{4}-\d{2}-\d{2}[T ]\d{2}:\d{2}(?::\d{2}(?:\.\d{1,9})?)?(Z|[+-]\d{2}(?::?\d{2})?)?$/i;

/** Files repeat a few dates many times, and time zone arithmetic is slow. */
function remembered<Result>(compute: (text: string, bound: Bound, timeZone: string) => Result): typeof compute {
  const known = new Map<string, Result>();
  return (text, bound, timeZone) => {
    const key = `${text}|${bound}|${timeZone}`;
    if (!known.has(key)) {
      if (known.size > 20_000) known.clear();
      known.set(key, compute(text, bound, timeZone));
    }
    return known.get(key) as Result;
  };
}

/**
 * Reads an ISO day or moment as an instant in UTC, or gives undefined. Instants always have the same form, so they
 * can be compared as strings.
 */
export const parseInstant = remembered((text, bound, timeZone): string | undefined => {
  try {
    const instant = new Date(epochOf(text, bound, timeZone));
    // "Until 9999-12-31" is a common way to write "no end", and the day after it has no four-digit year.
    if (bound === "end" && text === "9999-12-31") return "9999-12-31T00:00:00.000Z";
    const year = instant.getUTCFullYear();
    return year >= 1900 && year <= 9999 ? instant.toISOString() : undefined;
  } catch {
    return undefined;
  }
});

function epochOf(text: string, bound: Bound, timeZone: string): number {
  if (DAY.test(text))
    return Temporal.PlainDate.from(text)
      .add({ days: bound === "end" ? 1 : 0 })
      .toZonedDateTime(timeZone).epochMilliseconds;
  const moment = MOMENT.exec(text);
  if (!moment) return Number.NaN;
  return (moment[1] ? Temporal.Instant.from(text) : Temporal.PlainDateTime.from(text).toZonedDateTime(timeZone))
    .epochMilliseconds;
}

/** The reverse of `parseInstant`: a plain day where that loses nothing, otherwise the instant itself. */
export const writeInstant = remembered((instant, bound, timeZone): string => {
  const local = Temporal.Instant.from(instant).toZonedDateTimeISO(timeZone);
  if (!local.equals(local.startOfDay())) return instant;
  return local
    .toPlainDate()
    .subtract({ days: bound === "end" ? 1 : 0 })
    .toString();
});

/** The day that a start or an end falls on, as `YYYY-MM-DD`. */
export function dayOf(instant: string, bound: Bound, timeZone: string): string {
  const inside = Temporal.Instant.from(instant).subtract({ milliseconds: bound === "end" ? 1 : 0 });
  return inside.toZonedDateTimeISO(timeZone).toPlainDate().toString();
}

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** "30 Jun 2031". Spelled out here, since the server and the browser must agree to the letter. */
export function showDay(day: string): string {
  const [year, month, date] = day.split("-").map(Number);
  return `${date} ${MONTHS[(month ?? 1) - 1]} ${year}`;
}

/** "30 Jun 2031, 14:05" */
export function showMoment(instant: string, timeZone: string): string {
  const local = Temporal.Instant.from(instant).toZonedDateTimeISO(timeZone);
  return `${showDay(local.toPlainDate().toString())}, ${local.toPlainTime().toString({ smallestUnit: "minute" })}`;
}

/** A membership's start or end: its day, with the time only when it has one. */
export function showBound(instant: string, bound: Bound, timeZone: string): string {
  const written = writeInstant(instant, bound, timeZone);
  return DAY.test(written) ? showDay(written) : showMoment(instant, timeZone);
}

/** "Until 30 Jun 2031". Empty for a membership without dates. */
export function showSpan(
  { startsAt, endsAt }: { startsAt: string | null; endsAt: string | null },
  timeZone: string,
): string {
  const [from, until] = [
    startsAt && showBound(startsAt, "start", timeZone),
    endsAt && showBound(endsAt, "end", timeZone),
  ];
  if (from && until) return `${from} – ${until}`;
  return from ? `From ${from}` : until ? `Until ${until}` : "";
}

export const today = (timeZone: string): string => Temporal.Now.plainDateISO(timeZone).toString();

/** Whole months from the last day of one lead to the last day of another. It stops at the last day that can be written. */
export function dayAfter(day: string, { days = 0, months = 0 }: { days?: number; months?: number }): string {
  const next = Temporal.PlainDate.from(day).add({ months, days });
  if (next.year > 9999) return "9999-12-31";
  return months !== 0 && days === 0 && day === monthEnd(day) ? monthEnd(next.toString()) : next.toString();
}

export const monthEnd = (day: string): string => Temporal.PlainDate.from(day).with({ day: 31 }).toString();

/** The instant on the zone's clock, as `YYYY-MM-DDTHH:MM:SS`. */
export function localOf(instant: string, timeZone: string): string {
  return Temporal.Instant.from(instant)
    .toZonedDateTimeISO(timeZone)
    .toPlainDateTime()
    .toString({ smallestUnit: "second" });
}

/** The Mondays of this week and those before it, oldest first, each with the instant at which it began. */
export function lastWeeks(count: number, timeZone: string): { day: string; instant: string }[] {
  const today = Temporal.Now.plainDateISO(timeZone);
  return Array.from({ length: count }, (_, index) => {
    const monday = today.subtract({ days: today.dayOfWeek - 1 + 7 * (count - 1 - index) });
    return { day: monday.toString(), instant: monday.toZonedDateTime(timeZone).toInstant().toString() };
  });
}
