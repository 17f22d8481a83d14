import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { createTokenAction } from "@/app/(console)/settings/actions";
import { ProviderToken } from "@/components/settings/provider-token";
import { Copyable } from "@/components/ui/copy";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Setting } from "@/components/ui/page";
import { addressOf, STANDARD } from "@/lib/doors/scim/profile";

export default async function ProvisioningPage(): Promise<ReactNode> {
  const { sysadmin } = await signedIn();
  if (!sysadmin) notFound();
  const address = addressOf(STANDARD, "").slice(0, -1);
  return (
    <>
      <Setting
        title="SCIM address"
        about="An identity provider, such as Entra, Okta or authentik, keeps people and groups up to date through it."
      >
        <div className="grid gap-3">
          <Copyable text={address} label="the SCIM address" />
          {!address.startsWith("https:") && (
            <Notice tone="warn">
              A provider in the cloud needs an HTTPS address that it can reach. Put Muster behind one, and set
              MUSTER_URL to it.
            </Notice>
          )}
        </div>
      </Setting>
      <Setting title="Token" about="The provider acts as you, and its token works for as long as your account does.">
        <ProviderToken create={createTokenAction} />
        <p className="mt-4 text-[13px] text-muted">
          Revoke it under{" "}
          <Link href="/settings/tokens" className="underline">
            your tokens
          </Link>
          . What the provider changes is in{" "}
          <Link href="/history?door=scim" className="underline">
            History
          </Link>
          , where you can undo it.
        </p>
      </Setting>
    </>
  );
}
