// JSON as people write it, brought as far as JSON5.
import JSON5 from "json5";
import { isDue, pause } from "@/lib/base/pacing";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { endOfString } from "@/lib/files/json/count";
import { BadJson } from "@/lib/files/json/pieces";

const PYTHON: Record<string, string> = { True: "true", False: "false", None: "null" };

/** An apostrophe inside curly quotes does not end them: only a quote before punctuation does. */
const CURLY_STRING = /.[^\r\n]{0,4000}?[“”‘’](?=\s*[,:}\]])/y;
const REST_OF_LINE = /[^\r\n]*/y;

/** JSON5 without comments, with every line in its place. Notes the ways in which the text was not strict. */
export async function mended(text: string, liberties: Set<string>): Promise<string> {
  const starts = /["'“”„‘’]|\/[/*]|\}(?=\s*\{)|,(?=\s*[}\]])|\b(?:True|False|None)\b|[^\S \t\r\n]+/g;
  const parts: string[] = [];
  let copied = 0;
  for (let found = starts.exec(text); found; found = starts.exec(text)) {
    const end = endOfToken(text, found.index, found[0]);
    // What is never closed makes the text unreadable, which is for the parser to say.
    if (end === undefined) break;
    const token = text.slice(found.index, end);
    const [liberty, replacement] = mend(token);
    if (liberty) liberties.add(liberty);
    if (replacement !== token) {
      parts.push(text.slice(copied, found.index) + replacement);
      copied = end;
    }
    starts.lastIndex = end;
    if (isDue()) await pause();
  }
  return parts.join("") + text.slice(copied);
}

function endOfToken(text: string, start: number, opening: string): number | undefined {
  if (opening === '"' || opening === "'") {
    const end = endOfString(text, start);
    return text[end] === opening ? end + 1 : undefined;
  }
  if (opening === "/*") {
    const end = text.indexOf("*/", start + 2);
    return end < 0 ? undefined : end + 2;
  }
  const rest = opening === "//" ? REST_OF_LINE : "“”„‘’".includes(opening) ? CURLY_STRING : undefined;
  if (!rest) return start + opening.length;
  rest.lastIndex = start;
  return rest.test(text) ? rest.lastIndex : undefined;
}

function mend(token: string): [liberty: string | undefined, replacement: string] {
  if (token.startsWith('"')) return [undefined, token];
  if (token.startsWith("'")) return ["single quotes", token];
  if (token.startsWith("/")) return ["comments", blank(token)];
  if (token.trim() === "") return [undefined, blank(token)];
  if (token === ",") return ["trailing commas", token];
  if (token === "}") return ["missing commas", "},"];
  const word = PYTHON[token];
  return word
    ? ["Python’s words", word]
    : ["typographic quotes", `"${token.slice(1, -1).replace(/(?<!\\)"/g, '\\"')}"`];
}

function blank(text: string): string {
  const spaces = Buffer.alloc(text.length, " ");
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) spaces[at] = 10;
  return spaces.toString("latin1");
}

/** Throws `BadJson`. */
export function parseJson5(text: string): unknown {
  // Only a single value makes a piece this long.
  if (text.length > LIMITS.looseValueLength)
    refuseTooLarge("A value in JSON that is not strict", LIMITS.looseValueLength, "characters");
  try {
    return JSON5.parse(text);
  } catch (error) {
    const { lineNumber = 1, columnNumber = 1 } = error as { lineNumber?: number; columnNumber?: number };
    let lineStart = 0;
    for (let line = 1; line < lineNumber; line++) lineStart = text.indexOf("\n", lineStart) + 1;
    throw new BadJson(lineStart + columnNumber - 1);
  }
}
