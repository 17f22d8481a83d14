// Distinguished names, as RFC 4514 writes them.

import { keyOf } from "@/lib/base/normalize";
import type { Rdn } from "@/lib/files/import/table/dn";
import { unescapedInDn } from "@/lib/files/import/table/dn";
import { attributeNamed } from "./schema";

const LONGEST = 8192;
const PART = / *([a-z][a-z0-9-]*|\d+(?:\.\d+)*) *=((?:\\[0-9a-f]{2}|\\[ "#+,;<=>\\]|[^"+,;<>\\\0])*)([,+;]|$)/iy;

/** From the entry up to the top, or undefined for what is no DN. A step of several attributes gets a type that no entry has. */
export function parseDn(text: string): Rdn[] | undefined {
  if (text.length > LONGEST) return undefined;
  const rdns: Rdn[] = [];
  PART.lastIndex = 0;
  for (let joiner = text.trim() && ","; joiner !== ""; ) {
    const [, type, raw = "", next = ""] = PART.exec(text) ?? [];
    if (!type) return undefined;
    const last = rdns.at(-1);
    if (joiner === "+" && last) last.type += "+";
    else rdns.push({ type: attributeNamed(type)?.key ?? type.toLowerCase(), value: unescapedInDn(raw).trim() });
    joiner = next;
  }
  return rdns;
}

export const escapedInDn = (value: string): string => value.replace(/["+,;<>\\]|^[ #]| $/g, "\\$&");

/** Equal for two ways of writing one name. */
export const keyOfDn = (rdns: Rdn[]): string =>
  rdns.map(({ type, value }) => `${type}=${escapedInDn(keyOf(value))}`).join();
