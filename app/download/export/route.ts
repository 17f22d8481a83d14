import { asSignedIn } from "@/app/_support/http";
import { queryOf } from "@/lib/doors/api/parameters";
import { ExportQuery, exportResponse } from "@/lib/doors/api/routes/files";

export const dynamic = "force-dynamic";

export function GET(request: Request): Promise<Response> {
  return asSignedIn((access) => exportResponse(request, access, queryOf(request, ExportQuery, true)));
}
