// How a file was taken, without anything that it says of a person.
import { z } from "zod";
import { ROLES } from "@/lib/model/membership";
import { ImportOptions } from "./options";
import type { About, Part } from "./parsed";
import { meaningName } from "./table/fields";

const Verdict = z.object({
  state: z.enum(["used", "ignored", "asked"]),
  why: z.string().optional().describe("For one that is ignored or asked about"),
});
const Named = Verdict.extend({ name: z.string() });

export const Reading = z
  .object({
    format: z.string().optional(),
    layout: z.string().optional().describe("The product whose file it is, if one was recognised"),
    encoding: ImportOptions.shape.encoding,
    delimiter: ImportOptions.shape.delimiter,
    headerRow: z.int().nullish().describe("Null when the table has none"),
    shape: ImportOptions.shape.shape,
    rows: z.int().optional(),
    sheets: z.array(Named),
    columns: z.array(
      Verdict.extend({ header: z.string(), meaning: z.string().nullable().describe("As `column` takes it") }),
    ),
    keys: z.array(Named).describe("Of JSON, YAML or LDIF, those that are not columns. At most 200"),
    words: z
      .array(
        z.object({
          word: z.string(),
          column: z.string(),
          meaning: z.enum([...ROLES, "skip"]).nullable(),
          rows: z.int(),
        }),
      )
      .describe("Roles, statuses and marks, with null for one that is asked about. At most 100"),
  })
  .meta({ id: "Reading" });
export type Reading = z.infer<typeof Reading>;

const verdictOf = ({ why, doubt }: Omit<Part, "name">): z.infer<typeof Verdict> => ({
  state: doubt ? "asked" : why ? "ignored" : "used",
  why: doubt ?? why,
});

export function readingOf(about: About): Reading {
  const { format, layout, encoding, delimiter, headerRow, shape, rows, words = [] } = about;
  const named = (parts: Part[] = []): Reading["keys"] => parts.map((part) => ({ name: part.name, ...verdictOf(part) }));
  const columns = about.columns.map(({ header, field, why, doubt }) => ({
    header,
    meaning: doubt ? null : meaningName(field === "secret" ? "ignore" : field),
    ...verdictOf({
      doubt,
      why: field === "secret" ? "is a password" : field === "ignore" ? (why ?? "is not needed") : undefined,
    }),
  }));
  return {
    format,
    layout,
    encoding,
    delimiter,
    headerRow,
    shape,
    rows,
    sheets: named(about.sheetParts),
    columns,
    keys: named(about.keys),
    words,
  };
}
