import type { Access } from "@/lib/access/access";
import { ExportQuery } from "@/lib/doors/api/schemas";
import { exportDirectory } from "@/lib/files/export/export";
import { download, queryOf } from "./http";

export async function exportResponse(request: Request, access: Access): Promise<Response> {
  const { effective = false, ...query } = queryOf(request, ExportQuery);
  const { name, contentType, body, isPartial } = await exportDirectory(access, { ...query, effective }, request.signal);
  const response = download(name, contentType, body);
  if (isPartial) response.headers.set("Muster-Members-Hidden", "true");
  return response;
}
