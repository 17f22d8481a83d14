// People as they are written in address books, mail headers and mailing lists.
import { tidy } from "@/lib/base/normalize";

export type Address = { login: string; name: string };

/** No address with its name is longer. Text that is, is not taken apart, and is refused as a login. */
const LONGEST = 1000;

/** `Ada Byrne <ada@example.org>`, `ada@example.org (Ada Byrne)`, `ada@example.org Ada Byrne`, or a login alone. */
export function parseAddress(raw: string): Address {
  const text = tidy(raw);
  if (text.length > LONGEST || !/[\s<:'"]/.test(text)) return { login: text, name: "" };
  // Outlook repeats an address as its own link: `ada@example.org<mailto:ada@example.org>`.
  const angled = /^([^<]*)<([^<>]*)(?:<mailto:[^<>]*>)?>$/i.exec(text);
  const trailing = /^(?=\S[^\s@]*@\S[^\s.]*\.\S)(\S+)\s+(?!\s)\(?([^@()]*)\)?$/.exec(text);
  // Two capitalised words at least, so that "ada byrne@example.org" stays the slip that it is.
  const leading = /^(\p{Lu}[^\s@]*(?:\s+[^\s@]+)+)\s+(\S[^\s@]*@\S+)$/u.exec(text);
  const named = angled ?? leading;
  const [login = text, name = ""] = named ? [named[2], named[1]] : trailing ? [trailing[1], trailing[2]] : [];
  return {
    login: unquoted(login).replace(/^mailto:([^?]*).*$/is, "$1"),
    name: name.includes("@") ? "" : unquoted(name),
  };
}

const unquoted = (text: string): string =>
  text
    .trim()
    .replace(/^["'“‘](.*)["'”’]$/, "$1")
    .trim();

export const parseAddressList = (text: string): Address[] => [...addressesIn(text)];

/** Entries are separated by line ends, semicolons, tabs, pipes or commas, except a comma inside a name. */
export function* addressesIn(text: string): Generator<Address> {
  for (const part of split(text, /"[^"\r\n]*"|\([^()\r\n]*\)|([;|\t\r\n]+)/g))
    for (const entry of part.trim() === "" ? [] : splitAtCommas(part))
      for (const written of splitAtSpaces(entry)) {
        const address = parseAddress(written);
        if (address.login !== "" || address.name !== "") yield address;
      }
}

/** Cuts wherever the pattern's first group matches. Its other matches are the text in which nothing separates. */
function* split(text: string, pattern: RegExp): Generator<string> {
  let start = 0;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    if (!found[1]) continue;
    if (found.index > start) yield text.slice(start, found.index);
    start = pattern.lastIndex;
  }
  if (start < text.length) yield text.slice(start);
}

const MOST_COMMAS = 20;

function* splitAtCommas(part: string): Generator<string> {
  let [entry, commas] = ["", 0];
  for (const piece of split(part, /"[^"]*"|\([^()]*\)|(,+)/g)) {
    // "Byrne, Ada <ada@…>" and "ada@… Byrne, Ada" are each one entry.
    const continues =
      commas < MOST_COMMAS &&
      entry.trim() !== "" &&
      (entry.includes("@") ? !piece.includes("@") && /^\s*\S[^\s@]*@\S+\s+[^\s(]/.test(entry) : piece.includes("<"));
    if (!continues && entry.trim() !== "") yield entry;
    entry = continues ? `${entry},${piece}` : piece;
    commas = continues ? commas + 1 : 0;
  }
  yield entry;
}

/** Spaces separate bare addresses, and one `Name <address>` from the next. */
function* splitAtSpaces(entry: string): Generator<string> {
  const last = entry.lastIndexOf("<");
  if (last < 0) {
    yield* /(?<!\S)[^\s@]+(?!\S)/.test(entry) ? [entry] : split(entry, /(\s+)/g);
    return;
  }
  let start = 0;
  for (const { 0: gap, index } of entry.slice(0, last).matchAll(/>\s+/g)) {
    if (index + gap.length === last) break;
    yield entry.slice(start, index + 1);
    start = index + gap.length;
  }
  yield entry.slice(start);
}

const SUFFIX = /^(?:(?:Jr|Sr|Jnr|Snr|JR|SR)\.?|II|III|IV)$/;
const DEGREE = /^(?:Ph\.?D|M\.?D|MSc|BSc|MBA|DPhil|Esq|FRS)\.?$/;
const HONORIFIC = /^(?:(?:Dr|Prof|Mr|Mrs|Ms|Mx)\.?|Professor)\s+(?=\S+\s+\S)/;
/** Those that are written with a capital as well. "Van" and "Al" can be a first name, so only a later word counts. */
const PARTICLE = /^(van|von|de|del|della|der|den|di|da|dos|du|la|le|ter|ten|bin|bint|ibn|al|el|st\.?)$/i;

/** "Byrne, Ada" and "Ada Byrne" alike. A title, a degree or a remark in brackets is no part of the name. */
export function splitName(fullName: string): { firstName: string; lastName: string } {
  let name = tidy(fullName.slice(0, LONGEST).replace(/\([^()]*\)\s*$/, ""));
  while (HONORIFIC.test(name)) name = name.replace(HONORIFIC, "");
  const suffixes: string[] = [];
  for (;;) {
    const cut = name.search(/[\s,][^\s,]+$/);
    const [rest, last] = [name.slice(0, cut).replace(/[\s,]$/, ""), name.slice(cut + 1)];
    if (cut < 0 || !(SUFFIX.test(last) || (DEGREE.test(last) && /[\s,]/.test(rest)))) break;
    if (SUFFIX.test(last)) suffixes.unshift(last);
    name = rest;
  }
  const named = (firstName: string, lastName: string) => ({
    firstName,
    lastName: [lastName, ...suffixes].join(" ").trim(),
  });
  const comma = name.indexOf(",");
  if (comma >= 0) return named(name.slice(comma + 1).trim(), name.slice(0, comma).trim());
  const words = name.split(/\s+/);
  // A last name begins at its first particle, as in "van der Berg".
  const particle = words.findIndex((word, index) => index > 0 && (/^\p{Ll}/u.test(word) || PARTICLE.test(word)));
  const cut = words.length === 1 ? 1 : particle > 0 ? particle : words.length - 1;
  return named(words.slice(0, cut).join(" "), words.slice(cut).join(" "));
}

/** The login that `DOMAIN\login` or an Entra guest's UPN is another form of. */
export function aliasOf(login: string | null | undefined): string | undefined {
  if (!login || login.length > LONGEST) return undefined;
  const guest = login.search(/#EXT#@/i);
  if (guest > 0) return login.slice(0, guest).replace(/_(?=[^_]+$)/, "@");
  return /^[\w.-]+\\([^\\]+)$/.exec(login)?.[1];
}

/** Whether a login is an address or a username. An Entra guest's only looks like an address. */
export function loginFields(login: string): { email: string } | { username: string } {
  // Text with a space is more likely a name than a username, and as an address it is refused with the reason.
  return /[@\s]/.test(login) && !login.includes("#EXT#") ? { email: login } : { username: login };
}
