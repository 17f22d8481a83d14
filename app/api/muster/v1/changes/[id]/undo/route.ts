import { asApiCaller, outcomeResponse, queryOf } from "@/app/_support/http";
import { UndoQuery } from "@/lib/api/schemas";
import { refuse } from "@/lib/changes/problems";
import { Id } from "@/lib/changes/refs";
import { undoChange } from "@/lib/undo/undo";

export function POST(request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return asApiCaller(request, async ({ actor }) => {
    const { id } = await params;
    const changeId = Id.safeParse(Number(id)).data ?? refuse("change.notFound", { id });
    return outcomeResponse(await undoChange(actor, changeId, queryOf(request, UndoQuery)));
  });
}
