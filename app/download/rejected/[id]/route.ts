import { asSignedIn } from "@/app/_support/http";
import { download } from "@/lib/doors/api/responses";
import { rejectedRows } from "@/lib/files/import/uploads/rejected";
import { inTurn } from "@/lib/files/turns";

export function GET(_request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return asSignedIn(async (access) => {
    const { name, text } = await inTurn(async () => rejectedRows(access, (await params).id));
    return download(name, "text/csv; charset=utf-8", text);
  });
}
