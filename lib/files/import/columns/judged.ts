// A column while it is being judged, and the verdicts that it can get.

import { entry } from "@/lib/base/maps";
import { fold } from "@/lib/base/normalize";
import { type Field, headerKey } from "@/lib/files/import/table/fields";
import type { Profile } from "./profile";

export type Judged = {
  index: number;
  header: string;
  /** As `headerKey` gives it. */
  key: string;
  /** The header's words in lower case, parted by single spaces. */
  words: string;
  profile: Profile;
  /** Undefined until there is a verdict. */
  field?: Field;
  /** The caller said what it holds, so no rule may change that. */
  isGiven?: boolean;
  /** Why it is ignored. It completes a sentence that begins with the header. */
  why?: string;
  /** It is ignored though the file's author may have meant it to count. */
  isNoted?: boolean;
  /** Why it has to be asked about, in the same form as `why`. */
  doubt?: string;
  hasUnclearBlanks?: boolean;
};

export function toJudge(header: string, profile: Profile, index: number): Judged {
  const words = fold(header.replace(/(\p{Ll})(\p{Lu})|(\p{L})(\d)/gu, "$1$3 $2$4"))
    .replace(/'s\b/g, "")
    .replace(/\be.mail/g, "email")
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
  return { index, header, key: headerKey(header), words, profile };
}

export function ignore(column: Judged, why: string): void {
  Object.assign(column, { field: "ignore", why, isNoted: column.profile.filled > 0 });
}

export function ask(column: Judged, doubt: string): void {
  Object.assign(column, { field: "ignore", doubt, why: undefined, isNoted: false });
}

export const holding = (columns: Judged[], ...fields: Field[]): Judged[] =>
  columns.filter(({ field }) => field && fields.includes(field));

export const has = (columns: Judged[], ...fields: Field[]): boolean => holding(columns, ...fields).length > 0;

/** Those with values in them and no verdict yet. */
export const open = (columns: Judged[]): Judged[] =>
  columns.filter(({ field, profile }) => !field && profile.filled > 0);

export const LOGINS: Field[] = ["email", "username", "login"];
export const NAMES: Field[] = ["firstName", "lastName", "fullName"];

/** Some person has one value in one row, and another in the next. */
export function variesWithin({ profile }: Judged, login: Judged): boolean {
  const values = new Map<string, string>();
  return profile.sample.some((value, row) => {
    const person = login.profile.sample[row] ?? "";
    return person !== "" && value !== "" && entry(values, person, () => value) !== value;
  });
}
