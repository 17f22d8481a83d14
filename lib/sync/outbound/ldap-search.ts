// Searches that give every entry and every value, or throw.

import type { Filter, SearchEntry, SearchRequest, SearchResponse } from "ldapts";
import { quoted } from "@/lib/base/words";
import { keyOfDn } from "@/lib/files/import/records/ldif-entries";
import { fail, failWith } from "./failure";
import { type Directory, plainLdapError } from "./ldap";

/** Attributes are by their names in lower case. Each is a list, and one without a value is absent. */
export type Entry = { dn: string; values: Map<string, string[]> };

/** A filter that holds bytes cannot be given as text, which the client would take for characters. */
export type Search = { base: string; filter: string | Filter; attributes: string[] };

/** Referrals are for the caller to report. None is followed. */
export type Page = { entries: Entry[]; referrals: string[] };

const PAGE_SIZE = 500;
const MOST_EMPTY_PAGES = 1000;
/** A referral, no such entry, and a name that is no DN. */
const NOT_HERE = [10, 32, 34];
/** Of time, of size, and of the administrator's choosing. */
const LIMITED = [3, 4, 11];

/** The client's own search stops at an empty page, and hides the cookie that would show more to come. */
type Sender = { _nextMessageId(): number; _send(request: SearchRequest): Promise<SearchResponse> };

/** No size limit is sent, since the server's own could then not be told from it. */
async function send(directory: Directory, search: Search, cookie?: Buffer): Promise<SearchResponse> {
  const { FilterParser, PagedResultsControl, SearchRequest } = await import("ldapts");
  const sender = directory.client as unknown as Sender;
  const request = new SearchRequest({
    messageId: sender._nextMessageId(),
    baseDN: search.base,
    scope: cookie ? "sub" : "base",
    filter: typeof search.filter === "string" ? FilterParser.parseString(search.filter) : search.filter,
    attributes: search.attributes,
    timeLimit: 0,
    controls: cookie ? [new PagedResultsControl({ value: { size: PAGE_SIZE, cookie } })] : [],
  });
  if (!directory.client.isConnected) throw new Error("the server closed the connection");
  return directory.during(sender._send(request));
}

async function refuseResult(directory: Directory, base: string, result: SearchResponse): Promise<never> {
  const { StatusCodeParser } = await import("ldapts");
  const what = LIMITED.includes(result.status)
    ? `The search of ${quoted(base)} stopped at a limit of the server’s, which must be raised for this account`
    : result.status === 32
      ? `${quoted(base)} is not in the directory, or this account may not see it`
      : `The search of ${quoted(base)} failed`;
  return failWith(what, plainLdapError(StatusCodeParser.parse(result)), directory);
}

/** Everything that matches, at or beneath the base. */
export async function* searchPages(directory: Directory, search: Search): AsyncGenerator<Page> {
  const { PagedResultsControl } = await import("ldapts");
  let cookie: Buffer = Buffer.alloc(0);
  let emptyPages = 0;
  do {
    const result = await send(directory, search, cookie);
    if (result.status !== 0) await refuseResult(directory, search.base, result);
    const paging = result.controls?.find((control) => control instanceof PagedResultsControl);
    if (!paging && cookie.length > 0) fail(`The server stopped paging partway through ${quoted(search.base)}.`);
    emptyPages = result.searchEntries.length > 0 ? 0 : emptyPages + 1;
    if (emptyPages > MOST_EMPTY_PAGES) fail(`The server sends empty pages of ${quoted(search.base)} without end.`);
    cookie = paging?.value?.cookie ?? Buffer.alloc(0);
    const entries: Entry[] = [];
    for (const found of result.searchEntries) entries.push(await wholeEntry(directory, found));
    yield { entries, referrals: result.searchReferences.flatMap(({ uris }) => uris) };
  } while (cookie.length > 0);
}

/** Undefined if it does not match, is not on this server, or is hidden from this account. */
export async function readEntry(
  directory: Directory,
  dn: string,
  attributes: string[],
  filter = "(objectClass=*)",
): Promise<Entry | undefined> {
  const result = await send(directory, { base: dn, filter, attributes });
  if (NOT_HERE.includes(result.status)) return undefined;
  if (result.status !== 0) await refuseResult(directory, dn, result);
  return result.searchEntries[0] && wholeEntry(directory, result.searchEntries[0]);
}

/** The top of the tree that the base is in. */
export async function rootOf(directory: Directory, base: string): Promise<string> {
  const server = await readEntry(directory, "", ["namingContexts"]);
  const roots = (server?.values.get("namingcontexts") ?? []).sort((a, b) => b.length - a.length);
  const domain = /(?:^|,) *((?:dc=[^,]+(?:, *|$))+)$/i.exec(base)?.[1];
  return roots.find((dn) => `\0${keyOfDn(base)}`.endsWith(`\0${keyOfDn(dn)}`)) ?? domain ?? base;
}

/** Active Directory's two binary ids are written as its own tools show them. */
function textOf(name: string, bytes: Buffer): string {
  if (name === "objectguid" && bytes.length === 16) {
    const hex = (...places: number[]): string => Buffer.from(places.map((at) => bytes[at] ?? 0)).toString("hex");
    return [hex(3, 2, 1, 0), hex(5, 4), hex(7, 6), hex(8, 9), bytes.toString("hex", 10)].join("-");
  }
  if (name !== "objectsid" || bytes.length !== 8 + 4 * (bytes[1] ?? 0)) return bytes.toString();
  const parts = Array.from({ length: bytes[1] ?? 0 }, (_, index) => bytes.readUInt32LE(8 + 4 * index));
  return ["S", bytes[0], bytes.readUIntBE(2, 6), ...parts].join("-");
}

const RANGED = /^(.+);range=(\d+)-(\d+|\*)$/;

async function wholeEntry(directory: Directory, { name: dn, attributes }: SearchEntry): Promise<Entry> {
  const values = new Map<string, string[]>();
  for (const { type, parsedBuffers } of attributes) {
    const [, name = type.toLowerCase(), , last = "*"] = RANGED.exec(type.toLowerCase()) ?? [];
    const all =
      last === "*" ? parsedBuffers : parsedBuffers.concat(await restOf(directory, dn, name, Number(last) + 1));
    const texts = all.map((bytes) => textOf(name, bytes));
    if (texts.length > 0) values.set(name, texts);
  }
  return { dn, values };
}

/** Active Directory gives a long attribute in ranges, of which the last ends in a star. */
async function restOf(directory: Directory, dn: string, name: string, from: number): Promise<Buffer[]> {
  const ranges: Buffer[][] = [];
  for (let next = from; ; ) {
    const result = await send(directory, {
      base: dn,
      filter: "(objectClass=*)",
      attributes: [`${name};range=${next}-*`],
    });
    if (result.status !== 0) await refuseResult(directory, dn, result);
    const range = result.searchEntries[0]?.attributes.find(({ type }) =>
      type.toLowerCase().startsWith(`${name};range=${next}-`),
    );
    const last = RANGED.exec(range?.type.toLowerCase() ?? "")?.[3];
    if (!range || !last || Number(last) < next)
      return fail(`The server gave only the first ${next} values of ${quoted(name)} in ${quoted(dn)}.`);
    ranges.push(range.parsedBuffers);
    if (last === "*") return ranges.flat();
    next = Number(last) + 1;
  }
}
