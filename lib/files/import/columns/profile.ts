// What each column holds, from every row of the file.
import { isDue, pause } from "@/lib/base/pacing";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { cleanCell, NOTHING } from "@/lib/files/import/table/cells";
import { DateReader } from "@/lib/files/import/table/dates";
import { headerKey } from "@/lib/files/import/table/fields";
import type { Grid } from "@/lib/files/import/table/grid";
import type { Outline } from "@/lib/files/import/table/header";
import { breakageOf, isAside, isFooter } from "@/lib/files/import/table/junk";
import { flagIn, GONE, HERE, wordKey } from "@/lib/files/import/table/words";
import { UUID } from "@/lib/model/refs";

const KINDS = ["address", "guid", "number", "date", "future", "flag", "spaced"] as const;
type Kind = (typeof KINDS)[number];

/** How many cells are of each kind, and these. */
export type Profile = Record<Kind, number> & {
  filled: number;
  blank: number;
  /** The different values, by `wordKey`. Missing if there are too many for them to be words. */
  words?: Set<string>;
  /** The first cell that says that someone has gone, that someone is there, and that begins to say the former. */
  gone?: string;
  here?: string;
  remark?: string;
  /** Some rows' cells. Every column has the same rows, and enough of them for one that starts late. */
  sample: string[];
};

export const mostly = (profile: Profile, kind: Kind): boolean => profile[kind] * 2 > profile.filled;

const MOST_WORDS = 60;
const FIRST_ROWS = 200;
const LATE_VALUES = 20;
const MOST_SAMPLED = 400_000;
const LONGEST = 200;

const REMARK =
  /^(has |was )?(left|leaving|withdr[ae]w|terminated|dropped|resigned|retired|removed?|deceased|no longer|do not (add|include)|not a member)\b/i;

const emptyProfile = (rows: number, sampled: number): Profile => ({
  ...(Object.fromEntries(KINDS.map((kind) => [kind, 0])) as Record<Kind, number>),
  filled: 0,
  blank: rows,
  words: new Set(),
  sample: new Array<string>(sampled).fill(""),
});

export async function profilesOf(grid: Grid, { header, titles }: Outline): Promise<Profile[]> {
  const profiles = header?.cells.map(() => emptyProfile(0, 0)) ?? [];
  const keys = header?.cells.map(headerKey) ?? [];
  const lastTitle = (header ?? titles.at(-1))?.number ?? -1;
  const [dates, now] = [new DateReader(), new Date().toISOString()];
  const known = new Map<string, Facts>();
  let [rows, sampled] = [0, 0];

  for await (const batch of grid())
    for (const { number, cells } of batch) {
      if (isDue()) await pause();
      if (cells.length > LIMITS.columns) refuseTooLarge(`Row ${number}`, LIMITS.columns, "columns");
      if (number <= lastTitle) continue;
      const values = cells.map((cell) => cleanCell(cell.slice(0, LONGEST)));
      if (isAside(values, keys) || isFooter(values)) continue;
      while (!header && profiles.length < values.length) profiles.push(emptyProfile(rows, sampled));
      let isWanted = ++rows <= FIRST_ROWS;
      for (const [column, profile] of profiles.entries()) {
        const value = values[column] ?? "";
        if (value === "") continue;
        let facts = known.get(value);
        if (!facts) {
          facts = factsOf(value, dates, now);
          if (known.size < 5000) known.set(value, facts);
        }
        if (facts.isNothing) values[column] = "";
        else if (count(profile, value, facts) <= LATE_VALUES) isWanted = true;
      }
      if (!isWanted || sampled * profiles.length > MOST_SAMPLED) continue;
      sampled++;
      for (const [column, { sample }] of profiles.entries()) sample.push(values[column] ?? "");
    }
  for (const profile of profiles) profile.blank = rows - profile.filled;
  return profiles;
}

type Facts = { kinds: Kind[]; key: string; isNothing?: boolean; isRemark?: boolean };

function factsOf(value: string, dates: DateReader, now: string): Facts {
  if (NOTHING.test(value) || breakageOf(value, false)) return { kinds: [], key: "", isNothing: true };
  if (/\S@\S/.test(value) && (/\S@\S+\.\S/.test(value) || !/\s/.test(value))) return { kinds: ["address"], key: value };
  const key = wordKey(value);
  const kinds: Kind[] = flagIn(key) === undefined ? [] : ["flag"];
  if (/^\d+$/.test(value)) kinds.push("number");
  else if (UUID.test(value.replace(/^\{|\}$/g, "").toLowerCase())) kinds.push("guid");
  else {
    const day = /\d\D+\d/.test(value) && /^\d{4}-\d\d-\d\d/.exec(dates.read(value))?.[0];
    if (day) kinds.push("date");
    else if (value.includes(" ")) kinds.push("spaced");
    if (day && day > now) kinds.push("future");
  }
  return { kinds, key, isRemark: REMARK.test(value) };
}

/** Returns how many filled cells the column now has. */
function count(profile: Profile, value: string, { kinds, key, isRemark }: Facts): number {
  for (const kind of kinds) profile[kind]++;
  if (profile.words && profile.words.add(key).size > MOST_WORDS) profile.words = undefined;
  if (!profile.gone && GONE.has(key)) profile.gone = value;
  if (!profile.here && HERE.has(key)) profile.here = value;
  if (isRemark) profile.remark ??= value;
  return ++profile.filled;
}
