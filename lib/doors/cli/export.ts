import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { OperatorError } from "@/db/errors";
import { loadAccess } from "@/lib/access/access";
import { exportDirectory } from "@/lib/files/export/export";
import { ExportRequest } from "@/lib/files/export/scope";
import { operator } from "@/lib/model/actor";
import { issueText } from "@/lib/model/input";
import { withDatabase } from "./database";

const text = { type: "string" } as const;

export async function exportCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      format: text,
      group: text,
      folder: text,
      at: text,
      effective: { type: "boolean" },
      attributes: { type: "boolean" },
    },
  });
  const [file] = positionals;
  const request = ExportRequest.safeParse({
    format: /(?:^|[./])(json|xlsx|passwd|group)$/.exec(file ?? "")?.[1],
    ...values,
  });
  if (!request.success) throw new OperatorError(`--${issueText(request.error)}.`);
  await withDatabase(async () => {
    const { body } = await exportDirectory(await loadAccess(operator("cli")), request.data);
    await pipeline(body, file && file !== "-" ? createWriteStream(file) : process.stdout);
  });
  return 0;
}
