import { ownMetadata } from "@/lib/auth/providers/saml";
import { guarded } from "@/lib/doors/api/responses";

export const dynamic = "force-dynamic";

/** Served before SAML is turned on, since a provider must have it first. */
export const GET = (): Promise<Response> =>
  guarded(
    async () => new Response(await ownMetadata(), { headers: { "content-type": "application/xml; charset=utf-8" } }),
  );
