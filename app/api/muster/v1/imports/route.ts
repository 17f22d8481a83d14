import { asApiCaller, outcomeResponse, QueryFlag, queryOf } from "@/app/_support/http";
import { importFile } from "@/lib/import/import";
import { readCapped } from "@/lib/import/limits";
import { ImportOptions } from "@/lib/import/options";

const Query = ImportOptions.pick({
  mode: true,
  group: true,
  folder: true,
  encoding: true,
  sheet: true,
  dateOrder: true,
}).extend({
  dryRun: QueryFlag,
  skipInvalid: QueryFlag,
  force: QueryFlag,
});

export function POST(request: Request): Promise<Response> {
  return asApiCaller(request, async ({ actor }) => {
    const { dryRun, skipInvalid, ...options } = queryOf(request, Query);
    const bytes = await readCapped(request.body, Number(request.headers.get("content-length")));
    return outcomeResponse(await importFile(actor, { name: "", bytes }, options, { dryRun, skipInvalid }));
  });
}
