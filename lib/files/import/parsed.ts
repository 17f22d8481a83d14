import type { Attribute } from "@/lib/model/attribute";
import type { Reason } from "@/lib/model/problems";
import { reason } from "@/lib/model/problems";
import type { Delimiter, Encoding, ImportOptions, Mode } from "./options";
import type { GroupEntry, ImportItem } from "./roster";
import type { Field } from "./table/fields";
import type { Grid } from "./table/grid";
import type { Shape } from "./table/header";
import type { Word } from "./table/words";

export type Column = {
  header: string;
  field: Field;
  samples: string[];
  /** Why it is ignored, or has to be asked about. Each completes a sentence that begins with the header. */
  why?: string;
  doubt?: string;
  /** It is ignored, and a notice says so. */
  isNoted?: boolean;
};

/** A sheet of a workbook, or a key of a file that is no table. It is used unless there is a `why` or a `doubt`. */
export type Part = { name: string; why?: string; doubt?: string };

/** A group that would be new, and the paths of those that already have its name. */
export type Namesake = { path: string; existing: string[] };

/** How a file was read, for the form to show and let the user correct. An upload stores it, so fields are only added. */
export type About = {
  format?: string;
  layout?: string;
  encoding?: Encoding;
  delimiter?: Delimiter;
  sheets?: string[];
  sheet?: string;
  /** Every sheet that has anything in it. Where several are read, each has the number that its rows are counted on from. */
  sheetParts?: (Part & { rowsAbove?: number })[];
  keys?: Part[];
  /** Null when there is none, and missing where the format leaves no choice. */
  headerRow?: number | null;
  shape?: ImportOptions["shape"];
  rows?: number;
  hiddenRows?: number;
  columns: Column[];
  /** From the top of the file, cut short and without passwords. A line above the table is one cell. */
  firstRows?: { number: number; cells: string[] }[];
  words?: Word[];
  /** Those that a column could fill. */
  attributes?: Pick<Attribute, "name" | "displayName">[];
  hasHeader?: boolean;
  namesakes?: Namesake[];
  /** A date whose order had to be asked. */
  dateExample?: string;
};

export type Notice = Reason & { row?: number };

export type ParsedFile = {
  about: About;
  /** The one that the caller chose, or that the file states. */
  mode: Mode;
  items: ImportItem[];
  /** Those whose names people may have typed, and so may have meant others by. */
  groups?: GroupEntry[];
  notices: Notice[];
  /** Why the file cannot be imported as it stands. There are then no items. */
  stop?: Reason;
  /** Present when the file has rows and cells that can be shown and mended. */
  table?: { grid: Grid; shape: Shape };
};

/** Why a column or a key is ignored when there is no better reason. */
export const NOT_KNOWN = "is not known, and nothing in it bears on who is a member";

export const badRow = (why: string, field?: string): Reason => reason("row.invalid", { reason: why }, field);
