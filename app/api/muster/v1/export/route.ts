import { exportResponse } from "@/app/_support/export-response";
import { asApiCaller } from "@/app/_support/http";

export function GET(request: Request): Promise<Response> {
  return asApiCaller(request, (access) => exportResponse(request, access));
}
