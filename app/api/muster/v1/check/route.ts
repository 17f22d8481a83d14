import { z } from "zod";
import { asApiCaller, queryOf } from "@/app/_support/http";
import { why } from "@/lib/effective/why";
import { parseAt } from "@/lib/export/scope";

const Query = z.object({ group: z.string().min(1), member: z.string().min(1), at: z.string().optional() });

export function GET(request: Request): Promise<Response> {
  return asApiCaller(request, async (access) => {
    const query = queryOf(request, Query);
    const { member, paths, pathCount } = await why(
      access,
      { path: query.group },
      { username: query.member },
      parseAt(access, query.at),
      false,
    );
    return Response.json({
      member,
      paths: paths.map((path) => path.map(({ group }) => (group.type === "hidden" ? null : group.hint))),
      pathCount,
    });
  });
}
