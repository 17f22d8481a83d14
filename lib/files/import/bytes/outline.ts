// The small parts of a workbook, which say what its sheets are called and how its cells look.
import { posix } from "node:path";
import { entry } from "@/lib/base/maps";
import { refuseTooLarge } from "@/lib/files/import/limits";
import type { Sink } from "./archive";
import { builtInFormat, formatterOf } from "./numbers";
import { type Attributes, isOn, xmlSink } from "./xml";

export const OUTLINE_PART = /(?:^|\/)(?:workbook\.xml(?:\.rels)?|styles\d*\.xml)$/;
export const MOST_SHEETS = 1000;
const MOST_FORMATS = 5000;

export class Outline {
  /** Its formulas were written by a program that works none out, and leaves a zero in each. */
  isUncalculated = false;
  private is1904 = false;
  private folder = "";
  private readonly listed: { name: string; id: string; isHidden: boolean }[] = [];
  private readonly targets = new Map<string, string>();
  private readonly codes = new Map<number, string>();
  private readonly struckFonts: boolean[] = [];
  private readonly styles: { format: number; font: number }[] = [];
  private readonly formatters = new Map<number, (written: string) => string>();

  sinkFor(name: string): Sink {
    if (name.endsWith("workbook.xml")) this.folder = posix.dirname(name);
    return xmlSink(["workbook", "Relationships", "styleSheet"], {
      open: (tag, attributes, above) => this.note(`${above.at(-1)}/${tag}`, attributes, above),
    });
  }

  /** In the order of their tabs, each with the name of its part. */
  get sheets(): { name: string; part: string; isHidden: boolean }[] {
    return this.listed.map(({ id, ...sheet }) => {
      const target = this.targets.get(id) ?? "";
      return { ...sheet, part: target.startsWith("/") ? target.slice(1) : posix.join(this.folder, target) };
    });
  }

  shown(style: number, written: string): string {
    const id = this.styles[style]?.format ?? 0;
    if (this.formatters.size > MOST_FORMATS) refuseTooLarge("The workbook", MOST_FORMATS, "formats of numbers");
    return entry(this.formatters, id, () => formatterOf(this.codes.get(id) ?? builtInFormat(id), this.is1904))(written);
  }

  isStruck(style: number): boolean {
    return !!this.struckFonts[this.styles[style]?.font ?? -1];
  }

  private note(place: string, attributes: Attributes, above: string[]): void {
    const { name = "", state = "visible", Id = "", Target = "", numFmtId, fontId, formatCode = "", val } = attributes;
    if (place === "workbook/workbookPr") this.is1904 = isOn(attributes.date1904);
    else if (place === "workbook/calcPr") this.isUncalculated = isOn(attributes.fullCalcOnLoad);
    else if (place === "Relationships/Relationship") this.targets.set(Id, Target);
    else if (place === "numFmts/numFmt") this.codes.set(Number(numFmtId), formatCode);
    else if (place === "fonts/font") this.struckFonts.push(false);
    else if (place === "font/strike" && above.at(-2) === "fonts")
      this.struckFonts[this.struckFonts.length - 1] = isOn(val ?? "1");
    else if (place === "cellXfs/xf") this.styles.push({ format: Number(numFmtId ?? 0), font: Number(fontId ?? 0) });
    else if (place === "sheets/sheet") {
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "";
      if (this.listed.push({ name: name.slice(0, 200), id, isHidden: state !== "visible" }) > MOST_SHEETS)
        refuseTooLarge("The workbook", MOST_SHEETS, "sheets");
    }
  }
}
