// Names in the add box whose commas or tabs would otherwise make several people of one.
import type { Access } from "@/lib/access/access";
import { peopleCalled } from "@/lib/read/query/people";
import { peopleNamed } from "@/lib/read/search/namesakes";
import { roleIn, standingIn, wordKey } from "./table/words";

const NAMED_ROW =
  /^ ?(\p{L}[^\t,@"<\d]{0,100})[\t,] ?(\p{L}[^\t,@"<\d]{0,100})[\t,] ?([^\s,@]{1,100}@[^\s,@]{1,200}) ?$/u;
const LAST_THEN_FIRST = /^([^,@"<]{1,100}),([^,@"<]{1,100})$/;

/** A first name, a last name and an address. With a word for a role or a status in it, a row is the importer's. */
export function namedRowIn(line: string): string[] | undefined {
  const cells = NAMED_ROW.exec(line)
    ?.slice(1)
    .map((cell) => cell.trim());
  return cells?.some((cell) => roleIn(wordKey(cell)) || standingIn(wordKey(cell))) ? undefined : cells;
}

/** "Birchall, Ada" and "Ada, Birchall, ada@example.org" are each one person, unless their words are other people. */
export async function withNamesJoined(access: Access, text: string): Promise<string> {
  const entries = text.split(/[;|\r\n]+/).map((whole) => {
    const row = namedRowIn(whole);
    const [first, last, address] =
      row ??
      LAST_THEN_FIRST.exec(whole)
        ?.slice(1)
        .reverse()
        .map((half) => half.trim()) ??
      [];
    return { whole, address, halves: first && last && (row || !whole.includes("\t")) ? [first, last] : [] };
  });
  if (entries.every(({ halves }) => halves.length === 0)) return text;
  const words = entries.flatMap(({ halves }) => halves);
  const [byLogin, byName] = await Promise.all([
    peopleCalled(access, words),
    peopleNamed(access, [...words, ...entries.flatMap(({ halves }) => halves.join(" ") || [])]),
  ]);
  const joined = entries.map(({ whole, address, halves }) => {
    const people = halves.filter((half) => byLogin.has(half) || byName.has(half)).length;
    if (halves.length === 0 || people === 2 || (people === 1 && !address && !byName.has(halves.join(" "))))
      return whole;
    return address ? `"${halves.toReversed().join(", ")}" <${address}>` : halves.join(" ");
  });
  return joined.join("\n");
}
