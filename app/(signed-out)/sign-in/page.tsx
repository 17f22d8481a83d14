import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { currentAccess, type PageProps } from "@/app/_support/session";
import { signInAction, signInWithProviderAction } from "@/app/(signed-out)/actions";
import { AccountForm } from "@/components/auth/account-form";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page";
import { hasSysadmin } from "@/lib/auth/first-sysadmin";
import { oidcSettings } from "@/lib/base/environment";

export const metadata = { title: "Sign in" };

const ERRORS = new Map([
  [
    "AccessDenied",
    "Your provider signed you in, but no active account here matches your verified address. Ask an administrator.",
  ],
  ["SignedOut", "You had been signed out, so your last step was not carried out. Sign in, and take it again."],
]);

export default async function SignInPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { next, error } = await searchParams;
  // Only a path on this site: browsers read "//" and "/\" as the start of another.
  const goTo = typeof next === "string" && /^\/(?![/\\])[!-~]*$/.test(next) ? next : "/";
  if (await currentAccess()) redirect(goTo);
  const oidc = oidcSettings();
  return (
    <>
      <PageHeader title="Sign in" />
      {!(await hasSysadmin()) && (
        <Notice>Muster has no administrator yet. Open the set-up link that it printed when it started.</Notice>
      )}
      {error && <Notice tone="bad">{ERRORS.get(String(error)) ?? "Signing in did not work. Try again."}</Notice>}
      {oidc && (
        <form action={signInWithProviderAction} className="grid border-b pb-4">
          <input type="hidden" name="next" value={goTo} />
          <Button type="submit">Continue with {oidc.name}</Button>
        </form>
      )}
      <AccountForm action={signInAction} submit="Sign in" goTo={goTo}>
        <TextField name="login" label="Email or username" autoComplete="username" autoCapitalize="none" required />
        <TextField name="password" label="Password" type="password" autoComplete="current-password" required />
      </AccountForm>
      <Link href="/forgot-password" className="link justify-self-center py-0.5 text-[13px]">
        No password, or forgotten it?
      </Link>
    </>
  );
}
