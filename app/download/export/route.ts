import { exportResponse } from "@/app/_support/export-response";
import { asSignedIn } from "@/app/_support/http";

export const dynamic = "force-dynamic";

export function GET(request: Request): Promise<Response> {
  return asSignedIn((access) => exportResponse(request, access));
}
