import { asApiCaller, queryOf } from "@/app/_support/http";
import { type CheckAnswer, CheckQuery } from "@/lib/api/schemas";
import { parseAt } from "@/lib/effective/parse-at";
import { why } from "@/lib/effective/why";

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
