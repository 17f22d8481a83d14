import { z } from "zod";
import type { Attribute } from "@/lib/model/attribute";
import type { Terms } from "@/lib/model/fields/membership";
import { ROLES } from "@/lib/model/membership";
import { ANSWERS } from "@/lib/model/refs";
import { FIELDS } from "./table/fields";

export const MODES = ["add", "replace", "remove"] as const;
export type Mode = (typeof MODES)[number];

export const ENCODINGS = {
  "utf-8": "UTF-8",
  "utf-16le": "UTF-16",
  "utf-16be": "UTF-16, big-endian",
  "utf-32le": "UTF-32",
  "utf-32be": "UTF-32, big-endian",
  "windows-1252": "Western European (Windows-1252)",
  macintosh: "Western European (Mac Roman)",
  "windows-1250": "Central European (Windows-1250)",
  "iso-8859-2": "Central European (ISO 8859-2)",
  cp850: "Western European (DOS 850)",
  "windows-1251": "Cyrillic (Windows-1251)",
  "koi8-r": "Cyrillic (KOI8-R)",
  "windows-1253": "Greek (Windows-1253)",
  "windows-1254": "Turkish (Windows-1254)",
  "windows-1255": "Hebrew (Windows-1255)",
  "windows-1256": "Arabic (Windows-1256)",
  "windows-1257": "Baltic (Windows-1257)",
  shift_jis: "Japanese (Shift JIS)",
  gb18030: "Chinese, simplified (GB 18030)",
  "euc-jp": "Japanese (EUC-JP)",
  big5: "Chinese, traditional (Big5)",
  "euc-kr": "Korean (EUC-KR)",
} as const;
export type Encoding = keyof typeof ENCODINGS;

export const DELIMITERS = { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Pipe", ":": "Colon" } as const;
export type Delimiter = keyof typeof DELIMITERS;

export const SHAPES = {
  rows: "A row for each member or group",
  columns: "A column of members for each group",
  marks: "People by groups, with marks",
  sheets: "A sheet for each group",
} as const;

const Meaning = z.union([z.enum(FIELDS), z.templateLiteral(["attribute:", z.string().max(60)])]);

/** What the caller says about a file. Whatever is left out is found from the file, or asked. */
export const ImportOptions = z.object({
  mode: z.enum(MODES).optional(),
  /** For a file that names no group. */
  group: z.string().max(1000).optional(),
  /** The folder that the file's groups are in. */
  folder: z.string().max(1000).optional(),
  force: z.boolean().optional(),
  /** The file names no group, and its people are to join none. */
  peopleOnly: z.boolean().optional(),
  /** For the rows that give no role. */
  role: z.enum(ROLES).optional(),
  encoding: z.enum(Object.keys(ENCODINGS) as Encoding[]).optional(),
  delimiter: z.enum(Object.keys(DELIMITERS) as Delimiter[]).optional(),
  sheet: z.string().max(200).optional(),
  dateOrder: z.enum(["dmy", "mdy"]).optional(),
  /** The row that is the header. */
  header: z.union([z.int().min(1), z.literal("none")]).optional(),
  shape: z.enum(Object.keys(SHAPES) as (keyof typeof SHAPES)[]).optional(),
  /** What to do with the rows that a workbook hides or strikes through. */
  hidden: z.enum(["skip", "read"]).optional(),
  /** What each column holds, in order. Null leaves one to be judged. */
  columns: z.array(Meaning.nullable()).optional(),
  /** The same by header. */
  meanings: z.record(z.string(), Meaning).optional(),
  /** By the path of a group that would be new: "new", or the path of the one that is meant. For "all", also "same". */
  namesakes: z.record(z.string(), z.string()).optional(),
  /** What the file's own words for roles and statuses mean, by the word in lower case. */
  roleWords: z.record(z.string(), z.enum([...ROLES, "skip"])).optional(),
  /** Corrected cells, by "row:column", with rows as a spreadsheet numbers them and columns from 0. */
  fixes: z.record(z.string(), z.string()).optional(),
  /** New addresses and paths that were slips, and the existing ones that they stand for in every row. */
  slips: z.array(z.object({ value: z.string(), existing: z.string() })).optional(),
  /** By row, or for "all" that have a question, whether its person is the one whom the question named. */
  people: z.record(z.string(), z.enum(ANSWERS)).optional(),
  skipRows: z.array(z.int()).optional(),
});
export type ImportOptions = z.infer<typeof ImportOptions>;

export type ReadOptions = ImportOptions & {
  /** Those that the importer may see, for columns to fill. */
  attributes?: Attribute[];
  /** It is a source's, which may list nobody or only people, and may have lost a column since that was answered for. */
  isSource?: boolean;
  /** For the rows of a table that give none. */
  terms?: Terms;
};
