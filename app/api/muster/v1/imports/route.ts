import { asApiCaller, outcomeResponse, queryOf } from "@/app/_support/http";
import { ImportQuery } from "@/lib/doors/api/schemas";
import { receiveFile } from "@/lib/files/http/body";
import { importFile } from "@/lib/files/import/import";
import { inTurn } from "@/lib/files/turns";

export function POST(request: Request): Promise<Response> {
  return asApiCaller(request, async ({ actor }) => {
    const { dryRun, skipInvalid, ...options } = queryOf(request, ImportQuery);
    return inTurn(async () => {
      const bytes = await receiveFile(request);
      return outcomeResponse(await importFile(actor, { name: "", bytes }, options, { dryRun, skipInvalid }));
    });
  });
}
