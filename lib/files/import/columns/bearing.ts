// Whether a column that Muster does not know by its header could bear on who is a member.
import { quoted } from "@/lib/base/words";
import { flagIn, PLAIN_ROLES, roleIn, standingIn } from "@/lib/files/import/table/words";
import * as HEADERS from "./headers";
import { ask, has, holding, ignore, type Judged } from "./judged";
import { mostly } from "./profile";

/** Leaves the column without a verdict if nothing in it speaks either way. In a known layout, only clear signs count. */
export function judgeBearing(column: Judged, columns: Judged[], inLayout: boolean): void {
  const { words, profile } = column;
  const speaksOfLeaving =
    HEADERS.LEAVING.test(words) || !!profile.gone || (!!profile.here && HEADERS.STATUS.test(words));
  if (column.key === "useraccountcontrol")
    Object.assign(column, { field: "ignore", why: "only says which rows are skipped" });
  else if (HEADERS.HARMLESS.test(words) && !speaksOfLeaving) ignore(column, "has no bearing on who is a member");
  else if (mostly(profile, "date")) judgeDates(column, columns, inLayout);
  else if (mostly(profile, "flag") && profile.number <= profile.flag) judgeFlags(column, inLayout);
  else judgeWords(column, columns, inLayout);
}

function judgeDates(column: Judged, columns: Judged[], inLayout: boolean): void {
  const { words, profile } = column;
  const isEnd =
    words === "to" ||
    HEADERS.ENDS.test(words) ||
    HEADERS.LEAVING.test(words) ||
    HEADERS.GONE_IF_YES.test(words.replace(/ (on|at|date)$|^date (of )?/, ""));
  if (HEADERS.NOT_THE_MEMBERSHIP.test(words) || /^(join|leave|start|end) time$|^last leave$|annual leave/.test(words))
    ignore(column, "holds dates of something other than the membership");
  else if (isEnd && !has(columns, "ends") && HEADERS.OWN_END.test(words)) column.field = "ends";
  else if (isEnd) ask(column, "holds dates, which may be when people leave");
  else if (!inLayout && profile.future > 0) ask(column, "holds dates to come, which may be when people start or leave");
  else if (!inLayout && profile.blank > 0 && !/join|start|hire|since|added|regist|enrol|sign|last/.test(words))
    ask(column, "holds dates for only some people, which may be when they left");
}

function judgeFlags(column: Judged, inLayout: boolean): void {
  const { words, profile } = column;
  const answers = new Set([...(profile.words ?? [])].map(flagIn));
  if (HEADERS.STAYS_IF_YES.test(words) || /^((member|membership|account|user) )?(status|state)$/.test(words))
    column.field = "status";
  else if (HEADERS.GONE_IF_YES.test(words)) column.field = "leaver";
  else if (HEADERS.PI_IF_YES.test(words)) column.field = "piFlag";
  else if (HEADERS.MANAGER_IF_YES.test(words)) column.field = "managerFlag";
  else if (HEADERS.LEAVING.test(words) && answers.has(true)) ask(column, "may say who has left");
  else if (
    /^(has|needs|wants|owns|speaks|uses) (?!.*(access|account|member|consent|contract|paid|quit|gone))/.test(words)
  )
    ignore(column, "has no bearing on who is a member");
  else if (!inLayout && (answers.size > 1 || (answers.has(true) && profile.blank > 0)))
    ask(column, "says yes of some people and not of others, which may be who is a member");
}

function judgeWords(column: Judged, columns: Judged[], inLayout: boolean): void {
  const { words, profile } = column;
  const values = [...(profile.words ?? [])];
  const known = values.filter(standingIn);
  const { gone, here } = profile;
  if (HEADERS.STATUS.test(words) && HEADERS.NOT_THE_MEMBERSHIP.test(words))
    ignore(column, "is the status of something other than the membership");
  else if (HEADERS.STATUS.test(words) && (gone || here || known.length * 2 > values.length)) column.field = "status";
  // "State" is as often part of an address, and "Enrolment" a number.
  else if (HEADERS.STATUS.test(words.replace(/\b(state|enroll?ment (no|number|id|key|year))\b/, "")) && !inLayout)
    ask(column, "seems to be a status, in words that Muster does not know");
  else if (
    HEADERS.GONE_IF_YES.test(words) ||
    HEADERS.LEAVING.test(words) ||
    (HEADERS.ENDS.test(words) && !mostly(profile, "spaced") && /\d{4}/.test(values.join()))
  )
    ask(column, "may say who has left, or when");
  else if (
    /\b(type|kind|class)$/.test(words) &&
    !has(columns, "memberKind") &&
    values.some((value) => /^(group|device|computer|bot)$/.test(value)) &&
    values.some((value) => /^(user|person|people|individual|human)$/.test(value))
  )
    column.field = "memberKind";
  else if (gone && here && known.length === values.length) column.field = "status";
  else if (gone) ask(column, `holds ${quoted(gone)}, which may say that someone is not a member`);
  else if (here && values.length > 1 && known.length < values.length && values.length <= 6 && !HEADERS.NOTE.test(words))
    ask(column, `holds ${quoted(here)} for only some people, which may be who is a member`);
  else if (
    !inLayout &&
    !mostly(profile, "number") &&
    (HEADERS.MORE_GROUPS.test(words) || namesOtherGroups(column, columns))
  )
    ask(column, "may name further groups");
  else if (
    !has(columns, "role") &&
    HEADERS.OWN_ROLE.test(words) &&
    values.some((value) => (roleIn(value) ?? "member") !== "member")
  )
    column.field = "role";
  else if (profile.remark && HEADERS.NOTE.test(words))
    ask(column, `says ${quoted(profile.remark)}, which may mean that someone is not a member`);
  else if (
    !has(columns, "role") &&
    HEADERS.ROLE.test(words) &&
    values.every(roleIn) &&
    values.some((value) => PLAIN_ROLES.get(value) === "member")
  ) {
    if (/\b(role|member|membership|group|team|lab)\b/.test(words) && !/\b(site|system|global|org)/.test(words))
      column.field = "role";
    else if (!inLayout && values.length > 1) ask(column, "holds roles, which may be those in the group");
  }
}

/** Some row has in it the name of a group of the file, other than its own. */
function namesOtherGroups({ profile, words }: Judged, columns: Judged[]): boolean {
  const own = holding(columns, "group")[0]?.profile.sample ?? [];
  const groups = new Set(own.filter(Boolean));
  return !HEADERS.DESCRIBES.test(words) && profile.sample.some((value, row) => value !== own[row] && groups.has(value));
}
