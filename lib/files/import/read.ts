import { Refusal, reasonOf, refuse } from "@/lib/model/problems";
import type { Decoded } from "./bytes/decode";
import { plainValue, readJson } from "./json/read";
import { jsonTable } from "./json/table";
import { MB } from "./limits";
import type { Opened } from "./open";
import { openFile } from "./open";
import type { ReadOptions } from "./options";
import { DELIMITERS, ENCODINGS, type ImportOptions } from "./options";
import type { About, Notice, ParsedFile } from "./parsed";
import { readLdif } from "./records/ldif";
import { parseLdif } from "./records/ldif-entries";
import { notice } from "./table/doubts";
import { type Grid, gridOf } from "./table/grid";
import { readTable } from "./table/read";
import { chooseSheets } from "./table/sheets";

const LARGE_BYTES = 20 * MB;
const LARGE_ITEMS = 300_000;

/** From a file's bytes to the items of a change. It touches no database, and never throws for a fault of the file. */
export async function readFile(bytes: Buffer, fileName: string, options: ReadOptions): Promise<ParsedFile> {
  const known: Known = { about: {}, notices: [] };
  try {
    const parsed = await readOpened(await openFile(bytes, fileName, options), options, known);
    const about = { ...known.about, ...parsed.about };
    const read = { ...parsed, about, notices: [...known.notices, ...parsed.notices, ...unusedAnswers(about, options)] };
    const isLarge = bytes.length > LARGE_BYTES || read.items.length > LARGE_ITEMS;
    return isLarge ? withoutRows(read, reopened(bytes, fileName, options)) : read;
  } catch (error) {
    const stop = reasonOf(error);
    if (!stop) throw error;
    return {
      about: { columns: [], ...known.about },
      mode: options.mode ?? "add",
      items: [],
      notices: known.notices,
      stop: options.isSource && stop.code === "file.unreadable" && stop.facts.isEmpty ? undefined : stop,
    };
  }
}

/** What has been found out so far, which is shown even if the file is then refused. */
type Known = { about: Partial<About>; notices: Notice[] };

async function readOpened(opened: Opened, options: ReadOptions, known: Known): Promise<ParsedFile> {
  if (opened.kind === "workbook") {
    known.about.format = "Excel workbook";
    const chosen = await chooseSheets(opened.sheets, options);
    Object.assign(known.about, chosen.about);
    known.notices = chosen.notices;
    if ("stop" in chosen) throw new Refusal(chosen.stop);
    return readTable(chosen.table, options);
  }
  if (opened.decoded.mayBeChinese) refuse("file.needsEncoding", {});
  known.about.encoding = opened.decoded.encoding;
  known.notices = encodingNotices(opened.decoded);
  if (opened.kind === "ldif") {
    known.about.format = "Text";
    return readLdif(await parseLdif(opened.text), options);
  }
  if (opened.kind === "json") {
    const { json, decoded, isYaml } = opened;
    known.about.format = isYaml ? "YAML" : json.isLines ? "JSON Lines" : "JSON";
    const liberties = [...(decoded.hadBom && !isYaml ? ["a byte-order mark"] : []), ...json.liberties];
    if (liberties.length > 0)
      known.notices.push(
        notice(`The file is not strict JSON (it has ${liberties.join(", ")}), but was read all the same.`),
      );
    return readJson(json, options);
  }
  const delimiter = opened.kind === "text" ? opened.delimiter : undefined;
  Object.assign(known.about, { delimiter, format: delimiter ? `${DELIMITERS[delimiter]}-separated text` : "Text" });
  return readTable(opened.table, options);
}

function unusedAnswers({ headerRow, shape, sheets, columns, keys }: About, options: ImportOptions): Notice[] {
  const unused = [
    options.header !== undefined && headerRow === undefined && "header",
    options.shape && options.shape !== "rows" && options.shape !== shape && "shape",
    options.sheet && !sheets && "sheet",
    options.meanings && columns.length === 0 && !keys?.some(({ name }) => options.meanings?.[name]) && "column",
  ];
  return unused.flatMap((name) =>
    name ? notice(`What was given as “${name}” does not apply to this file, and is not used.`) : [],
  );
}

/** Lets go of the file's text, which the plan needs the room of. The rest is copied, lest a piece of it keep the whole. */
function withoutRows({ table, items, groups, ...rest }: ParsedFile, grid: Grid): ParsedFile {
  return { ...structuredClone(rest), items, groups, table: table && { grid, shape: structuredClone(table.shape) } };
}

/** The rows are needed again only to show those that have a problem. */
function reopened(bytes: Buffer, fileName: string, options: ImportOptions): Grid {
  const open = async (): Promise<Grid> => {
    const opened = await openFile(bytes, fileName, options);
    if (opened.kind === "json") return (await jsonTable((await plainValue(opened.json)).value)).table.grid;
    const found = opened.kind === "workbook" ? await chooseSheets(opened.sheets, options) : opened;
    return "table" in found ? found.table.grid : gridOf([]);
  };
  return async function* () {
    yield* (await open())();
  };
}

function encodingNotices({ guessed, encoding }: Decoded): Notice[] {
  if (!guessed) return [];
  const read = encoding === "utf-8" ? "UTF-8 with some characters in Windows-1252" : ENCODINGS[encoding];
  return [
    notice(
      `The file does not say how it is encoded, and was read as ${read}. Check the accents, and choose another encoding if they are wrong.`,
    ),
  ];
}
