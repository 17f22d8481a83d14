// What the words in a column of roles, statuses or marks mean. A word that is not here is asked about.
import { entry } from "@/lib/base/maps";
import { fold, keyOf } from "@/lib/base/normalize";
import type { Role } from "@/lib/model/membership";

/** What a word makes of its row's person. In a column of statuses, "member" only says that they stay. */
export type Meaning = Role | "skip";

/** Case, spacing, accents and punctuation say nothing, unless the word is all punctuation. */
export const wordKey = (text: string): string =>
  fold(text.slice(0, 200)).replace(/[^\p{L}\p{N}]/gu, "") || text.replaceAll("\ufe0f", "");

const words = (...lines: string[]): Set<string> => new Set(lines.join(" ").split(" "));

/** Those that are hardly ever the name of a group. */
export const PLAIN_ROLES = new Map<string, Role>(
  Object.entries({
    member: "member members default user",
    manager: "manager labmanager owner groupowner labadmin rslabadmin",
    pi: "pi copi principalinvestigator",
  }).flatMap(([role, keys]) => keys.split(" ").map((key): [string, Role] => [key, role as Role])),
);

const LEADS =
  /^(group|team|lab|project|tech|technical|committee|channel|list)?(co)?(maintainer|lead|leader|admin|administrator|chair|chairman|chairwoman|chairperson|owner|manager)s?$/;
const BELONGS =
  /^((group|team|lab|project|committee|regular|full|ordinary)member|participant|mitglied|membre|miembro)$/;

export const roleIn = (key: string): Role | undefined =>
  PLAIN_ROLES.get(key) ?? (LEADS.test(key) ? "manager" : BELONGS.test(key) ? "member" : undefined);

/** A tick or a cross alone could only be a mark, where "yes" or "1" could answer any question. */
export const TICKS = words("x ✓ ✔ ☑ ✅ √ • ● ■ * +");
const YES = new Set([...TICKS, ...words("yes y true t 1 on ja j oui si wahr vrai")]);
const NO = words("no n false f 0 off nee nej nao nie nein non falsch faux - – — ☐ ✗ ✘ ❌");

export const flagIn = (key: string): boolean | undefined => YES.has(key) || (NO.has(key) ? false : undefined);

/** In whichever column they stand, these say that someone has gone, or has not come. */
export const GONE = words(
  "left leaver departed gone former formermember exmember pastmember formeremployee exemployee nolongeramember",
  "inactive notactive deactivated disabled suspended blocked banned archived deprovisioned offboarded revoked",
  "removed remove deleted delete terminated resigned retired dismissed separated deceased expired lapsed",
  "dropped drop droppedout withdrawn withdrew unenrolled notenrolled deregistered graduated transferredout",
  "alumni alumnus alumna alum cancelled canceled declined denied rejected unsubscribed optedout waitlisted waitlist",
  "inaktiv ausgeschieden ausgetreten exmatrikuliert gesperrt ehemalig inactif parti radie inactivo inactiva baja inattivo",
);

/** And these, that someone is there. */
export const HERE = words(
  "active current enrolled enabled employed registered subscribed aktiv immatrikuliert actif inscrit activo activa attivo",
);

/** These say so only in a column of statuses. */
const ALSO_GONE = words(
  "invited pending applicant applied requested completed ended past closed staged del drop exit exited quit",
);
const ADDS = words("add added create update keep nochange unchanged");

/** By Active Directory's `userAccountControl`. */
export const isDisabledAccount = (bits: string | undefined): boolean => (Number(bits) & 2) !== 0;

const ALSO_HERE = words(
  "ok new joined present continuing returning existing activated provisioned accepted approved confirmed valid live",
  "onleave sabbatical onsabbatical parentalleave maternityleave probation fulltime parttime permanent temporary fixedterm",
  "staff faculty employee contractor intern student undergraduate undergrad graduatestudent gradstudent postgraduate",
  "phd phdstudent phdcandidate masters mastersstudent postdoc researcher scientist technician professor lecturer fellow",
  "guest visitor visiting affiliate associate external internal regular",
);

export function standingIn(key: string): Meaning | undefined {
  if (GONE.has(key) || ALSO_GONE.has(key) || NO.has(key)) return "skip";
  return HERE.has(key) || ALSO_HERE.has(key) || ADDS.has(key) || YES.has(key) || roleIn(key) ? "member" : undefined;
}

/** Stands for an empty cell, where that is neither a yes nor a no. */
export const BLANK = "(blank)";

const whenYes = (yes: Meaning, no: Meaning, key: string): Meaning | undefined =>
  YES.has(key) ? yes : NO.has(key) ? no : undefined;

/** By what the column holds. */
const READERS = {
  role: (key, text) => {
    if (/^(banned|invited|pending)$/.test(key)) return "skip";
    const [, before = "", remark = ""] = /^([^(]+)\((.*)\)$/.exec(text) ?? [];
    return (
      roleIn(key) ??
      (standingIn(wordKey(remark)) === "skip" || /\d|emerit|until|former|elect|outgoing/i.test(remark)
        ? undefined
        : roleIn(wordKey(before)))
    );
  },
  status: standingIn,
  leaver: (key) => whenYes("skip", "member", key) ?? standingIn(key),
  piFlag: (key) => whenYes("pi", "member", key) ?? roleIn(key),
  managerFlag: (key) => whenYes("manager", "member", key) ?? roleIn(key),
  mark: (key) => whenYes("member", "skip", key) ?? roleIn(key),
} satisfies Record<string, (key: string, text: string) => Meaning | undefined>;

export type WordField = keyof typeof READERS;

/** `meaning` is null for a word that has to be asked about. */
export type Word = { word: string; column: string; meaning: Meaning | null; rows: number };

const MOST_KEPT = 1000;
const MOST_LISTED = 100;

/** Reads the words of one file, and keeps account of them. */
export class Words {
  private readonly seen = new Map<WordField, Map<string, Word>[]>();

  /** `given` is by the word in lower case, and overrules; `ofLayout` is by `wordKey`. */
  constructor(
    private readonly headers: string[],
    private readonly given: Record<string, Meaning> = {},
    private readonly ofLayout: Record<string, Meaning> = {},
  ) {}

  read(field: WordField, column: number, text: string): Word {
    const columns = entry(this.seen, field, () => []);
    const known = columns[column] ?? new Map<string, Word>();
    columns[column] = known;
    let word = known.get(text);
    if (!word) {
      word = { word: text, column: this.headers[column] ?? "", meaning: this.meaningOf(field, text), rows: 0 };
      if (known.size < MOST_KEPT) known.set(text, word);
    }
    word.rows++;
    return word;
  }

  /** Each once however it was capitalised, with the unknown ones first. */
  list(): Word[] {
    const merged = new Map<string, Word>();
    for (const known of [...this.seen.values()].flat())
      for (const word of known.values()) {
        const first = { ...word, word: word.word.slice(0, 200).toWellFormed(), rows: 0 };
        entry(merged, `${word.column}\0${keyOf(word.word)}`, () => first).rows += word.rows;
      }
    return [...merged.values()].sort((a, b) => Number(!!a.meaning) - Number(!!b.meaning)).slice(0, MOST_LISTED);
  }

  private meaningOf(field: WordField, text: string): Meaning | null {
    const own = (table: Record<string, Meaning>, key: string): Meaning | undefined =>
      Object.hasOwn(table, key) ? table[key] : undefined;
    const key = wordKey(text);
    return (
      own(this.given, keyOf(text.slice(0, 200))) ??
      own(this.ofLayout, key) ??
      READERS[field](key, text.slice(0, 200)) ??
      null
    );
  }
}
