import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { currentAccess, type PageProps, pathOnSite } from "@/app/_support/session";
import {
  askForPasskeyAction,
  signInAction,
  signInWithPasskeyAction,
  signInWithProviderAction,
} from "@/app/(signed-out)/actions";
import { AccountForm } from "@/components/auth/account-form";
import { PasskeyButton } from "@/components/auth/passkey-button";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page";
import { anyoneHasPasskey } from "@/lib/auth/factors/held";
import { hasSysadmin } from "@/lib/auth/first-sysadmin";
import type { Protocol } from "@/lib/auth/providers/identity";
import { oidcSettings, passkeysAreOn, passwordsAreOn, samlSettings } from "@/lib/base/sign-in-settings";
import { PROVIDER_REFUSALS } from "@/lib/model/provider-refusals";

export const metadata = { title: "Sign in" };

function errorWords(error: unknown, reason: unknown): string {
  if (error === "SignedOut")
    return "You had been signed out, so your last step was not carried out. Sign in, and take it again.";
  const refusal = Object.entries(PROVIDER_REFUSALS).find(([code]) => code === reason)?.[1];
  return refusal?.told ?? "Signing in did not work. Try again.";
}

function providers(): [protocol: Protocol, name: string][] {
  const [oidc, saml] = [oidcSettings(), samlSettings()];
  const found: [Protocol, string][] = oidc ? [["oidc", oidc.name]] : [];
  if (saml) found.push(["saml", saml.name ?? (oidc ? "your institution" : "single sign-on")]);
  return found;
}

export default async function SignInPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { next, error, reason } = await searchParams;
  const goTo = pathOnSite(next);
  if (await currentAccess()) redirect(goTo);
  const offered = providers();
  const takesPasswords = passwordsAreOn();
  return (
    <>
      <PageHeader title="Sign in" />
      {!(await hasSysadmin()) && (
        <Notice>Muster has no administrator yet. Open the set-up link that it printed when it started.</Notice>
      )}
      {error && <Notice tone="bad">{errorWords(error, reason)}</Notice>}
      {offered.length > 0 && (
        <div className={takesPasswords ? "grid gap-2 border-b pb-4" : "grid gap-2"}>
          {offered.map(([protocol, name]) => (
            <form key={protocol} action={signInWithProviderAction} className="grid">
              <input type="hidden" name="protocol" value={protocol} />
              <input type="hidden" name="next" value={goTo} />
              <Button type="submit" variant={takesPasswords ? "plain" : "primary"}>
                Continue with {name}
              </Button>
            </form>
          ))}
        </div>
      )}
      {takesPasswords && (
        <AccountForm action={signInAction} submit="Sign in" goTo={goTo}>
          <TextField name="login" label="Email or username" autoComplete="username" autoCapitalize="none" required />
          <TextField name="password" label="Password" type="password" autoComplete="current-password" required />
        </AccountForm>
      )}
      {passkeysAreOn() && (await anyoneHasPasskey()) && (
        <PasskeyButton ask={askForPasskeyAction} answer={signInWithPasskeyAction} goTo={goTo}>
          Use a passkey
        </PasskeyButton>
      )}
      {takesPasswords ? (
        <Link href="/forgot-password" className="link justify-self-center py-0.5 text-[13px]">
          No password, or forgotten it?
        </Link>
      ) : (
        <p className="text-center text-[13px] text-muted">
          This site takes no passwords. If you cannot get in, ask a system administrator for a sign-in link.
        </p>
      )}
    </>
  );
}
