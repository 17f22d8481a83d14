import { isDue, pause } from "@/lib/base/pacing";
import { type BerWriter, TAG } from "./ber";
import type { LdapResult } from "./protocol";
import { OID, RESPONSE, RESULT } from "./protocol";

/** An attribute of an entry. Its values are made as they are written, since a group may have a great many. */
export type SentAttribute = { name: string; values: Iterable<string> };

/** An attribute with no value is left out. */
export async function writeEntry(
  out: BerWriter,
  id: number,
  dn: string,
  attributes: SentAttribute[],
  typesOnly: boolean,
): Promise<void> {
  const message = out.open(TAG.sequence);
  out.integer(id);
  const entry = out.open(RESPONSE.entry);
  out.string(dn);
  const list = out.open(TAG.sequence);
  for (const { name, values } of attributes) {
    const before = out.size;
    const attribute = out.open(TAG.sequence);
    out.string(name);
    const set = out.open(TAG.set);
    let count = 0;
    for (const value of values) {
      count++;
      if (typesOnly) break;
      out.string(value);
      if (count % 4096 === 0 && isDue()) await pause();
    }
    out.close(set);
    out.close(attribute);
    if (count === 0) out.size = before;
  }
  for (const start of [list, entry, message]) out.close(start);
}

export function writeResult(out: BerWriter, id: number, tag: number, result: LdapResult): void {
  const message = out.open(TAG.sequence);
  out.integer(id);
  const response = out.open(tag);
  out.integer(RESULT[result.code], TAG.enumerated);
  out.string(result.matched ?? "");
  out.string(result.message ?? "");
  if (result.name !== undefined) out.string(result.name, 0x8a);
  if (result.value !== undefined) out.string(result.value, 0x8b);
  out.close(response);
  if (result.cookie !== undefined) {
    const outer = [out.open(0xa0), out.open(TAG.sequence)];
    out.string(OID.paging);
    outer.push(out.open(TAG.string), out.open(TAG.sequence));
    // The size of the whole is not known.
    out.integer(0);
    out.string(result.cookie);
    for (const start of outer.reverse()) out.close(start);
  }
  out.close(message);
}
