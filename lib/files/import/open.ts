import { refuse } from "@/lib/model/problems";
import { type Decoded, decode } from "./bytes/decode";
import { isWorkbook, refuseEmpty } from "./bytes/sniff";
import { type Pieces, startOf } from "./bytes/text";
import { readSheets, type Sheet } from "./bytes/workbook";
import { looksLikeJson, type ParsedJson, parseJson } from "./json/parse";
import { looksLikeYaml, parseYaml } from "./json/yaml";
import type { Delimiter, ImportOptions } from "./options";
import { looksPrinted, printedTable } from "./records/blocks";
import { looksLikeLdif } from "./records/ldif-entries";
import { readDelimited } from "./table/delimited";
import { headOf, type Table } from "./table/grid";
import { outlineOf } from "./table/header";
import { dumpGrid, isAddressList, listGrid, unixTable } from "./table/lists";
import { plainCommaGrid, sectionedLayoutOf } from "./table/sections";

/** A file as far as its bytes alone decide. */
export type Opened =
  | { kind: "workbook"; sheets: Sheet[] }
  | { kind: "json"; decoded: Decoded; json: ParsedJson; isYaml?: boolean }
  | { kind: "ldif"; decoded: Decoded; text: Pieces }
  | { kind: "printed"; decoded: Decoded; text: Pieces; table: Table }
  | { kind: "text"; decoded: Decoded; table: Table; delimiter?: Delimiter };

export async function openFile(bytes: Buffer, fileName: string, options: ImportOptions): Promise<Opened> {
  if (isWorkbook(bytes)) return { kind: "workbook", sheets: await readSheets(bytes) };
  const { text: whole, ...decoded } = await decode(bytes, options.encoding);
  // The fence around text that was copied from a chat or a wiki. Its lines stay, so that rows keep their numbers.
  const text = /^\s*```/.test(whole[0] ?? "") ? [whole.join("").replace(/^```\w*[ \t]*$/gm, "")] : whole;
  if (!text.some((piece) => /[^\s,;]/.test(piece))) refuseEmpty();
  const start = startOf(text, 50_000).slice(0, 50_000);
  if (/^\s*<(\?xml|!doctype|html)/i.test(start))
    refuse("file.unreadable", {
      reason: "This is a web page or an XML file. Save the list as CSV or xlsx and send that.",
    });
  const unix = (options.delimiter ?? ":") === ":" ? unixTable(text, start) : undefined;
  if (unix?.shape?.fields.includes("uidNumber")) return { kind: "text", decoded, table: unix, delimiter: ":" };
  if (/^([^:\s,]+:[^:\n]*:\d+:\d*(:[^:\n]*){3,5}(\n|$)){1,2}/.test(start.slice(0, 2000)))
    refuse("file.unreadable", {
      reason:
        "This is a Unix file of passwords, or one of accounts whose first lines do not each have seven fields. Send /etc/passwd, /etc/group, or a CSV of the people.",
    });
  if (looksLikeJson(start)) return { kind: "json", decoded, json: await parseJson(text.join("")) };
  if (looksLikeLdif(start)) return { kind: "ldif", decoded, text };
  if (looksPrinted(start)) return { kind: "printed", decoded, text, table: await printedTable(text) };
  if (looksLikeYaml(start))
    return { kind: "json", decoded, isYaml: true, json: { value: parseYaml(text), isLines: false, liberties: [] } };
  return { kind: "text", decoded, ...(await openTable(text, start, fileName, options)) };
}

async function openTable(
  text: Pieces,
  start: string,
  fileName: string,
  options: ImportOptions,
): Promise<{ table: Table; delimiter?: Delimiter }> {
  const sections = sectionedLayoutOf(start);
  if (sections?.plainCommas) return { table: { grid: plainCommaGrid(text), sections } };
  const dump = await dumpGrid(text, fileName);
  if (dump) return { table: { grid: dump, headerRow: 0 } };
  const unixGroups = (options.delimiter ?? ":") === ":" && unixTable(text, start);
  if (unixGroups) return { table: unixGroups, delimiter: ":" };

  const { grid, delimiter } = readDelimited(text, options.delimiter);
  if (!sections && !options.delimiter && typeof options.header !== "number") {
    // Quotes in a list of addresses follow the rules of mail, not of CSV.
    const head = await headOf(readDelimited([start.replaceAll('"', "")], delimiter).grid);
    const { header, titles } = outlineOf(head, options.header);
    if (!header && isAddressList(head)) {
      const shape = { titles: titles.filter(({ cells }) => !cells[0]?.startsWith("#")), fields: ["members" as const] };
      return { table: { grid: listGrid(text), name: "List of addresses", shape } };
    }
  }
  return { delimiter, table: { grid, sections } };
}
