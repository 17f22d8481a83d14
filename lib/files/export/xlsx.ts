// Writes a workbook as its rows come, which the libraries cannot do. Every cell is text, so none is a formula.
import { strToU8, Zip, ZipDeflate } from "fflate";

export type WrittenRow = { number: number; cells: (string | null)[]; isHidden?: boolean; struck?: number[] };

export type WrittenSheet = {
  name: string;
  rows: AsyncIterable<WrittenRow[]> | WrittenRow[][];
  isHidden?: boolean;
  hiddenColumns?: Set<number>;
  /** Given for a table whose first row is a header, which is then bold and stays in view. */
  widths?: number[];
};

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml";
export const XLSX_TYPE = `${SPREADSHEET}.sheet`;

/** By their position among the styles. */
const [TEXT, BOLD, STRUCK] = [1, 2, 3];
const font = (look: string): string => `<font>${look}<sz val="11"/><name val="Calibri"/></font>`;
const STYLES = [
  `<styleSheet ${MAIN}><fonts count="3">${["", "<b/>", "<strike/>"].map(font).join("")}</fonts>`,
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
  '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="4"><xf/>',
  ...[0, 1, 2].map((id) => `<xf numFmtId="49" fontId="${id}" applyNumberFormat="1" applyFont="1"/>`),
  "</cellXfs></styleSheet>",
].join("");

/** What XML cannot hold is written as `_x0001_`, and so is the start of text that only looks like that. */
const escaped = (text: string): string =>
  text
    .replace(/_(?=x[0-9a-f]{4}_)|[^\t\n -\ufffd]/gi, (unit) => `_x${unit.charCodeAt(0).toString(16).padStart(4, "0")}_`)
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

function rowXml({ number, cells, isHidden, struck }: WrittenRow, isHeader: boolean): string {
  const written = cells.map((cell, column) => {
    const style = isHeader ? BOLD : struck?.includes(column) ? STRUCK : TEXT;
    return cell
      ? `<c r="${lettersOf(column)}${number}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(cell)}</t></is></c>`
      : "";
  });
  return `<row r="${number}"${isHidden ? ' hidden="1"' : ""}>${written.join("")}</row>`;
}

function sheetStart({ widths, hiddenColumns = new Set() }: WrittenSheet): string {
  const span = (column: number): string => `min="${column + 1}" max="${column + 1}"`;
  const columns =
    widths?.map((width, column) => `<col ${span(column)} width="${width}" style="${TEXT}" customWidth="1"/>`) ??
    [...hiddenColumns].map((column) => `<col ${span(column)} hidden="1"/>`);
  const frozen =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
  return `<worksheet ${MAIN}>${widths ? frozen : ""}${columns.length > 0 ? `<cols>${columns.join("")}</cols>` : ""}<sheetData>`;
}

function outlineOf(sheets: WrittenSheet[]): Record<string, string> {
  const relations = (targets: [type: string, target: string][]): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets
      .map(
        ([type, target], index) =>
          `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
      )
      .join("")}</Relationships>`;
  const parts: [string, string][] = [
    ...sheets.map((_, index): [string, string] => ["worksheet", `worksheets/sheet${index + 1}.xml`]),
    ["styles", "styles.xml"],
  ];
  const tabs = sheets.map(
    ({ name, isHidden }, index) =>
      `<sheet name="${escaped(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"${isHidden ? ' state="hidden"' : ""}/>`,
  );
  const types = [["sheet.main", "workbook.xml"], ...parts].map(
    ([type, part]) => `<Override PartName="/xl/${part}" ContentType="${SPREADSHEET}.${type}+xml"/>`,
  );
  return {
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/styles.xml": STYLES,
    "xl/_rels/workbook.xml.rels": relations(parts),
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${types.join("")}</Types>`,
  };
}

/** Each sheet's rows are taken before the next sheet is asked for. */
export async function* workbookChunks(
  sheets: AsyncIterable<WrittenSheet> | Iterable<WrittenSheet>,
): AsyncGenerator<Buffer> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  const begin = (name: string, text: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 1 });
    zip.add(part);
    part.push(strToU8(XML + text));
    return part;
  };
  const written: WrittenSheet[] = [];
  for await (const sheet of sheets) {
    const part = begin(`xl/worksheets/sheet${written.push(sheet)}.xml`, sheetStart(sheet));
    for await (const rows of sheet.rows) {
      part.push(strToU8(rows.map((row) => rowXml(row, !!sheet.widths && row.number === 1)).join("")));
      if (ready.length > 0) yield Buffer.concat(ready.splice(0));
    }
    part.push(strToU8("</sheetData></worksheet>"), true);
  }
  for (const [name, text] of Object.entries(outlineOf(written))) begin(name, text).push(new Uint8Array(), true);
  zip.end();
  yield Buffer.concat(ready);
}
