// Accounts for each key of a file in another product's layout.
import { isObject } from "@/lib/base/json";
import { isDue, pause } from "@/lib/base/pacing";
import { GONE_IF_YES } from "@/lib/files/import/columns/headers";
import { LIMITS } from "@/lib/files/import/limits";
import type { Part } from "@/lib/files/import/parsed";
import { NOT_KNOWN } from "@/lib/files/import/parsed";
import { fieldOf, headerKey, isSecret } from "@/lib/files/import/table/fields";
import { flagIn, standingIn, wordKey } from "@/lib/files/import/table/words";
import { type JsonObject, type Keys, scalar } from "./shape";

/** Keys that the layout lacks, and whose value would make a difference in a table. */
function bearsOnMembers(key: string, value: unknown): boolean {
  const [field, word] = [fieldOf(key), wordKey(scalar(value))];
  if (field === "status") return word !== "" && standingIn(word) !== "member";
  if (field === "members" || field === "managers") return Array.isArray(value) && value.length > 0;
  if (field === "ends" || field === "starts") return word !== "";
  return GONE_IF_YES.test(headerKey(key)) && !!flagIn(word);
}

export async function keysOf(bodies: JsonObject[], { used, unneeded = "", named = "" }: Keys): Promise<Part[]> {
  const within = new Map(Object.entries(used).map(([parent, keys]) => [parent, new Set(keys.split(" "))]));
  const [isUnneeded, isNamed] = [new Set(unneeded.split(" ")), new Set(named.split(" "))];
  const found = new Map<string, Map<string, Part>>([...within.keys()].map((parent) => [parent, new Map()]));
  let count = 0;
  const waiting: [parent: string, nodes: unknown[]][] = [["", bodies]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [parent, nodes] = next;
    const parts = found.get(parent) ?? new Map<string, Part>();
    for (const node of nodes) {
      if (isDue()) await pause();
      if (!isObject(node)) continue;
      for (const key in node) {
        const value = node[key];
        const isUsed = within.get(parent)?.has(key);
        // A person's "attributes" are values, where those at the top are entries.
        const holdsEntries = within.has(key) && (parent === "" || key !== "attributes");
        if (isUsed && typeof value === "object" && value && holdsEntries)
          waiting.push([key, Array.isArray(value) ? value : isNamed.has(key) ? Object.values(value) : [value]]);
        const isOpen = !isUsed && !isUnneeded.has(key);
        if (parts.get(key)?.doubt || (parts.has(key) && !isOpen)) continue;
        const name = (parent ? `${parent}.${key}` : key).slice(0, 200);
        if (isOpen && parent !== "" && bearsOnMembers(key, value))
          parts.set(key, { name, doubt: "is no part of this layout, and may say who is a member" });
        else if (!parts.has(key) && ++count <= LIMITS.listedKeys)
          parts.set(key, {
            name,
            why: isUsed ? undefined : isSecret(key) ? "is a password" : isOpen ? NOT_KNOWN : "is not needed",
          });
      }
    }
  }
  return [...found.values()].flatMap((parts) => [...parts.values()]);
}
