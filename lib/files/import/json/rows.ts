// Plain JSON, flattened into a table so that its keys are matched like any file's headers.

import { entry } from "@/lib/base/maps";
import { isDue, mapItems, pause } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { checkLineCount } from "@/lib/files/import/bytes/lines";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { fieldOf, headerKey, isSecret } from "@/lib/files/import/table/fields";
import { type Grid, gridOf, numbered, type Row } from "@/lib/files/import/table/grid";
import { claim } from "@/lib/files/turns";
import { refuse } from "@/lib/model/problems";
import { isObject, type JsonObject, scalar } from "./shape";

type Flat = Record<string, string>;

const BYTES_PER_CELL = 5;

const WRAPPER = /^(rows|data|items|records|results?|entries|memberships|values?)$/i;

const isListOf = (key: string, field: "groups" | "members"): boolean => fieldOf(key) === field;

/** The header is row 0, so that each entry's number is its position in the array, or its line in JSON Lines. */
export async function jsonGrid(value: unknown): Promise<Grid> {
  const entries = await entriesOf(value);
  checkLineCount(entries.length);
  if (entries.some(Array.isArray))
    return numbered(entries, (entry) =>
      Array.isArray(entry) ? entry.slice(0, LIMITS.columns + 1).map(scalar) : [scalar(entry)],
    );

  const headers: string[] = [];
  const [byHeader, byKey] = [new Map<string, number>(), new Map<string, number>()];
  const columnOf = (header: string): number =>
    // Two spellings of one key share a column.
    entry(byHeader, header, () => entry(byKey, headerKey(header), () => headers.push(header) - 1));
  const rows: Row[] = [{ number: 0, cells: headers }];
  let cellCount = 0;
  for (const [index, each] of entries.entries())
    for (const flat of each === null ? [] : flatten(isObject(each) ? each : { member: each })) {
      const cells: string[] = [];
      for (const [header, text] of Object.entries(flat)) cells[columnOf(header)] = text;
      cellCount += cells.length;
      if (headers.length > LIMITS.columns) refuseTooLarge("The file", LIMITS.columns, "different keys");
      if (rows.length > LIMITS.rows) refuseTooLarge("The file", LIMITS.rows, "rows");
      if (cellCount > LIMITS.sheetCells) refuseTooLarge("The JSON, as a table,", LIMITS.sheetCells, "cells");
      rows.push({ number: index + 1, cells: Array.from({ length: cells.length }, (_, column) => cells[column] ?? "") });
      if (!isDue()) continue;
      await claim(cellCount * BYTES_PER_CELL);
      await pause();
    }
  if (headers.length === 0) refuse("file.unreadable", { reason: "The JSON holds no people or groups." });
  return gridOf(rows);
}

/** Unwraps `{"rows": […]}` and its like, and reads `{"lab": ["ada@…"]}` as groups with their members. */
async function entriesOf(value: unknown): Promise<unknown[]> {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) return refuse("file.unreadable", { reason: "The JSON holds neither a list nor an object." });
  const keys = Object.keys(value);
  const fields = await mapItems(keys, (key) => typeof value[key] === "string" && fieldOf(key));
  if (fields.some((field) => field && field !== "description")) return [value];

  const hasLists = keys.some((key) => Array.isArray(value[key]));
  const entries: unknown[] = [];
  for (const key of keys) {
    const field = value[key];
    const found = Array.isArray(field)
      ? await entriesOfList(key, field)
      : isObject(field) && !hasLists
        ? await entriesOfObject(key, field)
        : [];
    checkLineCount(entries.length + found.length);
    for (const each of found) entries.push(each);
    if (isDue()) await pause();
  }
  return entries;
}

async function entriesOfObject(key: string, field: JsonObject): Promise<unknown[]> {
  if (WRAPPER.test(key) || isListOf(key, "groups") || isListOf(key, "members")) return entriesOf(field);
  return [key.includes("@") ? { email: key, ...field } : { group: key, ...field }];
}

