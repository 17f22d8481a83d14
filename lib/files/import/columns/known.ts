// A header that Muster knows is believed only as far as its column's cells bear it out.
import { fold } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { GROUP_FIELDS, PERSON_FIELDS } from "@/lib/files/import/table/fields";
import { standingIn } from "@/lib/files/import/table/words";
import { ask, has, holding, ignore, type Judged, LOGINS, NAMES, open } from "./judged";
import { mostly, type Profile } from "./profile";

const own = (columns: Judged[]): Judged[] => columns.filter(({ isGiven }) => !isGiven);
const allFlags = ({ flag, filled, number, words }: Profile): boolean =>
  filled > 0 && flag === filled && (number < filled || !!words?.has("0"));

/** A column that loses its field here is judged again, as one that is not known. */
export function checkByContents(columns: Judged[], isOwnFormat: boolean): void {
  const hasEmail = has(columns, "email");
  for (const column of own(columns)) {
    const { field, profile, key } = column;
    if (profile.filled === 0) continue;
    const isNumbered = field === "group" && /\d$/.test(key);
    if (
      isNumbered
        ? profile.flag === profile.filled
        : allFlags(profile) && /^(pis|managers|members|login)$/.test(field ?? "")
    )
      column.field = undefined;
    else if (isNumbered && mostly(profile, "address") && !hasEmail && !has(columns, "login")) column.field = undefined;
    else if (
      field === "login" &&
      holding(columns, ...LOGINS).length > 1 &&
      (profile.gone || profile.here) &&
      [...(profile.words ?? [""])].every(standingIn)
    )
      column.field = "status";
    else if (field === "group" && !isOwnFormat && listsSeveral(profile))
      ask(
        column,
        "has several of its groups in one cell. Read it as groups to split them, or as group to keep such names whole",
      );
    // Beside a column of addresses, "Member" or "PI" holds names, and "Members" a count.
    else if (field === "login" && hasEmail && mostly(profile, "spaced")) column.field = "fullName";
    else if (field === "pis" && hasEmail && !mostly(profile, "address")) ignore(column, "holds no addresses");
    else if ((field === "members" || field === "managers") && isCount(profile)) ignore(column, "holds counts");
    else if (field && NAMES.includes(field) && (mostly(profile, "number") || mostly(profile, "date")))
      ignore(column, "holds numbers or dates, not names");
    // Beside a group's description it is the group's.
    else if (
      field === "uuid" &&
      (!mostly(profile, "guid") || (has(columns, "description", "members") && !has(columns, ...LOGINS)))
    )
      ignore(column, "is not a person’s uuid");
  }
}

/** As a form writes the boxes that were ticked: "Red, Blue" in one row, and "Red" in another. */
function listsSeveral({ sample }: Profile): boolean {
  const whole = new Set(sample);
  return sample.some(
    (value) => /[,;]/.test(value) && value.split(/[,;]/).some((part) => part.trim() && whole.has(part.trim())),
  );
}

const isCount = ({ sample, number, filled }: Profile): boolean =>
  number * 2 > filled && sample.every((value) => value.length <= 3);

/** "Group name" and "Group email" are one group said twice, but "Lab" and "Team" may be two. */
export function settleGroups(columns: Judged[]): void {
  const singles = own(holding(columns, "group")).filter(({ key }) => !/\d$/.test(key));
  const chief =
    ["group", "groupname", "grouppath"].flatMap((key) => singles.filter((each) => each.key === key))[0] ?? singles[0];
  const stem = ({ key }: Judged): string => key.replace(/(name|path|email|group)$/, "") || "group";
  for (const column of singles) {
    if (!chief || column.key === chief.key) continue;
    if (column.profile.filled === 0 || stem(column) === stem(chief) || mostly(column.profile, "address"))
      ignore(column, `says again what ${quoted(chief.header)} says`);
    else ask(column, `may name a second group, a folder for ${quoted(chief.header)}, or neither`);
  }
}

/** "Parent" is a group if it holds the names of the file's groups, or if the file has nobody to be a parent of. */
export function settleParents(columns: Judged[]): void {
  const groups = new Set(holding(columns, "group").flatMap(({ profile }) => profile.sample.filter(Boolean).map(fold)));
  for (const column of groups.size > 0 ? open(columns) : []) {
    const { key, profile } = column;
    if (
      !/^(parent(name|unit|org|path|slug|(group|team)?(id|code))?|partof|belongsto)$/.test(key) ||
      mostly(profile, "address")
    )
      continue;
    if (profile.sample.some((value) => groups.has(fold(value)))) column.field = "parentGroup";
    else if (!has(columns, ...NAMES) || /(id|code)$/.test(key)) ask(column, "may say which group each group is in");
  }
}

