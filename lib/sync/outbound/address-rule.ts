// Which addresses Muster may reach: the public ones, and of the rest those that the operator lists.

import { isIP } from "node:net";
import { OperatorError } from "@/db/errors";

/** Every address is 128 bits here. One of IPv4 is its mapped form, so that the two spellings are one address. */
type Range = { start: bigint; bits: number };

export type AllowList = { names: Set<string>; ranges: Range[] };

const mapped = (ipv4: bigint): bigint => (0xffffn << 32n) | (ipv4 & 0xffffffffn);

function numberOf(address: string): bigint {
  const inFull = isIP(address) === 4 ? `::ffff:${address}` : address.replace(/%.*/, "");
  const [head = [], tail = []] = new URL(`http://[${inFull}]`).hostname
    .slice(1, -1)
    .split("::")
    .map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return BigInt(`0x${groups.map((group) => group.padStart(4, "0")).join("")}`);
}

function rangeIn(text: string): Range | undefined {
  const [, address = "", length] = /^\[?([^/%[\]]+)\]?(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const bits = length === undefined ? 128 : Number(length) + (isIP(address) === 4 ? 96 : 0);
  return isIP(address) && bits <= 128 ? { start: numberOf(address), bits } : undefined;
}

const rangesIn = (list: string): Range[] => list.split(/\s+/).flatMap((text) => rangeIn(text) ?? []);

const isIn = (ranges: Range[], address: bigint): boolean =>
  ranges.some(({ start, bits }) => (start ^ address) >> BigInt(128 - bits) === 0n);

const IN_USE = rangesIn("0.0.0.0/0 2000::/3");
/** IANA's special-purpose ranges, and the one public address at which Azure answers its own machines. */
const SPECIAL = rangesIn(`0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24
  192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3 168.63.129.16
  2001::/23 2001:db8::/32 3fff::/20`);
const NAT64 = rangesIn("64:ff9b::/96");
const SIX_TO_FOUR = rangesIn("2002::/16");

/** One that carries an IPv4 address leads there, and is no more public than that is. */
function isPublic(address: bigint): boolean {
  if (isIn(NAT64, address)) return isPublic(mapped(address));
  if (isIn(SIX_TO_FOUR, address) && !isPublic(mapped(address >> 80n))) return false;
  const isIsatap = ((address >> 32n) & 0xfcffffffn) === 0x5efen;
  if (isIsatap && !isPublic(mapped(address))) return false;
  return isIn(IN_USE, address) && !isIn(SPECIAL, address);
}

/**
 * A URL's host in its one spelling, without brackets. Only `http:` turns the likes of `0x7f.1` into an address, so each
 * host is read as if it were that scheme's. Undefined for what is no host, such as the path of a socket.
 */
export function plainHost(hostname: string): string | undefined {
  const url = `http://${hostname}`;
  if (!/^(\[.+\]|[^/:@?#\\]+)$/.test(hostname) || !URL.canParse(url)) return undefined;
  const host = new URL(url).hostname.replace(/^\[|\]$/g, "");
  return isIP(host) || /^[\w-]+(\.[\w-]+)*\.?$/.test(host) ? host : undefined;
}

const withoutRoot = (name: string): string => name.replace(/\.$/, "");

export function parseAllowList(text: string): AllowList {
  const list: AllowList = { names: new Set(), ranges: [] };
  for (const item of text.split(",").flatMap((part) => part.trim() || [])) {
    const [range, name] = [rangeIn(item), plainHost(item)];
    if (range) list.ranges.push(range);
    else if (name && !isIP(name)) list.names.add(withoutRoot(name));
    else
      throw new OperatorError(
        `MUSTER_OUTBOUND_ALLOW has "${item}", which is no host, address or range. Write them with commas and without ports, such as ldap.example.org,10.1.0.0/16.`,
      );
  }
  return list;
}

/** `host` is as `plainHost` gives it, and `address` is one that it stands for. */
export function mayReach({ names, ranges }: AllowList, host: string, address: string): boolean {
  const number = numberOf(address);
  return names.has(withoutRoot(host)) || isIn(ranges, number) || isPublic(number);
}
