// People as they are written in address books, mail headers and mailing lists.
import { tidy } from "@/lib/base/normalize";

export type Address = { login: string; name: string };

/** `Ada Byrne <ada@example.org>`, `ada@example.org (Ada Byrne)`, `ada@example.org Ada Byrne`, or a login alone. */
export function parseAddress(raw: string): Address {
  const text = tidy(raw);
  if (!/[\s<:'"]/.test(text)) return { login: text, name: "" };
  // Outlook repeats an address as its own link: `ada@example.org<mailto:ada@example.org>`.
  const angled = /^([^<]*)<([^<>]*)(?:<mailto:[^<>]*>)?>$/i.exec(text);
  const trailing = /^(\S+@\S+\.\S+)\s+\(?([^@()]*)\)?$/.exec(text);
  // Two capitalised words at least, so that "ada byrne@example.org" stays the slip that it is.
  const leading = /^(\p{Lu}[^\s@]*(?:\s+[^\s@]+)+)\s+(\S+@\S+)$/u.exec(text);
  const named = angled ?? leading;
  const [login = text, name = ""] = named ? [named[2], named[1]] : trailing ? [trailing[1], trailing[2]] : [];
  return {
    login: unquoted(login).replace(/^mailto:([^?]*).*$/i, "$1"),
    name: name.includes("@") ? "" : unquoted(name),
  };
}

const unquoted = (text: string): string =>
  text
    .trim()
    .replace(/^["'“‘](.*)["'”’]$/, "$1")
    .trim();

/** Entries are separated by line ends, semicolons, tabs, pipes or commas, except a comma inside a name. */
export function parseAddressList(text: string): Address[] {
  const parts = text.match(/(?:"[^"\r\n]*"|\([^()\r\n]*\)|[^;|\t\r\n])+/g) ?? [];
  return parts
    .flatMap(splitAtCommas)
    .map(parseAddress)
    .filter(({ login, name }) => login !== "" || name !== "");
}

function splitAtCommas(part: string): string[] {
  const entries: string[] = [];
  for (const piece of part.match(/(?:"[^"]*"|\([^()]*\)|[^,])+/g) ?? []) {
    const previous = entries.at(-1) ?? "";
    // "Byrne, Ada <ada@…>" and "ada@… Byrne, Ada" are each one entry.
    const continues =
      previous.trim() !== "" &&
      (previous.includes("@") ? !piece.includes("@") && /^\s*\S+@\S+\s+[^\s(]/.test(previous) : piece.includes("<"));
    if (continues) entries[entries.length - 1] = `${previous},${piece}`;
    else entries.push(piece);
  }
  return entries.flatMap((entry) => {
    const words = entry.trim().split(/\s+/);
    return words.length > 1 && !entry.includes("<") && words.every((word) => word.includes("@"))
      ? words
      : entry.split(/(?<=>)\s+(?=\S[^<]*<)/);
  });
}

/** "Byrne, Ada" and "Ada Byrne" alike. A remark in brackets is no part of the name. */
export function splitName(fullName: string): { firstName: string; lastName: string } {
  const name = tidy(fullName.replace(/\([^()]*\)\s*$/, ""));
  const comma = name.indexOf(",");
  if (comma >= 0) return { firstName: name.slice(comma + 1).trim(), lastName: name.slice(0, comma).trim() };
  const words = name.split(/\s+/);
  // A last name begins at its first particle, as in "van der Berg".
  const particle = words.findIndex((word, index) => index > 0 && /^\p{Ll}/u.test(word));
  const cut = words.length === 1 ? 1 : particle > 0 ? particle : words.length - 1;
  return { firstName: words.slice(0, cut).join(" "), lastName: words.slice(cut).join(" ") };
}

/** Whether a login is an address or a username. An Entra guest's only looks like an address. */
export function loginFields(login: string): { email: string } | { username: string } {
  // Text with a space is more likely a name than a username, and as an address it is refused with the reason.
  return /[@\s]/.test(login) && !login.includes("#EXT#") ? { email: login } : { username: login };
}
