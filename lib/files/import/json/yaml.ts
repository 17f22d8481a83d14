import { FAILSAFE_SCHEMA, loadAll, mergeTag, nullCoreTag, YAMLException } from "js-yaml";
import type { Pieces } from "@/lib/files/import/bytes/text";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { refuse } from "@/lib/model/problems";

/** Everything but null stays text, so that the handle 00547 keeps its zeros and the team "no" its name. */
const SCHEMA = FAILSAFE_SCHEMA.withTags(nullCoreTag, mergeTag);

export function looksLikeYaml(start: string): boolean {
  const lines = start.split(/\r\n?|\n/, 2000).filter((line) => !/^\s*(#|$)|^(---|%YAML)/.test(line));
  const [first = ""] = lines;
  if (!/^(- \S|["']?[^\s,;:"'][^,;:\t]{0,200}:(\s|$))/.test(first)) return false;
  // A title such as "Report: members" begins in the same way, but has no structure beneath it.
  const isStructure = (line: string): boolean => /^ *- \S|^ +[^\s:][^:]{0,200}:(\s|$)|^[^:]{1,200}: [[{&]/.test(line);
  const isAtMargin = (line: string): boolean => /^[^\s-]/.test(line) && !/:(\s|$)/.test(line);
  return lines.some(isStructure) && !lines.slice(0, 5).some(isAtMargin);
}

/** One document as it is, and several as a list. */
export function parseYaml(pieces: Pieces): unknown {
  // The parser cannot be paused, so the limit is what it reads in under a second.
  if (pieces.reduce((sum, { length }) => sum + length, 0) > LIMITS.yamlBytes)
    refuseTooLarge("A YAML file", LIMITS.yamlBytes, "MB");
  try {
    const documents = loadAll(pieces.join(""), { schema: SCHEMA, maxDepth: LIMITS.json.depth }).filter(
      (document) => document !== null,
    );
    const value = copied(documents, { left: LIMITS.yamlBytes }, 0) as unknown[];
    return value.length === 1 ? value[0] : value;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    // Its own message quotes the line, which may hold a password.
    const where = error.mark ? ` at line ${error.mark.line + 1}` : "";
    return refuse("file.unreadable", {
      reason: `The YAML cannot be read${where}: ${error.reason.replace(/\s*["!<].*/s, "")}.`,
    });
  }
}

/** An alias may repeat a list any number of times, or hold itself. */
function copied(value: unknown, budget: { left: number }, depth: number): unknown {
  budget.left -= typeof value === "string" ? 1 + (value.length >> 4) : 1;
  if (budget.left < 0) refuseTooLarge("The YAML, with its aliases written out,", LIMITS.yamlBytes, "values");
  if (depth > LIMITS.json.depth) refuseTooLarge("The YAML", LIMITS.json.depth, "levels");
  if (Array.isArray(value)) return value.map((element) => copied(element, budget, depth + 1));
  return typeof value === "object" && value
    ? Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copied(field, budget, depth + 1)]))
    : value;
}
