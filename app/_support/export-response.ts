import type { Access } from "@/lib/access/access";
import { ExportQuery } from "@/lib/api/schemas";
import { exportDirectory } from "@/lib/export/export";
import { download, queryOf } from "./http";

export async function exportResponse(request: Request, access: Access): Promise<Response> {
  const { effective = false, ...query } = queryOf(request, ExportQuery);
  const { name, contentType, body } = await exportDirectory(access, { ...query, effective });
  return download(name, contentType, body);
}
