import { strToU8, zipSync } from "fflate";

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="&quot;E&quot;\\-0000"/></numFmts>
  <fonts><font/><font><strike/></font></fonts><cellXfs><xf/>${[164, 165, 14, 3, 11].map((id) => `<xf numFmtId="${id}"/>`).join("")}<xf fontId="1"/></cellXfs></styleSheet>`;
const LOOKS = ["plain", "zeros", "prefixed", "date", "thousands", "scientific", "struck"];

/** A number as it is stored, with one of the looks above. */
export const stored = (written, look = "plain") => ({ xml: `s="${LOOKS.indexOf(look)}"><v>${written}</v>` });
export const struck = (text) => ({ xml: `s="${LOOKS.indexOf("struck")}" t="inlineStr"><is><t>${text}</t></is>` });
export const hidden = (...cells) => Object.assign(cells, { isHidden: true });

/** A workbook with what the libraries do not write. A sheet is its rows, or `{ rows, merged, isHidden }`. */
export function workbookOf(sheets, settings = "") {
  const all = Object.entries(sheets).map(([name, sheet]) => ({
    name,
    ...(Array.isArray(sheet) ? { rows: sheet } : sheet),
  }));
  const cellXml = (cell) => (cell ? `<c ${cell.xml ?? `t="inlineStr"><is><t>${cell}</t></is>`}</c>` : "<c/>");
  const rowXml = (row) => `<row${row.isHidden ? ' hidden="true"' : ""}>${row.map(cellXml).join("")}</row>`;
  const sheetXml = ({ rows, merged = [] }) =>
    `<worksheet><sheetData>${rows.map(rowXml).join("")}</sheetData><mergeCells>${merged.map((ref) => `<mergeCell ref="${ref}"/>`).join("")}</mergeCells></worksheet>`;
  const tabs = all.map(
    ({ name, isHidden }, id) => `<sheet name="${name}" r:id="r${id}"${isHidden ? ' state="hidden"' : ""}/>`,
  );
  const parts = {
    ...Object.fromEntries(all.map((sheet, id) => [`xl/s${id}.xml`, sheetXml(sheet)])),
    "xl/styles.xml": STYLES,
    "xl/workbook.xml": `<workbook>${settings}<sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${all.map((_, id) => `<Relationship Id="r${id}" Target="s${id}.xml"/>`).join("")}</Relationships>`,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}
