import { refuse } from "@/lib/model/problems";
import { type Decoded, decode } from "./bytes/decode";
import { isWorkbook, refuseEmpty } from "./bytes/sniff";
import { startOf } from "./bytes/text";
import { readSheets, type Sheet } from "./bytes/workbook";
import { looksLikeJson, type ParsedJson, parseJson } from "./json/parse";
import type { Delimiter, ImportOptions } from "./options";
import { readDelimited } from "./table/delimited";
import { headOf } from "./table/grid";
import { shapeOf } from "./table/header";
import { dumpGrid, isAddressList, listGrid } from "./table/lists";
import type { Table } from "./table/rows";
import { plainCommaGrid, sectionedLayoutOf } from "./table/sections";

/** A file as far as its bytes alone decide. */
export type Opened =
  | { kind: "workbook"; sheets: Sheet[] }
  | { kind: "json"; decoded: Decoded; json: ParsedJson }
  | { kind: "text"; decoded: Decoded; table: Table; delimiter?: Delimiter };

export async function openFile(bytes: Buffer, fileName: string, options: ImportOptions): Promise<Opened> {
  if (isWorkbook(bytes)) return { kind: "workbook", sheets: await readSheets(bytes) };
  const { text: whole, ...decoded } = await decode(bytes, options.encoding);
  // The fence around text that was copied from a chat or a wiki. Its lines stay, so that rows keep their numbers.
  const text = /^\s*```/.test(whole[0] ?? "") ? [whole.join("").replace(/^```\w*[ \t]*$/gm, "")] : whole;
  if (!text.some((piece) => /[^\s,;]/.test(piece))) refuseEmpty();
  const start = startOf(text, 50_000);
  if (/^\s*<(\?xml|!doctype|html)/i.test(start))
    refuse("file.unreadable", {
      reason: "This is a web page or an XML file. Save the list as CSV or xlsx and send that.",
    });
  if (looksLikeJson(start)) return { kind: "json", decoded, json: await parseJson(text.join("")) };

  const sections = sectionedLayoutOf(start);
  if (sections?.plainCommas) return { kind: "text", decoded, table: { grid: plainCommaGrid(text), sections } };
  const dump = await dumpGrid(text, fileName);
  if (dump) return { kind: "text", decoded, table: { grid: dump } };

  const { grid, delimiter } = readDelimited(text, options.delimiter);
  if (!sections && !options.delimiter) {
    // Quotes in a list of addresses follow the rules of mail, not of CSV.
    const head = await headOf(readDelimited([start.slice(0, 50_000).replaceAll('"', "")], delimiter).grid);
    const { header, titles } = shapeOf(head, true);
    if (!header && isAddressList(head)) {
      const shape = {
        titles: titles.filter(({ cells }) => !cells[0]?.startsWith("#")),
        fields: ["members" as const],
        unknown: [],
      };
      const list = listGrid(text);
      return { kind: "text", decoded, table: { grid: list, name: "List of addresses", shape } };
    }
  }
  return { kind: "text", decoded, delimiter, table: { grid, sections } };
}
