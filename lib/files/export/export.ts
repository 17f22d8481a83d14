import { inSnapshot } from "@/db/connection";
import type { Access } from "@/lib/access/access";
import { csvChunks } from "./csv";
import { jsonChunks } from "./json";
import { type ExportRequest, scopeOf } from "./scope";

export type ExportFile = { name: string; contentType: string; body: ReadableStream<Uint8Array> };

/**
 * Refuses at once if the scope is not the reader's. The body is then read from one snapshot, no faster than it is
 * consumed, so memory stays flat at any size.
 */
export async function exportDirectory(access: Access, request: ExportRequest): Promise<ExportFile> {
  const scope = await scopeOf(access, request);
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  inSnapshot(async (tx) => {
    for await (const chunk of (request.format === "csv" ? csvChunks : jsonChunks)(tx, scope)) await writer.write(chunk);
    await writer.close();
    // Aborting breaks the download, so that a cut file cannot pass for a whole one.
  }).catch((error: unknown) => writer.abort(error).catch(() => {}));
  return {
    name: `${scope.label || "muster"}.${request.format}`,
    contentType: request.format === "csv" ? "text/csv; charset=utf-8" : "application/json",
    body: readable,
  };
}
