// Grouper's status page, which load balancers and monitors poll.
import { readHealth } from "@/lib/read/database";

/** All but the first need the database, which is Muster's only source and holds its queue. */
const TYPES = ["trivial", "db", "sources", "daemonJobsOnly", "all"];

export async function diagnose(query: URLSearchParams): Promise<Response> {
  const type = TYPES.find((each) => each.toLowerCase() === query.get("diagnosticType")?.toLowerCase());
  if (!type) return page(500, "invalid request!", `diagnosticType must be one of ${TYPES.join(", ")}.`);
  if (type === "trivial") return page(200, "SUCCESS", "Muster is running.");
  return (await readHealth()).status === "ok"
    ? page(200, "SUCCESS", "Muster is running, and its database answers.")
    : page(500, "error!", "The database does not answer.");
}

function page(status: number, verdict: string, text: string): Response {
  return new Response(
    `<!doctype html>\n<html lang="en"><head><title>Grouper status</title></head><body><h1>Grouper status ${verdict}</h1><p>${text}</p></body></html>\n`,
    { status, headers: { "Content-Type": "text/html;charset=UTF-8", "Cache-Control": "no-store" } },
  );
}
