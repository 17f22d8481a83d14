/** A file's text, in pieces: to make one string of a large file would hold up every other request. */
export type Pieces = readonly string[];

/** At least this many characters from the start, if there are as many. */
export function startOf(text: Pieces, length: number): string {
  let start = "";
  for (const piece of text) if (start.length < length) start += piece;
  return start;
}

export function withoutStart(text: Pieces, length: number): Pieces {
  let left = length;
  return text.map((piece) => {
    const rest = piece.slice(left);
    left -= piece.length - rest.length;
    return rest;
  });
}

/** The text a stretch at a time, never parted between the two halves of a surrogate pair. */
export function* stretchesOf(text: Pieces, length: number): Generator<string> {
  let held = "";
  for (const piece of text)
    for (let start = 0; start < piece.length; start += length) {
      const stretch = held + piece.slice(start, start + length);
      held = /[\ud800-\udbff]/.test(stretch.slice(-1)) ? stretch.slice(-1) : "";
      yield held ? stretch.slice(0, -1) : stretch;
    }
  if (held) yield held;
}
