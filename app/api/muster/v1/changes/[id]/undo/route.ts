import { asApiCaller, outcomeResponse, queryOf } from "@/app/_support/http";
import { UndoQuery } from "@/lib/doors/api/schemas";
import { undoChange } from "@/lib/history/undo/undo";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";

export function POST(request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return asApiCaller(request, async ({ actor }) => {
    const { id } = await params;
    const changeId = Id.safeParse(Number(id)).data ?? refuse("change.notFound", { id });
    return outcomeResponse(await undoChange(actor, changeId, queryOf(request, UndoQuery)));
  });
}
