// Without a header, only what the values themselves show is taken. The rest is asked.

import { fold } from "@/lib/base/normalize";
import { PLAIN_ROLES, roleIn, standingIn, wordKey } from "@/lib/files/import/table/words";
import { spellsNames } from "./addresses";
import { has, holding, type Judged, LOGINS, open, variesWithin } from "./judged";
import { mostly, type Profile } from "./profile";

const GROUP_WORD = /\b(lab|group|team|club|users|staff)\b/i;

const most = ({ sample }: Profile, test: (value: string) => boolean): boolean =>
  sample.filter((value) => value && test(value)).length * 2 > sample.filter(Boolean).length;

export function judgeByValues(columns: Judged[], hasGroup: boolean): void {
  for (const column of open(columns)) {
    const { profile } = column;
    const words = [...(profile.words ?? [])];
    const roles = words.filter(roleIn);
    if (mostly(profile, "address")) column.field = "login";
    else if (
      most(profile, (value) => PLAIN_ROLES.has(wordKey(value))) ||
      (words.includes("member") && roles.length === words.length)
    )
      column.field = "role";
    else if (profile.here && words.every(standingIn)) column.field = "status";
    else if (mostly(profile, "date")) column.field = "ends";
  }
  const [first, second, third] = holding(columns, "ends").filter(({ isGiven }) => !isGiven);
  if (first && second && !third) first.field = "starts";
  // Days that have passed are more likely when people joined, or were born, than when they are to leave.
  else if (first && (third || (!has(columns, "starts") && !mostly(first.profile, "future")))) {
    first.field = undefined;
    return;
  }

  const needsGroup = !hasGroup && !has(columns, "group", "groups");
  const [login, ...others] = holding(columns, ...LOGINS);
  if (!login) {
    const [only, another] = open(columns);
    if (only && !another && !needsGroup && !has(columns, "members")) only.field = "login";
  } else if (others.length === 0) judgeNames(columns, login, needsGroup);
  else {
    // A group followed by its people.
    for (const column of [login, ...others]) if (!column.isGiven) column.field = "members";
    if (columns[0] && !columns[0].field && needsGroup) columns[0].field = "group";
  }
}

/** The addresses tell the columns of names from a column of groups. */
function judgeNames(columns: Judged[], login: Judged, needsGroup: boolean): void {
  const isName = ({ profile }: Judged): boolean =>
    spellsNames(login.profile.sample, profile.sample) && !most(profile, (value) => GROUP_WORD.test(value));
  const hit = open(columns).find(isName);
  if (hit) {
    const spare = open(columns).length - (needsGroup ? 1 : 0);
    const beside = open([columns[hit.index + 1], columns[hit.index - 1]].flatMap((column) => column ?? []));
    const likely = spare > 1 ? beside.filter((column) => mayBeHalfOf(column, hit) && !variesWithin(column, login)) : [];
    const partner =
      open(columns).find((column) => column !== hit && isName(column)) ??
      (likely.length > 1 ? likely.find((column) => givesInitials(column, login)) : likely[0]);
    if (!partner || mostly(hit.profile, "spaced")) hit.field = "fullName";
    else [hit.field, partner.field] = hit.index < partner.index ? ["firstName", "lastName"] : ["lastName", "firstName"];
  }
  const [last, another] = open(columns);
  if (!last || another || !needsGroup) return;
  const values = last.profile.sample.filter(Boolean);
  const mayBeNames =
    !hit &&
    new Set(values).size === values.length &&
    most(last.profile, (value) => /^\p{Lu}\S+,? \p{Lu}\p{Ll}/u.test(value) && !GROUP_WORD.test(value));
  const mayBeStatus =
    (last.profile.gone || last.profile.flag > last.profile.number) &&
    [...(last.profile.words ?? [""])].every(standingIn);
  if (!mayBeNames && !mayBeStatus && !(last.profile.gone && last.profile.here)) last.field = "group";
}

/** Capitalised words that vary about as much as the other half of the name does. */
const mayBeHalfOf = ({ profile }: Judged, half: Judged): boolean =>
  most(profile, (value) => /^\p{Lu}\D*$/u.test(value) && !GROUP_WORD.test(value)) &&
  new Set(profile.sample).size * 2 > new Set(half.profile.sample).size;

const givesInitials = ({ profile }: Judged, login: Judged): boolean =>
  profile.sample.every((value, row) => fold(login.profile.sample[row] ?? "").startsWith(fold(value).charAt(0)));
