// An LDIF file (RFC 2849) as its entries, with only the attributes that are read.
import { entry } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import type { Pieces } from "@/lib/files/import/bytes/text";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Part } from "@/lib/files/import/parsed";
import { partsOfDn } from "@/lib/files/import/table/dn";
import { isSecret } from "@/lib/files/import/table/fields";
import { blocksOf } from "./blocks";

export type Value = { line: number; text: string };

/** The names of its attributes are in lower case. `fault` says why it cannot be taken as it stands. */
export type LdifEntry = { line: number; dn: string; values: Map<string, Value[]>; fault?: string };

/** `cut` says how the file shows that it is not all there. */
export type Ldif = { entries: LdifEntry[]; keys: Part[]; cut?: string };

const USED = new Set(
  `objectclass uid samaccountname mail givenname sn cn displayname employeenumber memberof description member uniquemember
   memberuid memberurl changetype nsaccountlock logindisabled inetuserstatus accountstatus useraccountcontrol pwdaccountlockedtime
   uidnumber gidnumber homedirectory unixhomedirectory loginshell sshpublickey`.split(/\s+/),
);

export const looksLikeLdif = (start: string): boolean =>
  /^(version: ?1\s+)?dn::? ?\S/i.test(start.replace(/^#.*(?:\r?\n .*)*/gm, "").trimStart());

/** Case, spacing and the way of escaping make no other name. A `uniqueMember` may end in a number of its own. */
export const keyOfDn = (dn: string): string =>
  partsOfDn(dn.replace(/#'[01]*'B$/, ""))
    .map(({ type, value }) => `${type}=${keyOf(value)}`)
    .join("\0");

const decoded = (value: string): string =>
  value.startsWith(":") ? Buffer.from(value.slice(1), "base64").toString() : ` ${value}`.trim();

export async function parseLdif(text: Pieces): Promise<Ldif> {
  const ldif: Ldif = { entries: [], keys: [] };
  const keys = new Map<string, Part>();
  for await (const block of blocksOf(text, true)) {
    let current: LdifEntry | undefined;
    for (const { number, key, value } of block) {
      const [name = "", ...options] = key.toLowerCase().split(";");
      if (name === "dn") {
        current = { line: number, dn: decoded(value), values: new Map() };
        if (ldif.entries.push(current) > LIMITS.people + LIMITS.groups)
          refuseTooLarge("The file", LIMITS.people + LIMITS.groups, "entries");
      } else if (!current) {
        if (name === "result" && !/^ ?0\b/.test(value))
          ldif.cut = `The search that made the file stopped short (line ${number}).`;
      } else {
        const why = USED.has(name) ? undefined : isSecret(name) ? "is a password" : "is not needed";
        if (keys.size < LIMITS.listedKeys) entry(keys, name, () => ({ name: key.split(";")[0] ?? "", why }));
        if (why) continue;
        if (options.some((option) => /^range=\d+-\d+$/.test(option)))
          ldif.cut = `The entry at line ${current.line} has only a range of its members.`;
        if (value.startsWith("<"))
          current.fault = `Line ${number} refers to a file for its value, which is never fetched.`;
        entry(current.values, name, () => []).push({ line: number, text: decoded(value) });
      }
    }
  }
  return { ...ldif, keys: [...keys.values()] };
}