/** Repeated or numbered headers are several people. Of two columns about one person, the opaque one is no login. */
export function settleLogins(columns: Judged[]): void {
  const stem = ({ key }: Judged): string => key.replace(/\d+$/, "");
  const listed = holding(columns, "members").map(stem);
  for (const column of own(holding(columns, ...LOGINS))) {
    const twins = columns.filter((other) => other.key === column.key && other.profile.filled > 0);
    const isRepeated = twins
      .slice(0, 10)
      .some(({ profile }) => profile.sample.some((value, row) => value && value !== twins[0]?.profile.sample[row]));
    if (!isRepeated && !listed.includes(column.key)) continue;
    if (!has(columns, ...NAMES)) column.field = "members";
    else if (column !== twins[0]) ask(column, "comes twice, and may name a second person or the same one again");
  }

  const logins = holding(columns, ...LOGINS).filter(({ profile }) => profile.filled > 0);
  const isOpaque = ({ profile }: Judged): boolean => mostly(profile, "guid") || mostly(profile, "number");
  const plain = logins.filter((column) => !isOpaque(column));
  for (const column of own(logins).filter(isOpaque)) {
    const isUsername = column.field === "username" && column.key !== "uid" && !mostly(column.profile, "guid");
    if (plain.some(({ field }) => !isUsername || field === "username")) column.field = "otherId";
  }
  const [email] = holding(columns, "email");
  for (const column of own(holding(columns, "login")))
    if (email && /^(member|person)$/.test(column.key) && mostly(column.profile, "address") && differ(column, email))
      ask(column, `holds other addresses than ${quoted(email.header)}`);
}

const differ = (a: Judged, b: Judged): boolean =>
  a.profile.sample.some((value, row) => value && !fold(value).includes(fold(b.profile.sample[row] ?? "")));

/** "Manager" is a role in a row for each group, but someone's boss in a row for each person. */
export function settleLeaders(columns: Judged[]): void {
  const isLeader = ({ key, field, profile }: Judged): boolean =>
    !field &&
    /^(team|group|lab|project)?(manager|owner|lead|leader|maintainer|admin|chair)(email|username)?\d*$/.test(key) &&
    !allFlags(profile);
  const [name] = holding(columns, "fullName");
  const isGroupsName = name?.key === "name" && !has(columns, ...GROUP_FIELDS) && has(columns, "members", "description");
  const hasPerson =
    has(columns, ...LOGINS, "firstName", "lastName", "externalId", "otherId", "uuid") ||
    (name && name.key !== "displayname" && !isGroupsName) ||
    (!has(columns, "members") &&
      columns.some((each) => !each.field && !isLeader(each) && mostly(each.profile, "address")));
  const isBesideMember = holding(columns, "login").some(({ key }) => key === "member") && !has(columns, ...NAMES);
  for (const column of columns.filter(isLeader))
    if (!hasPerson && (isGroupsName || has(columns, ...GROUP_FIELDS))) column.field = "managers";
    else if (isBesideMember && column.profile.filled > 0 && !mostly(column.profile, "spaced"))
      ask(column, "may name the group’s managers, or each member’s own");
}

/** "Name" is the group's in a row for each group, and half of a person's beside the other half. */
export function settleNames(columns: Judged[]): void {
  const named = (key: string): Judged | undefined => own(columns).find((column) => column.key === key);
  const [name, description, displayName] = [named("name"), named("description"), named("displayname")];
  if (!has(columns, ...LOGINS, "firstName", "lastName")) {
    if (
      name &&
      !has(columns, ...GROUP_FIELDS) &&
      (has(columns, "members", "description") || !has(columns, ...PERSON_FIELDS))
    )
      name.field = "group";
    if (displayName && has(columns, ...GROUP_FIELDS)) displayName.field = "groupTitle";
    return;
  }
  if (description?.field === "description") ignore(description, "describes the person, not the group");
  const [half, otherHalf] = holding(columns, "firstName", "lastName");
  if (name?.field !== "fullName" || !half || otherHalf) return;
  const repeats = half.profile.sample.filter(
    (value, row) =>
      value &&
      fold(name.profile.sample[row] ?? "")
        .split(/[\s,]+/)
        .includes(fold(value).split(" ")[0] ?? ""),
  );
  if (repeats.length * 2 > half.profile.sample.filter(Boolean).length)
    ignore(half, `says again what ${quoted(name.header)} says`);
  else name.field = half.field === "lastName" ? "firstName" : "lastName";
}
