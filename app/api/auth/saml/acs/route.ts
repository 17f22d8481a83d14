import type { NextRequest } from "next/server";
import { finishSaml, seeOther } from "@/app/_support/providers";
import { takeSamlAnswer } from "@/lib/auth/providers/saml";
import { samlSettings } from "@/lib/base/sign-in-settings";
import { guarded } from "@/lib/doors/api/responses";
import { readUpTo } from "@/lib/files/http/body";
import { inTurn } from "@/lib/files/turns";

/** Several times an answer with hundreds of attributes. Anyone can send one, and checking it is slow. */
const MOST_BYTES = 200_000;

export function POST(request: NextRequest): Promise<Response> {
  return guarded(async () => {
    const settings = samlSettings();
    if (!settings) return seeOther("/sign-in");
    const form = new URLSearchParams((await inTurn(() => readUpTo(MOST_BYTES, request)))?.toString());
    return seeOther(`/api/auth/saml/acs?key=${await takeSamlAnswer(settings, form.get("SAMLResponse") ?? "")}`);
  });
}

export function GET({ nextUrl }: NextRequest): Promise<Response> {
  const key = nextUrl.searchParams.get("key");
  return guarded(async () => seeOther(key ? await finishSaml(key) : "/sign-in"));
}
