import { z } from "zod";
import { asSignedIn } from "@/app/_support/http";
import { queryOf } from "@/lib/doors/api/parameters";
import { receiveFile } from "@/lib/files/http/body";
import { uploadFile } from "@/lib/files/import/uploads/run";
import { inTurn } from "@/lib/files/turns";
import { refuse } from "@/lib/model/problems";

/** A route and not an action, so that the browser can show the upload's progress. It only stores the file. */
export function POST(request: Request): Promise<Response> {
  return asSignedIn(async (access) => {
    const { headers } = request;
    const origin = headers.get("origin") ?? "";
    if (!URL.canParse(origin) || new URL(origin).host !== (headers.get("x-forwarded-host") ?? headers.get("host")))
      refuse("forbidden.origin", {});
    const { name } = queryOf(request, z.object({ name: z.string().default("") }), true);
    return Response.json({
      id: await inTurn(async () => uploadFile(access, { name, bytes: await receiveFile(request) })),
    });
  });
}
