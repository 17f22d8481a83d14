// From the bytes of one message to a request. Whatever they are, it returns one or throws `Malformed`.

import { BerReader, Malformed, TAG } from "./ber";
import type { LdapResult } from "./protocol";
import { failWith, LdapFailure, OID, RESPONSE } from "./protocol";

export type LdapFilter =
  | { type: "and" | "or"; of: LdapFilter[] }
  | { type: "not"; of: LdapFilter }
  | { type: "equal" | "atLeast" | "atMost"; attribute: string; value: string }
  | { type: "present"; attribute: string }
  | { type: "substrings"; attribute: string; initial: string; any: string[]; final: string }
  | { type: "extensible"; attribute: string; rule?: string; value: string; inDn: boolean };

export type SearchRequest = {
  type: "search";
  base: string;
  scope: "base" | "one" | "subtree" | "beneath";
  sizeLimit: number;
  seconds: number;
  typesOnly: boolean;
  filter: LdapFilter;
  attributes: string[];
  paging?: { size: number; cookie: string };
};
export type CompareRequest = { type: "compare"; dn: string; attribute: string; value: string };

export type LdapRequest =
  | SearchRequest
  | CompareRequest
  | { type: "bind"; name: string; password: string }
  | { type: "extended"; name: string }
  | { type: "abandon"; id: number }
  | { type: "unbind" }
  /** It is well formed, and its answer is known from the request alone. */
  | { type: "refused"; result: LdapResult };

/** `answer` is the tag of its response, if it has one. */
export type LdapMessage = { id: number; answer: number | undefined; request: LdapRequest };

const MOST_DEPTH = 32;
/** Of a filter's terms and the attributes asked for. Each takes far more room here than on the wire. */
const MOST_PARTS = 1_000_000;

const WRITES: Record<number, number> = { 102: 0x67, 104: 0x69, 74: 0x6b, 108: 0x6d };
const ANSWERS: Record<number, number> = {
  ...WRITES,
  96: RESPONSE.bind,
  99: RESPONSE.search,
  110: RESPONSE.compare,
  119: RESPONSE.extended,
};

export function decodeMessage(bytes: Buffer): LdapMessage {
  const message = new BerReader(bytes).enter(TAG.sequence);
  const id = message.integer();
  if (id === 0) throw new Malformed("A request has the id 0.");
  const answer = ANSWERS[message.tag ?? 0];
  try {
    const request = requestIn(message);
    if (answer && message.tag === 0xa0) readControls(message.enter(0xa0), request);
    return { id, answer, request };
  } catch (error) {
    if (!(error instanceof LdapFailure)) throw error;
    return { id, answer, request: { type: "refused", result: error.result } };
  }
}

function requestIn(message: BerReader): LdapRequest {
  const tag = message.tag ?? 0;
  if (tag === 0x50) return { type: "abandon", id: message.integer(tag) };
  const body = message.enter(tag);
  if (tag in WRITES) failWith("unwillingToPerform", "This directory is read-only. Make the change in Muster.");
  if (tag === 0x42) return { type: "unbind" };
  if (tag === 0x63) return searchIn(body);
  if (tag === 0x77) return { type: "extended", name: body.string(0x80) };
  if (tag === 0x6e) return { type: "compare", dn: body.string(), ...assertionIn(body.enter(TAG.sequence)) };
  if (tag !== 0x60) throw new Malformed("That is no request.");

  const [version, name] = [body.integer(), body.string()];
  if (version !== 3) failWith("protocolError", "Only version 3 of LDAP is served.");
  if (body.tag !== 0x80) failWith("authMethodNotSupported", "Only a simple bind is served.");
  return { type: "bind", name, password: body.string(0x80) };
}

const assertionIn = (body: BerReader): { attribute: string; value: string } => ({
  attribute: body.string(),
  value: body.string(),
});

const SCOPES = ["base", "one", "subtree", "beneath"] as const;

function searchIn(body: BerReader): SearchRequest {
  let parts = 0;
  const each = <T>(reader: BerReader, read: () => T): T[] => {
    const all: T[] = [];
    while (reader.tag !== undefined)
      all.push(++parts > MOST_PARTS ? failWith("adminLimitExceeded", "The search has too many parts.") : read());
    return all;
  };

  function filterIn(reader: BerReader, depth: number): LdapFilter {
    if (depth > MOST_DEPTH) failWith("adminLimitExceeded", `A filter may be ${MOST_DEPTH} deep.`);
    const { tag } = reader;
    if (tag === 0x87) return { type: "present", attribute: reader.string(tag) };
    const inner = reader.enter(tag);
    switch (tag) {
      case 0xa0:
      case 0xa1:
        return { type: tag === 0xa0 ? "and" : "or", of: each(inner, () => filterIn(inner, depth + 1)) };
      case 0xa2:
        return { type: "not", of: filterIn(inner, depth + 1) };
      // The second is an approximate match.
      case 0xa3:
      case 0xa8:
        return { type: "equal", attribute: inner.string(), value: inner.string() };
      case 0xa5:
      case 0xa6:
        return { type: tag === 0xa5 ? "atLeast" : "atMost", ...assertionIn(inner) };
      case 0xa4: {
        const [attribute, pieces] = [inner.string(), inner.enter(TAG.sequence)];
        const initial = pieces.optionalString(0x80) ?? "";
        let final = "";
        const any = each(pieces, () => {
          if (pieces.tag === 0x81 && final === "") return pieces.string(0x81);
          final = pieces.string(0x82);
          return "";
        });
        return { type: "substrings", attribute, initial, any: any.filter(Boolean), final };
      }
      case 0xa9: {
        const [rule, attribute = "", value] = [
          inner.optionalString(0x81),
          inner.optionalString(0x82),
          inner.string(0x83),
        ];
        return { type: "extensible", rule, attribute, value, inDn: inner.tag === 0x84 && inner.boolean(0x84) };
      }
      default:
        throw new Malformed("That is no filter.");
    }
  }

  const base = body.string();
  const scope = SCOPES[body.integer(TAG.enumerated)] ?? failWith("protocolError", "That is no scope.");
  // There are no aliases to follow.
  body.integer(TAG.enumerated);
  const [sizeLimit, seconds, typesOnly, filter] = [body.integer(), body.integer(), body.boolean(), filterIn(body, 1)];
  const names = body.enter(TAG.sequence);
  return {
    type: "search",
    base,
    scope,
    sizeLimit,
    seconds,
    typesOnly,
    filter,
    attributes: each(names, () => names.string()),
  };
}

function readControls(controls: BerReader, request: LdapRequest): void {
  while (controls.tag !== undefined) {
    const control = controls.enter(TAG.sequence);
    const name = control.string();
    const isCritical = control.tag === TAG.boolean && control.boolean();
    if (name === OID.paging && request.type === "search") {
      const value = control.enter(TAG.string).enter(TAG.sequence);
      request.paging = { size: value.integer(), cookie: value.string() };
    } else if (isCritical) failWith("unavailableCriticalExtension", "A critical control is not served.");
  }
}
