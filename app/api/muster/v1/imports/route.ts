import { asApiCaller, outcomeResponse, queryOf } from "@/app/_support/http";
import { ImportQuery } from "@/lib/doors/api/schemas";
import { importFile } from "@/lib/files/import/import";
import { readCapped } from "@/lib/files/import/limits";

export function POST(request: Request): Promise<Response> {
  return asApiCaller(request, async ({ actor }) => {
    const { dryRun, skipInvalid, ...options } = queryOf(request, ImportQuery);
    const bytes = await readCapped(request);
    return outcomeResponse(await importFile(actor, { name: "", bytes }, options, { dryRun, skipInvalid }));
  });
}
