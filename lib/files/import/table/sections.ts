import type { Pieces } from "@/lib/files/import/bytes/text";
import { LIMITS } from "@/lib/files/import/limits";
import { type Field, headerKey, isSecret } from "./fields";
import { type Grid, isBlank, lineGrid, type Row } from "./grid";
import { SECTIONED_LAYOUTS, type Section, type SectionedLayout } from "./layouts";

const markerOf = (layout: SectionedLayout, line: string): Section | undefined =>
  layout.sections.find(({ marker }) => marker.test(line.replace(/^[\s"]+|(?<![\s",;])[\s",;]+$/g, "")));

export function sectionedLayoutOf(text: string): SectionedLayout | undefined {
  const start = text.slice(0, 20_000);
  const lines = start.split(/[\r\n]/).filter((line) => /[^\s,;]/.test(line) && !line.startsWith("##"));
  const [first = "", second = ""] = lines;
  // A plain table may have a title, or a header, that happens to begin like a marker.
  const begins = (layout: SectionedLayout): boolean => {
    const section = markerOf(layout, first);
    if (!section)
      return (
        !!layout.unmarked &&
        (layout.unmarked.test(first) ||
          (first.includes("@") &&
            first.split(",").length > 4 &&
            (layout.unmarked.test(start) || /^#Groups\b/m.test(start))))
      );
    return section.columns
      ? /^"?id"?\s*[,;\t]/i.test(second)
      : second === "" || second.startsWith("#") || second.split(",").length > (section.openEnded ? 1 : 4);
  };
  return SECTIONED_LAYOUTS.find(begins);
}

export function plainCommaGrid(text: Pieces): Grid {
  return lineGrid(text, (line) => line.split(",", LIMITS.columns + 1));
}

/** What a row's cells hold. Null for a marker, a header or a comment, and a message for a row of the wrong width. */
export type FieldsOf = (row: Row) => Field[] | string | null;

/** To be given every row in order, since each marker changes what the rows after it mean. */
export function sectionReader(layout: SectionedLayout): FieldsOf {
  let section: Section | undefined = layout.sections[0];
  let headed: Field[] | undefined;
  return (row) => {
    const first = row.cells[0]?.trim() ?? "";
    if (isBlank(row) || first.startsWith("##")) return null;
    if (first.startsWith("#")) {
      [section, headed] = [markerOf(layout, first), undefined];
      return null;
    }
    if (!section) return "The row is in a section that Muster does not read.";
    const { columns, positions = [], openEnded } = section;
    if (columns) {
      if (headed) return headed;
      headed = row.cells.map((header) =>
        isSecret(header) ? "secret" : (columns.find(([key]) => key.test(headerKey(header)))?.[1] ?? "ignore"),
      );
      return null;
    }
    const [usual = []] = positions;
    if (openEnded) return row.cells.map((_, column) => usual[Math.min(column, usual.length - 1)] ?? "ignore");
    // A spreadsheet pads every row to the widest, so the place of the site role says more than the count does.
    const width = row.cells.findLastIndex((cell) => cell.trim() !== "") + 1;
    const roleFits = (fields: Field[]): boolean =>
      /^\s*(ROLE_\w+\s*)?$/i.test(row.cells[fields.indexOf("siteRole")] ?? "");
    const roomy = positions.filter((fields) => fields.length >= width && row.cells.length >= usual.length);
    return (
      roomy.find((fields) => fields.length === row.cells.length && roleFits(fields)) ??
      roomy.find(roleFits) ??
      roomy[0] ??
      `The row has ${row.cells.length} cells, where ${usual.length + 1} are expected.`
    );
  };
}
