// The parts of a workbook that can be large: its sheets and its shared strings.
import { SaxesParser } from "saxes";
import { entry } from "@/lib/base/maps";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Sink } from "./archive";

/** A number stands for the shared string at that position. */
type Cell = string | number;

export type RawSheet = {
  /** With holes where there is nothing. */
  rows: (Cell[] | undefined)[];
  width: number;
  /** By style, the cells that hold numbers, each as `row * LIMITS.columns + column`. Some styles make them dates. */
  styled: Map<number, number[]>;
};

const MOST_STRINGS = 5_000_000;
const MOST_DEPTH = 64;
const MOST_ATTRIBUTES = 1000;

/** A spreadsheet's dates have no zone, and are read as UTC. */
export const dateText = (time: number): string =>
  new Date(Math.round(time / 1000) * 1000).toISOString().slice(0, 19).replace("T00:00:00", "");

/** Gathers what the parts hold, in whatever order they come. Throws for one that is damaged. */
export class Contents {
  readonly sheets = new Map<string, RawSheet>();
  readonly strings: string[] = [];
  /** Of the rectangles from A1 to each sheet's last filled cell. */
  private readonly totals = { rows: 0, cells: 0 };

  sinkFor(name: string): Sink {
    const decoder = new TextDecoder();
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    const sheet: RawSheet = { rows: [], width: 0, styled: new Map() };
    const open: string[] = [];
    let [row, column, attributeCount, unheard] = [0, 0, 0, 0];
    let [root, text] = ["", ""];
    let cell: Record<string, string> = {};

    parser.on("attribute", () => {
      if (++attributeCount > MOST_ATTRIBUTES) throw new Error("An element has too many attributes.");
    });
    parser.on("opentag", ({ name: qualified, attributes }) => {
      const tag = qualified.slice(qualified.indexOf(":") + 1);
      const parent = open.at(-1);
      if (open.push(tag) > MOST_DEPTH) throw new Error("A part is nested too deep.");
      attributeCount = unheard = 0;
      root ||= tag;
      if (tag === "sheetData") this.sheets.set(name, sheet);
      else if (tag === "row" && parent === "sheetData") [row, column] = [Number(attributes.r ?? row + 1), 0];
      else if (tag === "si") text = "";
      else if (tag === "c" && parent === "row") {
        const [, letters = "", digits] = /^([A-Z]*)(\d+)$/.exec(attributes.r ?? "") ?? [];
        [row, column] = digits ? [Number(digits), columnOf(letters)] : [row, column + 1];
        [cell, text] = [attributes, ""];
      }
    });
    const addText = (more: string): void => {
      const tag = open.at(-1);
      // `rPh` is a hint at how to pronounce the text.
      if (tag === "t" ? open.at(-2) !== "rPh" : tag === "v" && cell.t !== "inlineStr") text += more;
      if (text.length > LIMITS.lineLength) refuseTooLarge("A cell", LIMITS.lineLength, "characters");
    };
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("closetag", () => {
      const tag = open.pop();
      if (tag === "c" && open.at(-1) === "row") this.put(sheet, row, column, cell, text);
      else if (tag === "si" && this.strings.push(stringOf(text)) > MOST_STRINGS)
        refuseTooLarge("The workbook", MOST_STRINGS, "different texts");
    });
    parser.on("error", (error) => {
      // Some programs write control characters as they are.
      if (!/disallowed character|malformed character entity/.test(error.message)) throw error;
    });

    return (bytes, isLast) => {
      if (root !== "" && root !== "worksheet" && root !== "sst") return;
      unheard += bytes.length;
      if (unheard > 4 * LIMITS.lineLength) refuseTooLarge("A cell", LIMITS.lineLength, "characters");
      parser.write(decoder.decode(bytes, { stream: !isLast }));
      if (isLast && root !== "") parser.close();
    };
  }

  private put(sheet: RawSheet, row: number, column: number, { t, s }: Record<string, string>, text: string): void {
    const value = text === "" ? "" : cellOf(t || "n", text);
    if (value === "") return;
    if (!Number.isInteger(row) || row < 1 || column < 1) throw new Error("A cell has no proper address.");
    if (column > LIMITS.columns) refuseTooLarge("A sheet", LIMITS.columns, "columns");
    if (row > LIMITS.rows) refuseTooLarge("A sheet", LIMITS.rows, "rows");
    const { rows, width } = sheet;
    sheet.width = Math.max(width, column);
    const height = Math.max(rows.length, row);
    this.totals.rows += height - rows.length;
    this.totals.cells += height * sheet.width - rows.length * width;
    if (this.totals.rows > LIMITS.lines) refuseTooLarge("The workbook", LIMITS.lines, "rows");
    if (this.totals.cells > LIMITS.sheetCells) refuseTooLarge("The workbook", LIMITS.sheetCells, "cells");

    const cells = rows[row - 1] ?? new Array<Cell>(sheet.width);
    rows[row - 1] = cells;
    cells[column - 1] = value;
    if (s && (t || "n") === "n") entry(sheet.styled, Number(s), () => []).push((row - 1) * LIMITS.columns + column - 1);
  }
}

function columnOf(letters: string): number {
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = column * 26 + letters.charCodeAt(at) - 64;
  return column;
}

/** Numbers stay as written, so that a long id is not rounded a second time. */
function cellOf(type: string, text: string): Cell {
  if (type === "n") return text;
  if (type === "s") return Number(text);
  if (type === "b") return String(text === "1");
  if (type === "d") return dateText(Date.parse(text));
  return type === "e" ? "" : stringOf(text);
}

/** A copy, since V8 would otherwise keep all the XML that the text is a piece of. */
function stringOf(text: string): string {
  const plain = text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return ` ${plain}`.trim();
}
