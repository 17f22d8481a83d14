// The parts of a workbook that can be large: its sheets and its shared strings.
import { entry } from "@/lib/base/maps";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Sink } from "./archive";
import { dateText } from "./numbers";
import type { Outline } from "./outline";
import { type Attributes, isOn, xmlSink } from "./xml";

/** Stands in a cell for a formula that was saved without its result. */
export const NO_RESULT = "#FORMULA!";

/** A number stands for the shared string at that position. */
type Cell = string | number;

/** Rows and columns count from 0. */
export type Looks = {
  hiddenRows: Set<number>;
  hiddenColumns: Set<number>;
  /** By row, the columns that are struck through. */
  struck: Map<number, number[]>;
};

export type RawSheet = Looks & {
  /** With holes where there is nothing. */
  rows: (Cell[] | undefined)[];
  width: number;
  /** Cells that are merged over several rows. */
  merged: { column: number; top: number; bottom: number }[];
};

const MOST_STRINGS = 5_000_000;

/** Gathers what the parts hold, in whatever order they come. */
export class Contents {
  readonly sheets = new Map<string, RawSheet>();
  readonly strings: string[] = [];
  /** Of the rectangles from A1 to each sheet's last filled cell. */
  private readonly totals = { rows: 0, cells: 0, merged: 0 };

  constructor(private readonly outline: Outline) {}

  sinkFor(name: string): Sink {
    const sheet: RawSheet = {
      rows: [],
      width: 0,
      merged: [],
      hiddenRows: new Set(),
      hiddenColumns: new Set(),
      struck: new Map(),
    };
    let [row, column, text] = [0, 0, ""];
    let [isHidden, hasFormula, hasValue] = [false, false, false];
    let cell: Attributes = {};

    return xmlSink(["worksheet", "sst"], {
      open: (tag, attributes, above) => {
        const parent = above.at(-1);
        if (tag === "c" && parent === "row") {
          [row, column] = addressOf(attributes.r) ?? [row, column + 1];
          [cell, text, hasFormula, hasValue] = [attributes, "", false, false];
        } else if (tag === "v" || tag === "is") hasValue = true;
        else if (tag === "f") hasFormula = true;
        else if (tag === "row" && parent === "sheetData")
          [row, column, isHidden] = [
            Number(attributes.r ?? row + 1),
            0,
            isOn(attributes.hidden) || attributes.ht === "0",
          ];
        else if (tag === "si") text = "";
        else if (tag === "sheetData") this.sheets.set(name, sheet);
        else if (tag === "mergeCell") this.merge(sheet, attributes.ref ?? "");
        else if (tag === "col" && isOn(attributes.hidden) && sheet.hiddenColumns.size < LIMITS.columns)
          for (
            let at = Math.max(1, Number(attributes.min));
            at <= Math.min(Number(attributes.max), LIMITS.columns);
            at++
          )
            sheet.hiddenColumns.add(at - 1);
      },
      text: (more, above) => {
        const tag = above.at(-1);
        // `rPh` is a hint at how to pronounce the text.
        if (tag === "t" ? above.at(-2) !== "rPh" : tag === "v" && cell.t !== "inlineStr") text += more;
        if (text.length > LIMITS.lineLength) refuseTooLarge("A cell", LIMITS.lineLength, "characters");
      },
      close: (tag, above) => {
        if (tag === "si" && this.strings.push(stringOf(text)) > MOST_STRINGS)
          refuseTooLarge("The workbook", MOST_STRINGS, "different texts");
        if (tag !== "c" || above.at(-1) !== "row") return;
        const type = cell.t || "n";
        const isMissing = !hasValue || (type === "n" && (text === "" || (text === "0" && this.outline.isUncalculated)));
        const value = hasFormula && isMissing ? NO_RESULT : text && this.cellOf(type, Number(cell.s ?? 0), text);
        if (value === "") return;
        this.put(sheet, row, column, value);
        if (isHidden) sheet.hiddenRows.add(row - 1);
        if (cell.s && this.outline.isStruck(Number(cell.s))) entry(sheet.struck, row - 1, () => []).push(column - 1);
      },
    });
  }

  private cellOf(type: string, style: number, text: string): Cell {
    if (type === "n") return this.outline.shown(style, text);
    if (type === "s") return Number(text);
    if (type === "b") return String(isOn(text));
    if (type === "d") return dateText(Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text));
    return stringOf(text);
  }

  private put(sheet: RawSheet, row: number, column: number, value: Cell): void {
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
  }

  private merge(sheet: RawSheet, range: string): void {
    const [[top, column] = [0, 0], [last] = [0]] = range.split(":", 2).map(addressOf);
    const bottom = Math.min(last, sheet.rows.length);
    if (top < 1 || column < 1 || bottom <= top) return;
    this.totals.merged += bottom - top + 1;
    if (this.totals.merged > LIMITS.lines) refuseTooLarge("The workbook", LIMITS.lines, "merged cells");
    sheet.merged.push({ column: column - 1, top: top - 1, bottom: bottom - 1 });
  }
}

function addressOf(reference = ""): [row: number, column: number] | undefined {
  const [, letters = "", digits] = /^([A-Z]*)(\d+)$/.exec(reference) ?? [];
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = column * 26 + letters.charCodeAt(at) - 64;
  return digits ? [Number(digits), column] : undefined;
}

/** A copy, since V8 would otherwise keep all the XML that the text is a piece of. */
function stringOf(text: string): string {
  const plain = text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return ` ${plain}`.trim();
}
