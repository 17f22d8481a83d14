import type { Metadata } from "next";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_support/session";
import { setPasswordAction } from "@/app/(signed-out)/actions";
import { AccountForm, NewPasswordField } from "@/components/auth/account-form";
import { SpentLink } from "@/components/auth/spent-link";
import { PageHeader } from "@/components/ui/page";
import { readLink } from "@/lib/auth/links";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";

export const generateMetadata = (): Metadata => ({ title: passwordsAreOn() ? "Choose a password" : "Sign in" });

export default async function SetPasswordPage({ searchParams }: PageProps): Promise<ReactNode> {
  const key = String((await searchParams).key);
  const link = await readLink(key);
  if (!link?.login)
    return (
      <SpentLink>
        {passwordsAreOn()
          ? "You can ask for a new one from the sign-in page."
          : "A system administrator can make another."}
      </SpentLink>
    );
  const isOperators = link.purpose === "recovery";
  if (!passwordsAreOn())
    return (
      <>
        <PageHeader title="Sign in by this link">You will be signed in as {link.login}.</PageHeader>
        {/* A link that is passed on may be opened by a mail scanner first. The operator's comes from their own terminal. */}
        <AccountForm action={setPasswordAction} submit="Sign in" goTo="/" atOnce={isOperators}>
          <input type="hidden" name="key" value={key} />
        </AccountForm>
      </>
    );
  return (
    <>
      <PageHeader title="Choose a password">
        You will sign in as {link.login}.{isOperators && " Any second factor that you have is removed."}
      </PageHeader>
      <AccountForm action={setPasswordAction} submit="Save and sign in" goTo="/">
        <input type="hidden" name="key" value={key} />
        <input hidden readOnly autoComplete="username" value={link.login} />
        <NewPasswordField />
      </AccountForm>
    </>
  );
}
