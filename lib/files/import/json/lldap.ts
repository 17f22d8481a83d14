// lldap's bootstrap files, which are users and groups one after another.
import { isObject } from "@/lib/base/json";
import { isDue, mapItems, pause } from "@/lib/base/pacing";
import { UUID } from "@/lib/model/refs";
import type { JsonObject } from "./shape";

const isUser = ({ id, email }: JsonObject): boolean =>
  typeof id === "string" && typeof email === "string" && !/^\d+$/.test(id) && !UUID.test(id.toLowerCase());
const isGroup = (body: JsonObject): boolean => typeof body.name === "string" && Object.keys(body).length === 1;
const hasOwnKeys = (body: JsonObject): boolean =>
  !("username" in body || "group" in body) &&
  ["password", "displayName", "firstName", "groups"].some((key) => key in body);

/** The objects with plain keys in place of lldap's, if they are lldap's. Elsewhere, an `id` is seldom a username. */
export async function asLldap(values: unknown[]): Promise<unknown[] | undefined> {
  for (const value of values) {
    if (value !== null && !(isObject(value) && (isGroup(value) || (isUser(value) && hasOwnKeys(value)))))
      return undefined;
    if (isDue()) await pause();
  }
  return mapItems(values, (value) => {
    if (!isObject(value)) return value;
    const { id, groups, ...rest } = value;
    return isGroup(value) ? { group: value.name } : { username: id, ...rest, groups: groups ?? [] };
  });
}
