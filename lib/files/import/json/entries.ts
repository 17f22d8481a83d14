// Finds the entries in plain JSON: it unwraps `{"rows": […]}` and its like, and reads `{"lab": ["ada@…"]}` as groups.
import { isObject } from "@/lib/base/json";
import { isDue, mapItems, pause } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { checkLineCount } from "@/lib/files/import/bytes/lines";
import { LIMITS } from "@/lib/files/import/limits";
import type { Part } from "@/lib/files/import/parsed";
import { fieldOf, headerKey } from "@/lib/files/import/table/fields";
import { refuse } from "@/lib/model/problems";
import { asGroup, groupNamed, isGroupLike } from "./flatten";
import { addressesWithin, type JsonObject, scalar } from "./shape";

const WRAPPER = /^(rows|data|items|records|results?|entries|memberships|values?)$/i;

const holdsEntries = (key: string): boolean => WRAPPER.test(key) || ["groups", "members"].includes(fieldOf(key) ?? "");

/** Adds to `keys` those that it reads through and those that it passes over. */
export async function entriesOf(value: unknown, keys: Part[]): Promise<unknown[]> {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) return refuse("file.unreadable", { reason: "The JSON holds neither a list nor an object." });
  const names = Object.keys(value);
  const isHolder = await mapItems(names, (key) => typeof value[key] === "object" && !!value[key] && holdsEntries(key));
  const holders = names.filter((_, index) => isHolder[index]);
  const fields = await mapItems(names, (key) => typeof value[key] === "string" && fieldOf(key));
  // A name above nothing but whole groups is that of the file.
  const isTitled =
    holders.length > 0 && holders.every((key) => fieldOf(key) !== "members") && !fields.includes("group");
  const describes = (field: (typeof fields)[number]): boolean =>
    !!field && field !== "description" && !(isTitled && (field === "fullName" || field === "status"));
  if (fields.some(describes)) return [value];

  const hasLists = names.some((key) => Array.isArray(value[key]));
  const entries: unknown[] = [];
  for (const [index, key] of names.entries()) {
    const field = value[key];
    // Beside the entries, a list or an object with nobody in it is something like "errors" or "meta".
    const isBeside = !isHolder[index] && (holders.length > 0 || (hasLists && isObject(field)));
    const isPassedOver =
      typeof field !== "object" ||
      !field ||
      (isBeside && (isObject(field) ? !isGroupLike(field) : addressesWithin(field).length === 0));
    if ((isPassedOver || isHolder[index]) && keys.length < LIMITS.listedKeys)
      keys.push({ name: key.slice(0, 200), why: isPassedOver ? "lies outside the entries" : undefined });
    if (isDue()) await pause();
    if (isPassedOver) continue;
    const found = isObject(field)
      ? await entriesOfObject(key, field, keys)
      : await entriesOfList(key, field as unknown[]);
    checkLineCount(entries.length + found.length);
    for (const each of found) entries.push(each);
  }
  return entries;
}

async function entriesOfObject(key: string, field: JsonObject, keys: Part[]): Promise<unknown[]> {
  if (fieldOf(key) === "members" && Object.values(field).every(isObject))
    return mapItems(Object.entries(field), ([member, details]) => ({ member, ...(details as JsonObject) }));
  if (holdsEntries(key)) return entriesOf(field, keys);
  return [key.includes("@") && !isGroupLike(field) ? { email: key, ...field } : asGroup(groupNamed(key, field))];
}

async function entriesOfList(key: string, list: unknown[]): Promise<unknown[]> {
  checkLineCount(list.length);
  if (fieldOf(key) === "groups") return mapItems(list, (group) => (isObject(group) ? asGroup(group) : { group }));
  if (holdsEntries(key)) return list;
  if (fieldOf(key) === "managers" || fieldOf(key) === "pis") return [{ [key]: list }];
  const namesGroup = (each: unknown): boolean =>
    isObject(each) && (isGroupLike(each) || Object.keys(each).some((inside) => fieldOf(inside) === "group"));
  if ((await mapItems(list, namesGroup)).includes(true)) return list;
  return key.includes("@") && !list.some((each) => scalar(each).includes("@"))
    ? [{ email: key, groups: list }]
    : [{ group: key, members: list }];
}

const MORE =
  /^(odata)?(next(link|page|url|cursor|token|pagetoken|pageurl)?|hasmore|hasnext(page)?|istruncated|truncated)$/;
const TOTAL = /^(odatacount|total(count|results|items|size)?)$/;

/** Says how the JSON shows that it is one page of a longer list. The link is never fetched. */
export function signOfMore(value: unknown): string | undefined {
  if (!isObject(value)) return undefined;
  const around = ["meta", "links", "paging", "pagination", "pageInfo", "response_metadata"].map((key) => value[key]);
  const lists = Object.values(value).filter(Array.isArray);
  for (const holder of [value, ...around.filter(isObject)])
    for (const [key, field] of Object.entries(holder).slice(0, LIMITS.listedKeys)) {
      const isLonger =
        TOTAL.test(headerKey(key)) && lists.length === 1 && Number(scalar(field)) > (lists[0]?.length ?? 0);
      const hasPages =
        /^(totalpages|pagecount|pages|numpages|lastpage)$/.test(headerKey(key)) && Number(scalar(field)) > 1;
      if (isLonger || hasPages || (MORE.test(headerKey(key)) && field && field !== "false" && !Array.isArray(field)))
        return `The file is one page of a longer list, as its ${quoted(key)} shows.`;
    }
  return undefined;
}
