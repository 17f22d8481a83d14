// Finds the header, or does without one, and says what each column holds.
import { parseAddress } from "@/lib/people/addresses";
import { fold, tidy } from "@/lib/text/normalize";
import { DateReader } from "./dates";
import { type Field, fieldOf, GROUP_FIELDS, headerKey, isSecret, knownHeaders, PERSON_FIELDS } from "./fields";
import type { Row } from "./grid";
import { LAYOUTS, type Layout, ROLE_WORDS } from "./layouts";

export type Shape = {
  /** Missing when the file has none. */
  header?: Row;
  /** The lines above the header, or above the first row of data. */
  titles: Row[];
  layout?: Layout;
  fields: Field[];
  /** Columns with values that nothing could be made of. */
  unknown: number[];
};

const hasAddress = (row: Row): boolean => row.cells.some((cell) => /\S@\S/.test(cell));
const filled = (row: Row): string[] => row.cells.filter((cell) => cell.trim() !== "");

function layoutOf(cells: string[]): Layout | undefined {
  const keys = cells.map(headerKey);
  return LAYOUTS.find(({ marks }) => marks.every((mark) => keys.some((key) => mark.test(key))));
}

export function shapeOf(head: Row[], hasGroup: boolean): Shape {
  const header = findHeader(head);
  const start = header ? head.indexOf(header) : firstDataRow(head);
  const data = head.slice(header ? start + 1 : start);
  const width = Math.max(0, ...(header ? [header] : data).map(({ cells }) => cells.length));
  const values = Array.from({ length: width }, (_, column) => data.map(({ cells }) => tidy(cells[column] ?? "")));

  const layout = header && layoutOf(header.cells);
  const fields = header ? fromHeader(header.cells, layout, values) : fromValues(values, hasGroup);
  const unknown = fields.flatMap((field, column) =>
    !field && !layout && values[column]?.some(Boolean) ? [column] : [],
  );
  return { header, titles: head.slice(0, start), layout, fields: fields.map((field) => field ?? "ignore"), unknown };
}

/** The row with the most known headers. A header never holds an address, though a title may. */
function findHeader(head: Row[]): Row | undefined {
  let best: { row: Row; score: number } | undefined;
  for (const row of head.slice(0, 30)) {
    if (hasAddress(row)) {
      if (filled(row).length > 1 || !/\s/.test(filled(row)[0]?.trim() ?? "")) break;
      continue;
    }
    const score = knownHeaders(row.cells) + (layoutOf(row.cells) ? 100 : 0);
    // Data can look like a header too, as "lab,member" does, so a later row must be wider to win.
    const beats =
      !best ||
      (score > best.score && filled(row).length > filled(best.row).length) ||
      (score >= 100 && best.score < 100);
    // Down a single column, a login such as "user" looks like a header, but has no titles above it.
    const isStray = row.cells.length === 1 && score < 100 && !head.slice(0, head.indexOf(row)).every(isTitle);
    if (score > 0 && beats && !isStray) best = { row, score };
    if (best && best.score > 1 && best.score >= filled(best.row).length) break;
  }
  if (best) return best.row;
  // Headers in words that are not known: a full row without an address, right above rows that have one.
  const first = head.findIndex(hasAddress);
  const [above, below] = [head[first - 1], head[first]];
  return above &&
    below &&
    filled(above).length > 1 &&
    filled(above).length >= filled(below).length &&
    !above.cells.some((cell) => /\w\.\w/.test(cell))
    ? above
    : undefined;
}

/** A title is a single cell of several words. A single word may be a login, and is left to be read as one. */
const isTitle = (row: Row): boolean =>
  filled(row).length === 1 && !hasAddress(row) && /^#|\S\s+\S|^version:/.test(filled(row)[0] ?? "");

/** In a list of one column, only the first line can be told from a name that lacks its address. */
function firstDataRow(head: Row[]): number {
  const isList = head.every((row) => filled(row).length === 1);
  return Math.max(
    0,
    head.findIndex((row, index) => !isTitle(row) || (isList && index > 0 && !row.cells[0]?.startsWith("#"))),
  );
}

const mostly = (values: string[], test: (value: string) => boolean): boolean => {
  const present = values.filter(Boolean);
  return present.length > 0 && present.filter(test).length * 2 > present.length;
};
const GROUP_WORD = /\b(lab|group|team|club|users|staff)\b/i;
const isAddress = (value: string): boolean => value.includes("@");

function fromHeader(headers: string[], layout: Layout | undefined, values: string[][]): (Field | undefined)[] {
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
function fromValues(values: string[][], hasGroup: boolean): (Field | undefined)[] {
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
  const locals = (values[first] ?? []).map((value) => fold(parseAddress(value).login.split("@")[0] ?? ""));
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
