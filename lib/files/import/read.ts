import { quoted } from "@/lib/base/words";
import { type Reason, reason, reasonOf, refuse } from "@/lib/model/problems";
import type { Decoded } from "./bytes/decode";
import { refuseEmpty } from "./bytes/sniff";
import type { Sheet } from "./bytes/workbook";
import { readJson } from "./json/read";
import { jsonGrid } from "./json/rows";
import { MB } from "./limits";
import { openFile } from "./open";
import type { ReadOptions } from "./options";
import { DELIMITERS, ENCODINGS, type ImportOptions } from "./options";
import type { About, ParsedFile } from "./parsed";
import { GROUP_FIELDS, PERSON_FIELDS } from "./table/fields";
import { type Grid, headOf, sheetGrid } from "./table/grid";
import { shapeOf } from "./table/header";
import { readTable } from "./table/read";

const LARGE_BYTES = 20 * MB;
const LARGE_ITEMS = 300_000;

/** From a file's bytes to the items of a change. It touches no database, and never throws for a fault of the file. */
export async function readFile(bytes: Buffer, fileName: string, options: ReadOptions): Promise<ParsedFile> {
  let about: Partial<About> = {};
  let notices: Reason[] = [];
  try {
    const opened = await openFile(bytes, fileName, options);
    let parsed: ParsedFile;
    if (opened.kind === "workbook") {
      const sheets: Sheet[] = [];
      for (const sheet of opened.sheets) if ((await headOf(sheetGrid(sheet.rows))).length > 0) sheets.push(sheet);
      about = { format: "Excel workbook", sheets: sheets.map(({ name }) => name) };
      const sheet = await chooseSheet(sheets, options.sheet);
      about.sheet = sheet.name;
      if (sheets.length > 1 && !options.sheet)
        notices = [notice(`Only the sheet ${quoted(sheet.name)} is read: the others hold no people or groups.`)];
      parsed = await readTable({ grid: sheetGrid(sheet.rows) }, options);
    } else {
      about = { encoding: opened.decoded.encoding };
      notices = encodingNotices(opened.decoded);
      if (opened.kind === "json") {
        about.format = opened.json.isLines ? "JSON Lines" : "JSON";
        const liberties = [...(opened.decoded.hadBom ? ["a byte-order mark"] : []), ...opened.json.liberties];
        if (liberties.length > 0)
          notices.push(
            notice(`The file is not strict JSON (it has ${liberties.join(", ")}), but was read all the same.`),
          );
        parsed = await readJson(opened.json.value, options);
      } else {
        const { delimiter } = opened;
        about = { ...about, delimiter, format: delimiter ? `${DELIMITERS[delimiter]}-separated text` : "Text" };
        parsed = await readTable(opened.table, options);
      }
    }
    const read = { ...parsed, about: { ...about, ...parsed.about }, notices: [...notices, ...parsed.notices] };
    const isLarge = bytes.length > LARGE_BYTES || read.items.length > LARGE_ITEMS;
    return isLarge ? withoutRows(read, reopened(bytes, fileName, options, about.sheet)) : read;
  } catch (error) {
    const stop = reasonOf(error);
    if (!stop) throw error;
    return { about: { columns: [], ...about }, mode: options.mode ?? "add", items: [], notices, stop };
  }
}

/** Lets go of the file's text, which the plan needs the room of. The rest is copied, lest a piece of it keep the whole. */
function withoutRows({ table, items, ...rest }: ParsedFile, grid: Grid): ParsedFile {
  return { ...structuredClone(rest), items, table: table && { grid, shape: structuredClone(table.shape) } };
}

/** The rows are needed again only to show those that have a problem. */
function reopened(bytes: Buffer, fileName: string, options: ImportOptions, sheet: string | undefined): Grid {
  const open = async (): Promise<Grid> => {
    const opened = await openFile(bytes, fileName, options);
    if (opened.kind === "text") return opened.table.grid;
    if (opened.kind === "json") return jsonGrid(opened.json.value);
    return sheetGrid(opened.sheets.find(({ name }) => name === sheet)?.rows ?? []);
  };
  return async function* () {
    yield* (await open())();
  };
}

const notice = (text: string): Reason => reason("file.notice", { reason: text });

function encodingNotices({ guessed, encoding }: Decoded): Reason[] {
  if (!guessed) return [];
  const read = encoding === "utf-8" ? "UTF-8 with some characters in Windows-1252" : ENCODINGS[encoding];
  return [
    notice(
      `The file does not say how it is encoded, and was read as ${read}. Check the accents, and choose another encoding if they are wrong.`,
    ),
  ];
}

async function chooseSheet(sheets: Sheet[], name: string | undefined): Promise<Sheet> {
  const [first] = sheets;
  if (!first) return refuseEmpty();
  if (name)
    return (
      sheets.find((sheet) => sheet.name === name) ??
      refuse("file.unreadable", { reason: `The workbook has no sheet ${quoted(name)} with anything in it.` })
    );
  const rosters: Sheet[] = [];
  for (const sheet of sheets) {
    const { fields } = shapeOf(await headOf(sheetGrid(sheet.rows.slice(0, 1000))), false);
    if (fields.some((field) => PERSON_FIELDS.includes(field) || GROUP_FIELDS.includes(field))) rosters.push(sheet);
  }
  if (rosters.length > 1) refuse("file.needsSheet", { sheets: rosters.map((sheet) => sheet.name) });
  return rosters[0] ?? first;
}
