const PLAIN_ASCII = /^[ -~]*$/;
// Zero-width space, word joiner, BOM, soft hyphen and direction marks. The two joiners stay: scripts and emoji need them.
const INVISIBLE = /[\u200b\u2060\ufeff\u00ad\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
const ODD_SPACE = /[\u00a0\u2007\u202f]/g;
const EDGE = /^[\s\u200c-\u200d]+|(?<![\s\u200c-\u200d])[\s\u200c-\u200d]+$/g;
const MARKS = /(?:(?!\u034f)[\p{M}\uff9e\uff9f]){1,100}/gu;

/** Normalising sorts each run of combining marks in quadratic time, so runs that no language has are broken up. */
export function withShortRuns(text: string): string {
  if (text.length <= 1000) return text;
  return text.replace(MARKS, (run, at: number) =>
    run.length < 100 || text[at + run.length] === "\u034f" ? run : `${run}\u034f`,
  );
}

/** Text as it is stored: composed, trimmed, and without the invisible characters that pasting brings. */
export function tidy(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.trim();
  return withShortRuns(text.toWellFormed().replace(INVISIBLE, "").replace(ODD_SPACE, " ").replace(EDGE, "")).normalize(
    "NFC",
  );
}

/** What makes two logins or two paths the same: letter case and Unicode form are ignored, accents are not. */
export function keyOf(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.trim().toLowerCase();
  // PostgreSQL cannot be asked about a NUL. Nothing stored holds one, so its stand-in finds nothing.
  return tidy(text).normalize("NFKC").toLowerCase().replaceAll("ς", "σ").replaceAll("\0", "\ufffd");
}

// Letters that Unicode does not decompose, but that people type without their stroke.
const PLAIN_LETTERS: Record<string, string> = {
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ı: "i",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  þ: "th",
};

/** Text as it is searched and sorted: accents are ignored too. */
export function fold(text: string): string {
  const key = keyOf(text);
  if (PLAIN_ASCII.test(key)) return key;
  return key
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .replace(/[øłđðıßæœþ]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replaceAll("’", "'");
}

/** The most characters that are sure to fit in one entry of a PostgreSQL index. */
export const INDEXED_LENGTH = 800;

export function searchText(...parts: (string | null)[]): string {
  // Two spaces, so that a name sorts before a longer one that begins with it.
  return fold(parts.filter(Boolean).join("  ")).slice(0, INDEXED_LENGTH).toWellFormed();
}

/** Folded text as lists order it: "group-2" comes before "group-10". Only its start is kept, for the index's sake. */
export const sortKeyOf = (folded: string): string =>
  folded
    .slice(0, 80)
    .toWellFormed()
    .replace(/[0-9]+/g, (digits) => digits.padStart(9, "0"));

/** Without the spaces and dashes that people vary, but for those between digits: "lab 1-1" is not "lab 11". */
export const squashed = (text: string): string => text.replace(/(?<!\d)[ _.-]|[ _.-](?!\d)/g, "");

/** Where two texts differ by one character added, dropped or changed, or by two swapped: the place, and those characters. */
export function oneEditBetween(a: string, b: string): { start: number; characters: string } | undefined {
  if (a === b) return undefined;
  let [start, end] = [0, 0];
  while (a[start] === b[start]) start++;
  while (end < Math.min(a.length, b.length) - start && a.at(-1 - end) === b.at(-1 - end)) end++;
  const [inA, inB] = [a.slice(start, a.length - end), b.slice(start, b.length - end)];
  const isOneEdit = (inA.length <= 1 && inB.length <= 1) || (inA.length === 2 && inA === [...inB].reverse().join(""));
  return isOneEdit ? { start, characters: inA + inB } : undefined;
}

/** A part of a URL as it was meant. A stray percent sign stands for itself. */
export function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
