import { counted } from "@/lib/base/words";

const inWords = (months: number): string =>
  months % 12 === 0 ? counted(months / 12, "year") : counted(months, "month");

/** For a select, whose empty value is `none`. A number that was set through the API is among them. */
export function monthChoices(
  none: string,
  offered: number[],
  current: number | null,
  words = inWords,
): [string, string][] {
  const all = [...new Set([...offered, ...(current ? [current] : [])])].sort((a, b) => a - b);
  return [["", none], ...all.map((months): [string, string] => [String(months), words(months)])];
}

export const everyWords = (months: number): string => `Every ${inWords(months).replace(/^1 /, "")}`;

export const repeatChoices = (none: string, current: number | null): [string, string][] =>
  monthChoices(none, [3, 6, 12], current, everyWords);
