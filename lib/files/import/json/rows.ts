// Plain JSON, flattened into a table so that its keys are matched like any file's headers.

import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { fieldOf, headerKey, isSecret } from "@/lib/files/import/table/fields";
import { type Grid, gridOf, type Row } from "@/lib/files/import/table/grid";
import { refuse } from "@/lib/model/problems";
import { isObject, type JsonObject } from "./shape";

type Flat = Record<string, string>;

const WRAPPER = /^(rows|data|items|records|results?|entries|memberships|values?)$/i;

const isListOf = (key: string, field: "groups" | "members"): boolean => fieldOf(key) === field;

/** The header is row 0, so that each entry's number is its position in the array, or its line in JSON Lines. */
export function jsonGrid(value: unknown): Grid {
  const columns = new Map<string, number>();
  const headers: string[] = [];
  const rows: Row[] = [{ number: 0, cells: headers }];
  const entries = entriesOf(value);
  if (entries.some(Array.isArray))
    return gridOf(
      entries.map((entry, index) => ({
        number: index + 1,
        cells: Array.isArray(entry) ? entry.map(scalar) : [scalar(entry)],
      })),
    );

  for (const [index, entry] of entries.entries()) {
    for (const flat of entry === null ? [] : flatten(isObject(entry) ? entry : { member: entry })) {
      const cells: string[] = [];
      for (const [header, text] of Object.entries(flat)) {
        // Two spellings of one key share a column.
        if (!columns.has(header)) {
          const same = headers.findIndex((other) => headerKey(other) === headerKey(header));
          columns.set(header, same >= 0 ? same : headers.push(header) - 1);
          if (headers.length > LIMITS.columns) refuseTooLarge("The file", LIMITS.columns, "different keys");
        }
        cells[columns.get(header) ?? 0] = text;
      }
      rows.push({ number: index + 1, cells: Array.from(cells, (cell) => cell ?? "") });
    }
  }
  if (headers.length === 0) refuse("file.unreadable", { reason: "The JSON holds no people or groups." });
  return gridOf(rows);
}

/** Unwraps `{"rows": […]}` and its like, and reads `{"lab": ["ada@…"]}` as groups with their members. */
function entriesOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) return refuse("file.unreadable", { reason: "The JSON holds neither a list nor an object." });
  const isOneRow = Object.entries(value).some(
    ([key, field]) => typeof field === "string" && fieldOf(key) && fieldOf(key) !== "description",
  );
  if (isOneRow) return [value];
  const lists = Object.entries(value).flatMap(([key, field]) =>
    Array.isArray(field) ? [{ key, list: field as unknown[] }] : [],
  );
  const objects = Object.entries(value).flatMap(([key, field]) => (isObject(field) ? [{ key, field }] : []));
  if (lists.length === 0 && objects.length > 0)
    return objects.flatMap(({ key, field }) => {
      if (WRAPPER.test(key) || isListOf(key, "groups") || isListOf(key, "members")) return entriesOf(field);
      return [key.includes("@") ? { email: key, ...field } : { group: key, ...field }];
    });
  return lists.flatMap(({ key, list }) => {
    if (isListOf(key, "groups")) return list.map((group) => (isObject(group) ? asGroup(group) : { group }));
    const isWrapper =
      isListOf(key, "members") ||
      WRAPPER.test(key) ||
      list.some((entry) => isObject(entry) && Object.keys(entry).some((inside) => fieldOf(inside) === "group"));
    if (isWrapper) return list;
    return key.includes("@") && !list.some((entry) => String(entry).includes("@"))
      ? [{ email: key, groups: list }]
      : [{ group: key, members: list }];
  });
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
function flatten(raw: JsonObject): Flat[] {
  const hasMembers = Object.entries(raw).some(([key, field]) => Array.isArray(field) && isListOf(key, "members"));
  const entry = hasMembers ? asGroup(raw) : raw;
  const own: Flat = {};
  const parts: Flat[] = [];
  for (const [key, field] of Object.entries(entry)) {
    if (isSecret(key) || key === "__proto__") continue;
    const kind = Array.isArray(field) || isObject(field) ? fieldOf(key) : undefined;
    const elements: unknown[] = Array.isArray(field) ? field : [field];
    if (kind === "groups" || kind === "group")
      parts.push(
        ...elements.flatMap((group) => (isObject(group) ? flatten(asGroup(group)) : [{ group: scalar(group) }])),
        ...(elements.length === 0 ? [{ "group 1": "", "group 2": "" }] : []),
      );
    else if (/^(sub|child|member|nested)groups$/.test(headerKey(key)))
      parts.push(...elements.map((child) => ({ memberGroup: scalar(isObject(child) ? asGroup(child).group : child) })));
    else if ((kind === "login" || kind === "fullName") && isObject(field)) Object.assign(own, ...flatten(field));
    else if (kind === "members" || kind === "login")
      for (const member of elements.length > 0 ? elements : [""])
        parts.push(...(isObject(member) ? flatten(asMember(member)) : [{ member: scalar(member) }]));
    else if (kind === "managers" || kind === "pis")
      for (const member of elements)
        parts.push({
          ...(isObject(member) ? flatten(member)[0] : { member: scalar(member) }),
          role: kind === "pis" ? "pi" : "manager",
        });
    // Under a header that means nothing, so that it is listed among what is not imported.
    else if (elements.some((element) => typeof element === "object" && element !== null)) own[`nested ${key}`] = "…";
    else own[key] = elements.map(scalar).join("\n");
  }
  return parts.length > 0 ? parts.map((part) => ({ ...own, ...part })) : [own];
}

/** Among a group's members, `group` names a nested one. */
function asMember({ group, ...rest }: JsonObject): JsonObject {
  return group === undefined ? rest : { memberGroup: group, ...rest };
}

function scalar(value: unknown): string {
  return value === null || value === undefined || typeof value === "object" ? "" : String(value);
}
