import type { Attribute } from "@/lib/model/attribute";
import type { Reason } from "@/lib/model/problems";
import type { Delimiter, Encoding, Mode } from "./options";
import type { ImportItem } from "./roster";
import type { Field } from "./table/fields";
import type { Grid } from "./table/grid";
import type { Shape } from "./table/header";

export type Column = { header: string; field: Field; samples: string[] };

/** How a file was read, for the form to show and let the user correct. */
export type About = {
  format?: string;
  layout?: string;
  encoding?: Encoding;
  delimiter?: Delimiter;
  sheets?: string[];
  sheet?: string;
  rows?: number;
  columns: Column[];
  /** Those that a column could fill. */
  attributes?: Pick<Attribute, "name" | "displayName">[];
  hasHeader?: boolean;
  unknownRoles?: string[];
  /** A date whose order had to be asked. */
  dateExample?: string;
};

export type ParsedFile = {
  about: About;
  /** The one that the caller chose, or that the file states. */
  mode: Mode;
  items: ImportItem[];
  notices: (Reason & { row?: number })[];
  /** Why the file cannot be imported as it stands. There are then no items. */
  stop?: Reason;
  /** Present when the file has rows and cells that can be shown and mended. */
  table?: { grid: Grid; shape: Shape };
};
