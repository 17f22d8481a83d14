import JSON5 from "json5";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { refuse } from "@/lib/model/problems";

export type ParsedJson = {
  value: unknown;
  isLines: boolean;
  /** The ways in which it was not strict JSON. */
  liberties: string[];
};

const COMMENT_LINE = /^[ \t]*(?:\/\/|#).*$/gm;

/** A header such as `[Required] Email` begins with a bracket too. */
export function looksLikeJson(text: string): boolean {
  const start = text.slice(0, 10_000).replace(/^(?:\s|(?:\/\/|#)[^\r\n]*|\/\*.*?\*\/)*/s, "");
  return /^(?:\{|\[\s*(?:[[\]{"'“‘/]|$))/.test(start);
}

/** Reads what people write as JSON, but never completes a file that is cut short. */
export function parseJson(raw: string): ParsedJson {
  checkDepth(raw);
  // An id of sixteen digits or more would be rounded as a number.
  const text = /[:,[]\s*\d{16}/.test(raw)
    ? raw.replace(/"(?:[^"\\]|\\.)*"|(?<![\w.'-])\d{16,}(?![\w.'])/g, (token) =>
        token.startsWith('"') ? token : `"${token}"`,
      )
    : raw;
  try {
    return { value: JSON.parse(text), isLines: false, liberties: [] };
  } catch (error) {
    const liberties = new Set<string>();
    if (/^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*(\{|$)/.test(text.slice(0, 1_000_000).replace(COMMENT_LINE, ""))) {
      const value = text
        .replace(COMMENT_LINE, "")
        .split(/\r\n|\n|\r/)
        .map((line, index) => (line.trim() === "" ? null : parseLoosely(line, liberties, index)));
      return { value, isLines: true, liberties: [...liberties] };
    }
    if (text.length <= LIMITS.looseJsonBytes)
      return { value: parseLoosely(text, liberties, 0), isLines: false, liberties: [...liberties] };
    const position = Number(/position (\d+)/.exec(String(error))?.[1] ?? text.length);
    const lines = text.slice(0, position).split("\n");
    return refuseAt(lines.length, (lines.at(-1)?.length ?? 0) + 1, position >= text.trimEnd().length);
  }
}

const STRING = String.raw`"(?:[^"\\\r\n]|\\.)*"`;
const TOKENS = new RegExp(
  [
    STRING,
    String.raw`'(?:[^'\\\r\n]|\\.)*'`,
    String.raw`\/\/[^\r\n]*|\/\*[^]*?\*\/`,
    // An apostrophe inside curly quotes does not end them: only a quote before punctuation does.
    String.raw`[“”„‘’][^\r\n]{0,4000}?[“”‘’](?=\s*[,:}\]])`,
    String.raw`\}(?=\s*\{)`,
    String.raw`,(?=\s*[}\]])`,
    String.raw`\b(?:True|False|None)\b`,
  ].join("|"),
  "g",
);

const PYTHON: Record<string, string> = { True: "true", False: "false", None: "null" };

function parseLoosely(text: string, liberties: Set<string>, linesAbove: number): unknown {
  try {
    return JSON.parse(text);
  } catch {}
  const took = (liberty: string, replacement: string): string => {
    liberties.add(liberty);
    return replacement;
  };
  const mended = text.replace(TOKENS, (token) => {
    if (token.startsWith('"')) return token;
    if (token.startsWith("'")) return took("single quotes", token);
    if (token.startsWith("/")) return took("comments", token);
    if (token === ",") return took("trailing commas", token);
    if (token === "}") return took("missing commas", "},");
    return token in PYTHON
      ? took("Python’s words", PYTHON[token] ?? token)
      : took("typographic quotes", `"${token.slice(1, -1).replace(/(?<!\\)"/g, '\\"')}"`);
  });
  try {
    const value: unknown = JSON5.parse(mended);
    if (liberties.size === 0) liberties.add("loose syntax");
    return value;
  } catch (error) {
    const {
      lineNumber = 1,
      columnNumber = 1,
      message,
    } = error as SyntaxError & { lineNumber?: number; columnNumber?: number };
    return refuseAt(linesAbove + lineNumber, columnNumber, message.includes("end of input"));
  }
}

function refuseAt(line: number, column: number, isCut: boolean): never {
  const where = `line ${line}, column ${column}`;
  const reason = isCut
    ? `The JSON is cut short at ${where}. Export or download it again.`
    : `The JSON cannot be read at ${where}. Mend it there, and check that it is not cut short.`;
  return refuse("file.unreadable", { reason });
}

function checkDepth(text: string): void {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === "\\") index++;
    else if (character === '"') inString = !inString;
    else if (character === "\n") inString = false;
    else if (inString) continue;
    else if (character === "}" || character === "]") depth--;
    else if ((character === "{" || character === "[") && ++depth > LIMITS.jsonDepth)
      refuseTooLarge("The JSON’s nesting", LIMITS.jsonDepth, "levels");
  }
}
