import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { createTokenAction, revokeTokenAction } from "@/app/(console)/settings/actions";
import { Tokens } from "@/components/settings/tokens";
import { Setting } from "@/components/ui/page";
import { listTokens } from "@/lib/auth/tokens";
import { publicUrl } from "@/lib/base/environment";

export default async function TokensPage(): Promise<ReactNode> {
  return (
    <Setting
      title="Your tokens"
      about={
        <>
          A script signs in with a token. It can do what you can, and no more. See the{" "}
          <a href="/api/muster/v1/reference" className="link">
            API reference
          </a>
          .
        </>
      }
    >
      <Tokens
        tokens={await listTokens(await signedIn())}
        address={publicUrl()}
        create={createTokenAction}
        revoke={revokeTokenAction}
      />
    </Setting>
  );
}