async function entriesOfList(key: string, list: unknown[]): Promise<unknown[]> {
  checkLineCount(list.length);
  if (isListOf(key, "groups")) return mapItems(list, (group) => (isObject(group) ? asGroup(group) : { group }));
  if (isListOf(key, "members") || WRAPPER.test(key)) return list;
  const namesGroup = (each: unknown): boolean =>
    isObject(each) && Object.keys(each).some((inside) => fieldOf(inside) === "group");
  if ((await mapItems(list, namesGroup)).includes(true)) return list;
  return key.includes("@") && !list.some((each) => scalar(each).includes("@"))
    ? [{ email: key, groups: list }]
    : [{ group: key, members: list }];
}

/** In an object that is a group, `name` and `description` are the group's. */
function asGroup({ name, path, displayName, description, ...rest }: JsonObject): JsonObject {
  const group = path ?? name ?? displayName;
  const named = Object.keys(rest).some((key) => fieldOf(key) === "group");
  return {
    ...(named ? {} : { group }),
    ...(displayName && displayName !== group ? { groupDisplayName: displayName } : {}),
    ...(description ? { groupDescription: description } : {}),
    ...rest,
  };
}

/** A row for each element of the entry's list of members or of groups, or else one row. */
function* flatten(raw: JsonObject): Generator<Flat> {
  const hasMembers = Object.entries(raw).some(([key, field]) => Array.isArray(field) && isListOf(key, "members"));
  const own: Flat = {};
  // Each list is gone through only once the entry's own values are known, and never held as rows.
  const lists: Iterable<Flat>[] = [];
  for (const [key, field] of Object.entries(hasMembers ? asGroup(raw) : raw)) {
    if (isSecret(key) || key === "__proto__") continue;
    const kind = Array.isArray(field) || isObject(field) ? fieldOf(key) : undefined;
    const elements: unknown[] = Array.isArray(field) ? field : [field];
    if (kind === "groups" || kind === "group")
      lists.push(
        elements.length === 0
          ? [{ "group 1": "", "group 2": "" }]
          : unfold(elements, (group) => (isObject(group) ? flatten(asGroup(group)) : [{ group: scalar(group) }])),
      );
    else if (/^(sub|child|member|nested)groups$/.test(headerKey(key)))
      lists.push(
        unfold(elements, (child) => [{ memberGroup: scalar(isObject(child) ? asGroup(child).group : child) }]),
      );
    else if ((kind === "login" || kind === "fullName") && isObject(field)) {
      let count = 0;
      for (const flat of flatten(field)) {
        if (++count > LIMITS.columns) refuseTooLarge(`The value of ${quoted(key)}`, LIMITS.columns, "entries");
        Object.assign(own, flat);
      }
    } else if (kind === "members" || kind === "login")
      lists.push(
        unfold(elements.length > 0 ? elements : [""], (member) =>
          isObject(member) ? flatten(asMember(member)) : [{ member: scalar(member) }],
        ),
      );
    else if (kind === "managers" || kind === "pis")
      lists.push(
        unfold(elements, (member) => {
          const [first] = isObject(member) ? flatten(member) : [{ member: scalar(member) }];
          return [{ ...first, role: kind === "pis" ? "pi" : "manager" }];
        }),
      );
    // Under a header that means nothing, so that it is listed among what is not imported.
    else if (elements.some((element) => typeof element === "object" && element !== null)) own[`nested ${key}`] = "…";
    else if (elements.length > LIMITS.cellLength)
      refuseTooLarge(`The value of ${quoted(key)}`, LIMITS.cellLength, "entries");
    else own[key] = elements.map(scalar).join("\n");
  }
  let hasParts = false;
  for (const list of lists)
    for (const part of list) {
      hasParts = true;
      yield { ...own, ...part };
    }
  if (!hasParts) yield own;
}

function* unfold(elements: unknown[], rowsOf: (element: unknown) => Iterable<Flat>): Generator<Flat> {
  for (const element of elements) yield* rowsOf(element);
}

/** Among a group's members, `group` names a nested one. */
function asMember({ group, ...rest }: JsonObject): JsonObject {
  return group === undefined ? rest : { memberGroup: group, ...rest };
}
