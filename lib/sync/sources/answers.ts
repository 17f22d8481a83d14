// What a source remembers of how its file is read.

import type { ImportOptions } from "@/lib/files/import/options";
import type { About } from "@/lib/files/import/parsed";
import { headerKey } from "@/lib/files/import/table/fields";
import type { Source } from "./store";

/** Those that hold for the next file too. An answer about one row does not, and a column is known by its header. */
export function lastingAnswers(options: ImportOptions, { columns, hasHeader }: About): ImportOptions {
  const { mode: _mode, folder: _folder, fixes: _fixes, people: _people, skipRows: _skipRows, ...answers } = options;
  if (!hasHeader || answers.columns?.length !== columns.length) return answers;
  const meanings = new Map(Object.entries(answers.meanings ?? {}));
  for (const [index, { header }] of columns.entries()) {
    const [meaning, isSame] = [answers.columns[index], (other: string) => headerKey(other) === headerKey(header)];
    if (!meaning) continue;
    const isAlone = headerKey(header) !== "" && columns.filter((other) => isSame(other.header)).length === 1;
    for (const earlier of isAlone ? [...meanings.keys()].filter(isSame) : []) meanings.delete(earlier);
    meanings.set(isAlone ? header : `Column ${index + 1}`, meaning);
  }
  return { ...answers, columns: undefined, meanings: Object.fromEntries(meanings) };
}

/** A later answer takes the place of one to the same question. */
export function withAnswers(kept: ImportOptions, given: ImportOptions): ImportOptions {
  const both = <Value>(a?: Record<string, Value>, b?: Record<string, Value>) => (a || b) && { ...a, ...b };
  return {
    ...kept,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    meanings: both(kept.meanings, given.meanings),
    roleWords: both(kept.roleWords, given.roleWords),
    namesakes: both(kept.namesakes, given.namesakes),
  };
}

/** In a grid the headers are groups, which come and go. */
const ownColumns = ({ columns }: About): About["columns"] =>
  columns.filter(({ field }) => field !== "mark" && field !== "listed");

const lacking = (headers: string[], among: string[]): string[] =>
  headers.filter((header) => !among.some((other) => headerKey(other) === headerKey(header)));

/** A source's first run has nothing to differ from. */
export function columnChanges(known: Source["columns"], about: About): { added: string[]; lost: string[] } {
  const headers = ownColumns(about).map(({ header }) => header);
  return known ? { added: lacking(headers, known.seen), lost: lacking(known.used, headers) } : { added: [], lost: [] };
}

export function knownColumns(known: Source["columns"], about: About): Source["columns"] {
  if (about.columns.length === 0) return known;
  const [columns, seen] = [ownColumns(about), known?.seen ?? []];
  return {
    seen: seen.concat(
      lacking(
        columns.map(({ header }) => header),
        seen,
      ),
    ),
    used: columns.flatMap(({ header, field }) => (field === "ignore" || field === "secret" ? [] : header)),
  };
}
