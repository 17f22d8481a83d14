import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { db, inSnapshot } from "@/db/connection";
import { gateNamed } from "@/db/gate";
import { firstRow, ints } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { dayOf } from "@/lib/base/dates";
import { Backlog } from "./backlog";
import { csvChunks, xlsxChunks } from "./csv";
import { jsonChunks } from "./json";
import { groupChunks, passwdChunks } from "./posix";
import type { Scope } from "./scope";
import { type ExportRequest, scopeOf } from "./scope";
import { XLSX_TYPE } from "./xlsx";

export type ExportFile = {
  name: string;
  contentType: string;
  body: ReadableStream<Uint8Array>;
  /** Some effective members may be left out, who come through a use that has lapsed. */
  isPartial: boolean;
};

const FORMATS = {
  csv: { chunks: csvChunks, contentType: "text/csv; charset=utf-8" },
  json: { chunks: jsonChunks, contentType: "application/json" },
  xlsx: { chunks: xlsxChunks, contentType: XLSX_TYPE },
  passwd: { chunks: passwdChunks, contentType: "text/plain; charset=utf-8" },
  group: { chunks: groupChunks, contentType: "text/plain; charset=utf-8" },
};

const PATIENCE_MS = 20_000;

/**
 * Refuses at once if the scope is not the reader's, or if its turn does not come. The body is read from one snapshot,
 * which is given back when the database has no more to say, whatever the reader does. `signal` says that they have gone.
 */
export async function exportDirectory(
  access: Access,
  request: ExportRequest,
  signal?: AbortSignal,
): Promise<ExportFile> {
  const scope = await scopeOf(access, request);
  const body = await new Promise<ReadableStream<Uint8Array>>((begin, refuse) => {
    let backlog: Backlog | undefined;
    const produce = async (tx: Reader): Promise<void> => {
      backlog = new Backlog();
      begin(backlog.body);
      for await (const chunk of FORMATS[request.format].chunks(tx, scope)) {
        if (signal?.aborted) return backlog.fail(signal.reason);
        if (!(await backlog.add(chunk))) return;
      }
      backlog.finish();
    };
    // Two for each person, so that nobody's exports can keep everyone else's waiting.
    gateNamed(`exports of ${access.actor.personId}`, 2, PATIENCE_MS)
      .through(() => gateNamed("exports", 3, PATIENCE_MS).through(() => inSnapshot(produce, { long: true })))
      .catch((error: unknown) => (backlog ? backlog.fail(error) : refuse(error)));
  });
  return {
    name: `${scope.label || "muster"}${scope.at ? `-${dayOf(scope.at, "start", access.settings.timeZone)}` : ""}.${request.format}`,
    contentType: FORMATS[request.format].contentType,
    body,
    isPartial: request.effective && (await isPartlyVeiled(scope)),
  };
}

async function isPartlyVeiled({ access, at, groups }: Scope): Promise<boolean> {
  const veil = await veilFor(access, { otherTimes: at });
  return (
    !!veil &&
    !!(await firstRow(db(), sql`select 1 from grp g where g.id = any(${ints(veil.partial)}) and ${groups} limit 1`))
  );
}
