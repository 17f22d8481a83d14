// Says what each column holds, from its header or else from its values.

import { fold } from "@/lib/base/normalize";
import { parseAddress } from "@/lib/model/addresses";
import { UUID } from "@/lib/model/refs";
import { DateReader } from "./dates";
import { type Field, fieldOf, GROUP_FIELDS, headerKey, isSecret, PERSON_FIELDS } from "./fields";
import { type Layout, ROLE_WORDS } from "./layouts";

const mostly = (values: string[], test: (value: string) => boolean): boolean => {
  const present = values.filter(Boolean);
  return present.length > 0 && present.filter(test).length * 2 > present.length;
};
const GROUP_WORD = /\b(lab|group|team|club|users|staff)\b/i;
const isAddress = (value: string): boolean => value.includes("@");

export function fromHeader(headers: string[], layout: Layout | undefined, values: string[][]): (Field | undefined)[] {
  const fields = headers.map((header) =>
    isSecret(header)
      ? "secret"
      : (layout?.columns.find(([key]) => key.test(headerKey(header)))?.[1] ?? fieldOf(header)),
  );
  const has = (some: Field[]): boolean => fields.some((field) => field && some.includes(field));
  if (layout) return fields;

  const named = (key: string): number => headers.findIndex((header) => headerKey(header) === key);
  // "Group name" and "Group email" are one group said twice. Only repeated or numbered headers are several.
  const groupKeys = headers.map(headerKey).filter((key, column) => fields[column] === "group" && !/\d$/.test(key));
  const chief = ["group", "groupname", "grouppath"].find((key) => groupKeys.includes(key)) ?? groupKeys[0];
  for (const key of groupKeys) if (key !== chief) fields[named(key)] = undefined;
  // Beside a column of addresses, "Member" or "PI" holds names, and "Members" a count.
  for (const [column, field] of fields.entries()) {
    const cells = values[column] ?? [];
    if (field === "login" && has(["email"]) && mostly(cells, (value) => /\s/.test(value) && !isAddress(value)))
      fields[column] = "fullName";
    if (field === "pis" && has(["email"]) && !mostly(cells, isAddress)) fields[column] = undefined;
    // Beside a group's description it is the group's.
    if (
      field === "uuid" &&
      ((has(["description", "members"]) && !has(["email", "username", "login"])) ||
        !mostly(cells, (value) => UUID.test(value.toLowerCase())))
    )
      fields[column] = undefined;
    if (field === "members" && mostly(cells, (value) => /^\d{1,3}$/.test(value))) fields[column] = undefined;
  }
  if (!has(["email", "username", "login", "members"])) {
    // With two, such as a student's and a supervisor's, there is no telling which is the member.
    const [column, ...others] = fields.flatMap((field, index) =>
      !field && mostly(values[index] ?? [], isAddress) ? [index] : [],
    );
    if (column !== undefined && others.length === 0) fields[column] = "email";
  }
  // "Name" is the group's in a row for each group, and "Manager" is a role there but someone's boss elsewhere.
  if (!has(["email", "username", "login", "firstName", "lastName"])) {
    if (!has(GROUP_FIELDS) && named("name") >= 0 && (has(["members", "description"]) || !has(PERSON_FIELDS)))
      fields[named("name")] = "group";
    for (const key of ["manager", "owner"]) if (named(key) >= 0 && has(GROUP_FIELDS)) fields[named(key)] = "managers";
    if (named("displayname") >= 0 && has(GROUP_FIELDS)) fields[named("displayname")] = "groupTitle";
  } else {
    // With a row for each person, a description is that person's.
    const column = named("description");
    if (column >= 0) fields[column] = undefined;
  }
  return fields;
}

/** Without a header, only what the values themselves show is taken. The rest is left unknown, to be asked. */
export function fromValues(values: string[][], hasGroup: boolean): (Field | undefined)[] {
  const dates = new DateReader();
  const fields = values.map((cells): Field | undefined => {
    if (!cells.some(Boolean)) return "ignore";
    if (mostly(cells, isAddress)) return "login";
    if (mostly(cells, (value) => Object.hasOwn(ROLE_WORDS, headerKey(value)))) return "role";
    return mostly(cells, (value) => !/^\d+$/.test(value) && /^\d{4}-\d\d-\d\d/.test(dates.read(value)))
      ? "ends"
      : undefined;
  });
  if (fields.filter((field) => field === "ends").length === 2) fields[fields.indexOf("ends")] = "starts";
  // Days that have passed are more likely when people joined, or were born, than when they are to leave.
  const ends = fields.indexOf("ends");
  const isUnclear =
    ends >= 0 &&
    !fields.includes("starts") &&
    mostly(values[ends] ?? [], (value) => Date.parse(dates.read(value)) < Date.now());
  if (isUnclear) return fields.with(ends, undefined);
  const open = (): number[] => fields.flatMap((field, column) => (field ? [] : [column]));
  const logins = fields.flatMap((field, column) => (field === "login" ? [column] : []));
  const [first = 0] = logins;
  if (logins.length === 0) return open().length === 1 && hasGroup ? fields.map((field) => field ?? "login") : fields;
  // A group followed by its people.
  if (logins.length > 1)
    return fields.map((field, column) =>
      field === "login" ? "members" : !field && column === 0 && !hasGroup ? "group" : field,
    );

  // An address usually spells part of its owner's name, which tells the columns of names from a column of groups.
  const locals = (values[first] ?? []).map((value) =>
    fold(parseAddress(value).login.split("@", 1)[0]?.slice(0, 254) ?? ""),
  );
  const spellsName = (column: number): boolean => {
    const cells = values[column] ?? [];
    const hits = cells.filter((value, row) =>
      fold(value)
        .split(/[\s,]+/)
        .some((word) => word.length > 1 && locals[row]?.includes(word)),
    );
    return hits.length * 2 >= cells.filter(Boolean).length && !mostly(cells, (value) => GROUP_WORD.test(value));
  };
  const hit = open().find(spellsName);
  const spare = open().length - (hasGroup ? 0 : 1);
  if (hit !== undefined) {
    const isWhole = mostly(values[hit] ?? [], (value) => /\s/.test(value));
    const partner = [hit + 1, hit - 1].find((column) => open().includes(column) && (spare > 1 || spellsName(column)));
    if (isWhole || partner === undefined) fields[hit] = "fullName";
    else [fields[Math.min(hit, partner)], fields[Math.max(hit, partner)]] = ["firstName", "lastName"];
  }
  const [last, ...others] = open();
  const rest = (values[last ?? 0] ?? []).filter(Boolean);
  const mayBeNames =
    hit === undefined &&
    new Set(rest).size === rest.length &&
    mostly(rest, (value) => /^\p{Lu}\S+,? \p{Lu}\p{Ll}/u.test(value) && !GROUP_WORD.test(value));
  if (last !== undefined && others.length === 0 && !hasGroup && !mayBeNames) fields[last] = "group";
  return fields;
}
