import { z } from "zod";
import { asSignedIn } from "@/app/_support/http";
import { download } from "@/lib/doors/api/responses";
import { fileOf, SHEET_FORMATS } from "@/lib/files/export/sheet";
import { sheetOf } from "@/lib/files/export/sheets";

export const dynamic = "force-dynamic";

export function GET(request: Request): Promise<Response> {
  return asSignedIn(async (access) => {
    const params = new URL(request.url).searchParams;
    const sheet = await sheetOf(access, { ...Object.fromEntries(params), with: params.getAll("with") });
    const { name, contentType, body } = fileOf(sheet, z.enum(SHEET_FORMATS).catch("csv").parse(params.get("format")));
    return download(name, contentType, body);
  });
}
