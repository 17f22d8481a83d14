// The writes that the stand-in for Active Directory takes. It refuses them with Samba's results.

import { createHash } from "node:crypto";
import { BerReader, TAG } from "@/lib/doors/ldap/ber";
import { parseDn } from "@/lib/doors/ldap/dn";
import { keyOfDn } from "@/lib/files/import/records/ldif-entries";

/** Bytes that are seldom good UTF-8, as with a real one. */
export const guidOf = (text) => createHash("md5").update(text).digest();

function each(reader, read) {
  const all = [];
  while (reader.tag !== undefined) all.push(read(reader));
  return all;
}

function attributeIn(reader) {
  const attribute = reader.enter(TAG.sequence);
  return [attribute.string(), each(attribute.enter(TAG.set), (values) => values.string())];
}

function changeIn(reader) {
  const change = reader.enter(TAG.sequence);
  return [["add", "delete", "replace"][change.integer(TAG.enumerated)], ...attributeIn(change)];
}

/** Undefined for a message that is no write. */
export function writeIn(frame) {
  const message = new BerReader(frame).enter(TAG.sequence);
  message.integer();
  const type = { 102: "modify", 104: "add", 108: "rename" }[message.tag];
  if (!type) return undefined;
  const body = message.enter(message.tag);
  const dn = body.string();
  if (type === "rename") return { type, dn, rdn: body.string() };
  const list = each(body.enter(TAG.sequence), type === "add" ? attributeIn : changeIn);
  const control = message.tag && message.enter(0xa0).enter(TAG.sequence).string();
  return { type, dn, list, isPermissive: control === "1.2.840.113556.1.4.1413" };
}

/** Gives the result. A write that is refused changes nothing. */
export function applyWrite(ad, { type, dn, rdn, list, isPermissive }) {
  const at = (name) => ad.entries.find((entry) => keyOfDn(entry.dn) === keyOfDn(name));
  const old = type === "add" ? undefined : at(dn);
  if (type !== "add" && !old) return 32;
  if (isPermissive && ad.permissive === "refused") return 12;
  const entry = old ? { ...old } : { dn, objectGUID: guidOf(dn), ...Object.fromEntries(list) };
  if (type === "rename") {
    if (parseDn(rdn)?.length !== 1) return 34;
    Object.assign(entry, { dn: dn.replace(/^(\\.|[^,\\])+/, () => rdn), cn: parseDn(rdn)[0].value });
  }
  for (const [operation, name, values] of type === "modify" ? list : []) {
    const isCleared = operation === "replace" || values.length === 0;
    const held = new Map((isCleared ? [] : (entry[name] ?? [])).map((value) => [keyOfDn(value), value]));
    for (const value of values) {
      if (name === "member" && operation === "add" && !at(value)) return 32;
      const isDone = held.has(keyOfDn(value)) !== (operation === "delete");
      if (isDone && !(isPermissive && ad.permissive === "heeded")) return operation === "add" ? 68 : 53;
      if (operation === "delete") held.delete(keyOfDn(value));
      else held.set(keyOfDn(value), value);
    }
    entry[name] = [...held.values()];
  }

  if (parseDn(entry.dn)?.[0].value !== String(entry.cn)) return 34;
  const accountOf = ({ sAMAccountName }) => String(sAMAccountName).toLowerCase();
  if (/["*+,/:;<=>?[\\\]|]|\.$/.test(accountOf(entry))) return 19;
  const isRival = (other) => other === at(entry.dn) || accountOf(other) === accountOf(entry);
  if (ad.entries.some((other) => other !== old && isRival(other))) return 68;
  if (old) Object.assign(old, entry);
  else ad.entries.push(entry);
  return 0;
}
