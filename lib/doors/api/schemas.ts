// What Muster's own routes take and give. The routes parse with these, and the OpenAPI document is made from them.
import { z } from "zod";
import { ExportRequest } from "@/lib/files/export/scope";
import { ImportOptions } from "@/lib/files/import/options";

/** Present with no value is true. Anything unclear is refused, since a dry run taken for a real one does harm. */
const flag = (description: string) =>
  z
    .preprocess((value) => (value === "" ? "true" : value), z.stringbool())
    .optional()
    .describe(description);

const dryRun = flag("Plan, and apply nothing");
const at = z.string().optional().describe("An ISO 8601 instant, past or future. A day alone means its end");
const { mode, group, folder, encoding, sheet, dateOrder } = ImportOptions.shape;

export const ImportQuery = z.object({
  mode: mode.describe("By default add, unless the file states its own"),
  dryRun,
  skipInvalid: flag("Apply the good rows even if others are bad"),
  force: flag("Confirm a replace that empties a group or removes most of it"),
  group: group.describe("The group, for rows that name none"),
  folder: folder.describe("The folder that the file's groups are in"),
  encoding: encoding.describe("By default it is told from the bytes"),
  sheet: sheet.describe("The sheet of a workbook that has several"),
  dateOrder: dateOrder.describe("Whether the day or the month comes first, where the file does not show it"),
});

export const ExportQuery = z.object({
  format: ExportRequest.shape.format,
  group: ExportRequest.shape.group.describe("Only the group at this path"),
  folder: ExportRequest.shape.folder.describe("Only what is beneath this folder"),
  effective: flag("Everyone, in place of the direct members"),
  at,
});

export const CheckQuery = z.object({
  group: z.string().min(1).describe("A path"),
  member: z.string().min(1).describe("An email address or a username"),
  at,
});

export const UndoQuery = z.object({ dryRun });

export const CheckAnswer = z.object({
  member: z.boolean(),
  paths: z
    .array(z.array(z.string().nullable()))
    .describe(
      "Each runs from a group that the person is directly in up to the one asked about. Null is a group that you may not view",
    ),
  pathCount: z.number().describe("Of all of them, listed or not"),
});
export type CheckAnswer = z.infer<typeof CheckAnswer>;
