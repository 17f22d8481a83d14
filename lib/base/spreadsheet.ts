// A spreadsheet runs a cell that begins like a formula. An apostrophe in front keeps it text, and is taken off again
// on import. A cell that already begins with apostrophes before such a sign gains one too, so the round trip is exact.
const FORMULA = /^'*[=+\-@\t\r]/;

export const guardCell = (cell: string): string => (FORMULA.test(cell) ? `'${cell}` : cell);

export const unguardCell = (cell: string): string =>
  cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;

/** Tells Excel that the file is UTF-8. */
export const BOM = "\ufeff";

export function csvLine(cells: (string | null)[]): string {
  const written = cells.map((cell) => {
    const text = guardCell(cell ?? "");
    // Semicolons and tabs are quoted too: a spreadsheet set up to split on them would find a formula after one.
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${written.join(",")}\n`;
}
