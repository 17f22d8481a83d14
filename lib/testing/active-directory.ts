// A stand-in for the ways in which Active Directory answers: pages, ranges of values, binary ids and referrals.

import { createServer } from "node:net";
import { decodeMessage } from "@/lib/doors/ldap/decode";
import { Frames } from "@/lib/doors/ldap/frames";
import { OID, RESPONSE } from "@/lib/doors/ldap/protocol";
import { keyOfDn } from "@/lib/files/import/records/ldif-entries";
import { applyWrite, writeIn } from "./active-directory-writes";
import { ber, message } from "./ldap-wire";
import { listen } from "./loopback";

export const DOMAIN = "DC=example,DC=org";
export const READER = { bindDn: "reader@example.org", secret: "reader's password" };

function sid(number, domain = 7) {
  const bytes = Buffer.from([1, 5, 0, 0, 0, 0, 0, 5, ...Array(20).fill(0)]);
  for (const [index, part] of [21, domain, 8, 9, number].entries()) bytes.writeUInt32LE(part, 8 + 4 * index);
  return bytes;
}

export const userDn = (name) => `CN=${name},OU=People,${DOMAIN}`;
export const groupDn = (name) => `CN=${name},OU=Groups,${DOMAIN}`;

/** Its GUID is bytes that are also good UTF-8. */
export const adUser = (name, { domain, ...more } = {}) => ({
  dn: userDn(name),
  objectClass: ["top", "person", "user"],
  sAMAccountName: name,
  mail: `${name}@example.org`,
  givenName: name,
  sn: "Test",
  userAccountControl: "512",
  primaryGroupID: "513",
  objectGUID: Buffer.from(name.padEnd(16, ".")),
  objectSid: sid(5000, domain),
  ...more,
});

export const adGroup = (name, member, { number = 2000, ...more } = {}) => ({
  dn: groupDn(name),
  objectClass: ["top", "group"],
  cn: name,
  sAMAccountName: name,
  objectSid: sid(number),
  member,
  ...more,
});

const same = (a, b) => String(a).toLowerCase() === String(b).toLowerCase();
const valuesOf = (entry, name) => [Object.entries(entry).find(([key]) => same(key, name))?.[1] ?? []].flat();

function matches(entry, filter) {
  if (filter.type === "and") return filter.of.every((each) => matches(entry, each));
  if (filter.type === "or") return filter.of.some((each) => matches(entry, each));
  if (filter.type === "not") return !matches(entry, filter.of);
  return valuesOf(entry, filter.attribute).some((value) => filter.type === "present" || same(value, filter.value));
}

const result = (tag, code, words = "") => ber(tag, ber(10, code), ber(4, ""), ber(4, words));

/**
 * What it answers can be changed at any time: `entries`, `pageSize`, `rangeSize`, `referrals`, `emptyPages` (each page of
 * entries follows an empty one), `withholdsRanges`, and `before(search, socket)`, whose `false` leaves it unanswered.
 * `before` is asked about a write too, and may give a result to refuse it with. `permissive` is "heeded", "ignored" or "refused".
 * Like the real one, it shows an anonymous client nothing, and calls that success.
 */
export async function startActiveDirectory(entries) {
  const ad = {
    entries,
    pageSize: 1000,
    rangeSize: 1500,
    referrals: [],
    searches: [],
    writes: [],
    permissive: "heeded",
  };

  function attribute(entry, asked) {
    const [name, from] = asked.split(/;range=|-\*/);
    const [all, start] = [valuesOf(entry, name), Number(from ?? 0)];
    const values = all.slice(start, start + ad.rangeSize);
    if (values.length === 0 || (from && ad.withholdsRanges)) return [];
    const last = start + values.length < all.length ? start + values.length - 1 : "*";
    const type = from || last !== "*" ? `${name};range=${start}-${last}` : name;
    return ber(
      0x30,
      ber(4, type),
      ber(
        0x31,
        values.map((value) => ber(4, value)),
      ),
    );
  }

  function search(id, { base, scope, filter, attributes, paging }, isBound) {
    const visible = [{ dn: "", objectClass: "top", namingContexts: DOMAIN }, ...(isBound ? ad.entries : [])];
    const within = visible.filter(({ dn }) =>
      scope === "base" ? keyOfDn(dn) === keyOfDn(base) : same(dn.slice(-base.length), base),
    );
    if (isBound && within.length === 0) return [message(id, result(RESPONSE.search, 32, "0000208D: NameErr"))];
    const found = within.filter((entry) => matches(entry, filter));
    const [at, isAfterEmpty] = (paging?.cookie || "0").split("+").map(Number);
    const size = !paging ? 1 : ad.emptyPages && !isAfterEmpty ? 0 : Math.min(paging.size, ad.pageSize);
    const cookie = size === 0 ? `${at}+1` : at + size < found.length ? String(at + size) : "";
    const control = ber(0xa0, ber(0x30, ber(4, OID.paging), ber(4, ber(0x30, ber(2, 0), ber(4, cookie)))));
    const sent = (entry) =>
      ber(
        RESPONSE.entry,
        ber(4, entry.dn),
        ber(
          0x30,
          attributes.flatMap((name) => attribute(entry, name)),
        ),
      );
    return [
      ...found.slice(at, at + size).map((entry) => message(id, sent(entry))),
      ...(paging && !cookie ? ad.referrals : []).map((uri) => message(id, ber(0x73, ber(4, uri)))),
      message(id, result(RESPONSE.search, 0), paging ? control : []),
    ];
  }

  const server = createServer({ noDelay: true }, (socket) => {
    const frames = new Frames();
    let isBound = false;
    socket.on("data", (chunk) => {
      frames.push(chunk);
      for (let frame = frames.next(Infinity); frame; frame = frames.next(Infinity)) {
        const { id, answer, request } = decodeMessage(frame);
        const write = isBound && writeIn(frame);
        if (write) {
          ad.writes.push(write);
          const code = ad.before?.(write, socket) ?? applyWrite(ad, write);
          if (code !== false) socket.write(message(id, result(answer, code, code ? `0000${code}: SvcErr` : "")));
        } else if (request.type === "bind") {
          isBound = request.name === READER.bindDn && request.password === READER.secret;
          const isRefused = !isBound && request.password !== "";
          socket.write(message(id, result(answer, isRefused ? 49 : 0, isRefused ? "80090308: data 52e" : "")));
        } else if (request.type === "search") {
          ad.searches.push(request);
          if (ad.before?.(request, socket) !== false) socket.write(Buffer.concat(search(id, request, isBound)));
        } else if (answer) socket.write(message(id, result(answer, 53, "Not served.")));
      }
    });
  });
  const listening = await listen(server);
  return Object.assign(ad, listening, { url: `ldap://127.0.0.1:${listening.port}` });
}
