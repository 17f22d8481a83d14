import type { Access } from "@/lib/access/access";
import { exportDirectory } from "@/lib/export/export";
import { ExportRequest } from "@/lib/export/scope";
import { download, QueryFlag, queryOf } from "./http";

export async function exportResponse(request: Request, access: Access): Promise<Response> {
  const { effective = false, ...query } = queryOf(request, ExportRequest.extend({ effective: QueryFlag }));
  const { name, contentType, body } = await exportDirectory(access, { ...query, effective });
  return download(name, contentType, body);
}
