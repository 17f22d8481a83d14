import { asApiCaller, queryOf } from "@/app/_support/http";
import { type CheckAnswer, CheckQuery } from "@/lib/doors/api/schemas";
import { why } from "@/lib/read/members/why";
import { parseAt } from "@/lib/read/parse-at";

export function GET(request: Request): Promise<Response> {
  return asApiCaller(request, async (access) => {
    const query = queryOf(request, CheckQuery);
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
    } satisfies CheckAnswer);
  });
}
