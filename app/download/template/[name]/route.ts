import { notFound } from "next/navigation";
import { download } from "@/lib/doors/api/responses";
import { templateCsv } from "@/lib/files/import/templates";

export async function GET(_request: Request, { params }: { params: Promise<{ name: string }> }): Promise<Response> {
  const { name } = await params;
  return download(`muster-${name}.csv`, "text/csv; charset=utf-8", templateCsv(name) ?? notFound());
}
