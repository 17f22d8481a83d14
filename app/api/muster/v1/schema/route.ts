import { documentSchema } from "@/lib/files/export/document";

export function GET(): Response {
  return Response.json(documentSchema(), { headers: { "Content-Type": "application/schema+json" } });
}
