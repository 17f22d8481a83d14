import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { quoted } from "@/lib/base/words";
import { folderNamed, groupNamed, personNamed } from "@/lib/doors/api/names";
import { at, dryRun, flag, unknownParameters } from "@/lib/doors/api/parameters";
import { download, outcomeResponse } from "@/lib/doors/api/responses";
import { route } from "@/lib/doors/api/route";
import { Document } from "@/lib/files/export/document";
import { exportDirectory } from "@/lib/files/export/export";
import { reportSheet } from "@/lib/files/export/history-sheets";
import { ExportRequest } from "@/lib/files/export/scope";
import { fileOf, SHEET_FORMATS } from "@/lib/files/export/sheet";
import { ImportAnswer, importAnswerOf } from "@/lib/files/http/answer";
import { receiveFile } from "@/lib/files/http/body";
import { Answers, optionsOf } from "@/lib/files/import/answers";
import { importFile } from "@/lib/files/import/import";
import { ImportOptions } from "@/lib/files/import/options";
import { inTurn } from "@/lib/files/turns";
import { reason } from "@/lib/model/problems";

const { mode, group, folder } = ImportOptions.shape;

export const ExportQuery = z.object({
  format: ExportRequest.shape.format.describe("passwd and group are as in /etc, and for sysadmins"),
  group: ExportRequest.shape.group.describe("Only the group at this path"),
  folder: ExportRequest.shape.folder.describe("Only what is beneath this folder"),
  effective: flag("Everyone, in place of the direct members"),
  attributes: flag("In CSV or xlsx, a column for each attribute that you may see"),
  at,
});

export async function exportResponse(
  request: Request,
  access: Access,
  { effective = false, ...query }: z.infer<typeof ExportQuery>,
): Promise<Response> {
  const { name, contentType, body, isPartial } = await exportDirectory(access, { ...query, effective }, request.signal);
  const response = download(name, contentType, body);
  if (isPartial) response.headers.set("Muster-Members-Hidden", "true");
  return response;
}

const IMPORT_QUERY = {
  mode: mode.describe("By default add, unless the file states its own"),
  dryRun,
  skipInvalid: flag("Apply the good rows even if others are bad"),
  force: flag("Confirm a replace that empties a group or removes most of it"),
  group: group.describe("The group, for rows that name none"),
  folder: folder.describe("The folder that the file's groups are in"),
  peopleOnly: flag("For a file that names no group: only create its people"),
  ...Answers.shape,
};

export const FILE_ROUTES = [
  route(
    {
      id: "import",
      method: "POST",
      path: "/imports",
      summary: "Import a file, whose format is told from its bytes",
      takesFile: true,
      lenient: true,
      query: IMPORT_QUERY,
      answer: ImportAnswer,
    },
    ({ request, access, query: { dryRun, skipInvalid, mode, force, group, folder, peopleOnly, ...answers } }) =>
      inTurn(async () => {
        const options = { mode, force, group, folder, peopleOnly, ...optionsOf(answers) };
        const bytes = await receiveFile(request);
        const imported = await importFile(access.actor, { name: "", bytes }, options, { dryRun, skipInvalid });
        for (const name of unknownParameters(request, IMPORT_QUERY))
          imported.problems.unshift({
            severity: "warning",
            ...reason("file.notice", { reason: `There is no parameter ${quoted(name)}, so it is not used.` }),
          });
        return outcomeResponse(imported, importAnswerOf(imported));
      }),
  ),
  route(
    {
      id: "export",
      method: "GET",
      path: "/export",
      summary: "Export what you may read",
      about: "It is streamed from one snapshot, ordered by path and login.",
      lenient: true,
      query: ExportQuery.shape,
      answer: Document.meta({ id: "Directory" }),
      givesCsv: true,
    },
    ({ request, access, query }) => exportResponse(request, access, query),
  ),
  route(
    {
      id: "accessReport",
      method: "GET",
      path: "/reports/access",
      summary: "Report who had access, in what way, and who gave it",
      about:
        "Of one group, folder or person, or else of all that you may read. A row is one way in which a person was in a group.",
      query: {
        format: z.enum(SHEET_FORMATS).default("csv"),
        group: z.string().optional().describe("A path or a uuid"),
        folder: z.string().optional().describe("A path or a uuid"),
        person: z.string().optional().describe("A login or a uuid"),
        from: z.string().optional().describe("A day or an instant. Without it, the report is of the one instant"),
        to: z.string().optional().describe("An instant, or a day, which means its end. By default now"),
      },
      answer: z
        .object({
          title: z.string(),
          about: z.array(z.string()),
          items: z.array(z.record(z.string(), z.string().nullable())),
        })
        .meta({ id: "AccessReport" }),
      givesCsv: true,
    },
    async ({ access, query: { format, group, folder, person, ...period } }) => {
      const sheet = await reportSheet(access, {
        group: group === undefined ? undefined : (await groupNamed(access, group)).id,
        folder: folder === undefined ? undefined : (await folderNamed(access, folder)).id,
        person: person === undefined ? undefined : (await personNamed(access, person)).id,
        ...period,
      });
      const { name, contentType, body } = fileOf(sheet, format);
      return download(name, contentType, body);
    },
  ),
];
