import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { OwnFactors } from "@/app/_support/second-factors";
import { anySession, type PageProps, pathOnSite } from "@/app/_support/session";
import { AccountForm } from "@/components/auth/account-form";
import { PasskeyButton } from "@/components/auth/passkey-button";
import { TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page";
import { listFactors } from "@/lib/auth/factors/held";
import type { Session } from "@/lib/auth/sessions";
import { passkeysAreOn } from "@/lib/base/sign-in-settings";
import { askForOwnPasskeyAction, proveByCodeAction, proveByPasskeyAction, startAgainAction } from "./actions";

export const metadata = { title: "One more step" };

export default async function SecondStepPage({ searchParams }: PageProps): Promise<ReactNode> {
  const goTo = pathOnSite((await searchParams).next);
  const session = await anySession();
  if (!session?.owes) redirect(goTo);
  return (
    <>
      {session.owes === "factor" ? (
        <Proof {...{ session, goTo }} />
      ) : (
        <>
          <PageHeader title="Add a second factor">
            On this site, an administrator needs more than a password.
          </PageHeader>
          <OwnFactors {...{ session, goTo }} />
        </>
      )}
      <form action={startAgainAction} className="justify-self-center">
        <button type="submit" className="link py-0.5 text-[13px]">
          Back to sign-in
        </button>
      </form>
    </>
  );
}

async function Proof({ session, goTo }: { session: Session; goTo: string }): Promise<ReactNode> {
  const { passkeys, hasAuthenticator } = await listFactors(session.access, session.personId);
  const lost = "With neither, ask a system administrator to remove your second factors.";
  return (
    <>
      <PageHeader title="One more step" />
      {passkeys.length > 0 && passkeysAreOn() && (
        <div className="border-b pb-4">
          <PasskeyButton ask={askForOwnPasskeyAction} answer={proveByPasskeyAction} goTo={goTo}>
            Use your passkey
          </PasskeyButton>
        </div>
      )}
      <AccountForm action={proveByCodeAction} submit="Continue" goTo={goTo}>
        <TextField
          name="code"
          label={hasAuthenticator ? "Code from your authenticator app" : "Recovery code"}
          hint={hasAuthenticator ? `Or one of your recovery codes. ${lost}` : `In place of the passkey. ${lost}`}
          autoComplete="one-time-code"
          autoCapitalize="none"
          required
        />
      </AccountForm>
    </>
  );
}
