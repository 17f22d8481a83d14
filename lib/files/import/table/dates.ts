export type DateOrder = "dmy" | "mdy";

const MONTHS = [
  /^(jan|jän|ene)/,
  /^(feb|fév)/,
  /^(mar|mär)/,
  /^(apr|avr|abr)/,
  /^(may|mai)/,
  /^(jun|juin)/,
  /^(jul|juil)/,
  /^(aug|aoû|ago)/,
  /^sep/,
  /^(oct|okt)/,
  /^nov/,
  /^(dec|dez|déc|dic)/,
];

const TIME = /(?:[T\s]|,\s)\s*(\d{1,2}):(\d{2})(?::(\d{2})(\.\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|[+-]\d{2}(?::?\d{2})?)?$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/i;
const DAY_ZERO_OF_SPREADSHEETS = Date.UTC(1899, 11, 30);

const two = (value: number | string): string => String(value).padStart(2, "0");

/**
 * Turns the dates of one file into ISO form. Whether the day or the month comes first is one decision for the whole
 * file, so it is read once to gather the evidence, and again if a date depended on the answer.
 */
export class DateReader {
  private readonly evidence = new Set<DateOrder>();
  private readonly known = new Map<string, string>();
  private onlyDotted = true;
  /** The first date that could be either. */
  undecided?: string;

  constructor(private readonly order?: DateOrder) {}

  /** What the file shows. Dates with dots have the day first wherever they are written. */
  get settled(): DateOrder | undefined {
    if (this.evidence.size === 0) return this.onlyDotted ? "dmy" : undefined;
    return this.evidence.size === 1 ? [...this.evidence][0] : undefined;
  }

  /** Text that is no date comes back as it is, for the planner to refuse. */
  read(text: string): string {
    let iso = this.known.get(text);
    if (iso === undefined) {
      iso = (text.length <= 60 && this.convert(text)) || text;
      if (this.known.size < 50_000) this.known.set(text, iso);
    }
    return iso;
  }

  private convert(text: string): string | undefined {
    if (/^\d{5}([.,]\d+)?$/.test(text)) {
      const seconds = Math.round(Number(text.replace(",", ".")) * 86_400);
      return new Date(DAY_ZERO_OF_SPREADSHEETS + seconds * 1000).toISOString().slice(0, 19).replace("T00:00:00", "");
    }
    const time = TIME.exec(text);
    const day = this.day(text.slice(0, time?.index).replace(WEEKDAY, "").trim().toLowerCase());
    if (!day || Number.isNaN(Date.parse(day)) || new Date(day).toISOString().slice(0, 10) !== day) return undefined;
    if (!time) return day;
    const [, hours, minutes, seconds = "00", fraction = "", half, zone = ""] = time;
    const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
    const clock = `${two(hour)}:${minutes}:${seconds}`;
    // Spreadsheets and databases add midnight to a plain day, which for an end must still include that day.
    return clock === "00:00:00" && !zone && Number(fraction) === 0
      ? day
      : `${day}T${clock}${fraction}${zone.replace(/^(z|utc|gmt)$/i, "Z")}`;
  }

  private day(text: string): string | undefined {
    const iso = (year = "", month: number | string = 0, date = ""): string =>
      `${year.length === 2 ? `${Number(year) < 70 ? 20 : 19}${year}` : year}-${two(month)}-${two(date)}`;
    const yearFirst =
      /^(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[日.]?$/.exec(text) ?? /^(\d{4})(\d{2})(\d{2})$/.exec(text);
    if (yearFirst) return iso(yearFirst[1], yearFirst[2], yearFirst[3]);

    const numeric = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})$/.exec(text);
    if (numeric) {
      const [, first, mark, second, year] = numeric;
      const order = this.orderFor(text, Number(first), Number(second), mark === ".");
      return order === "dmy" ? iso(year, second, first) : iso(year, first, second);
    }

    const word = /\p{L}{3,}/u.exec(text)?.[0] ?? "";
    const month = MONTHS.findIndex((name) => name.test(word)) + 1;
    const [first = "", second = "", ...more] = text.match(/\d+/g) ?? [];
    if (month === 0 || second === "" || more.length > 0) return undefined;
    return first.length === 4 ? iso(first, month, second) : iso(second, month, first);
  }

  private orderFor(text: string, first: number, second: number, dotted: boolean): DateOrder {
    this.onlyDotted &&= dotted;
    const shown = first > 12 && second <= 12 ? "dmy" : second > 12 && first <= 12 ? "mdy" : undefined;
    if (shown) this.evidence.add(shown);
    else if (first !== second && first <= 12) this.undecided ??= text;
    return this.order ?? shown ?? "dmy";
  }
}
