import type { ReactNode } from "react";
import type { PageProps } from "@/app/_support/session";
import { setPasswordAction } from "@/app/(signed-out)/actions";
import { AccountForm, NewPasswordField } from "@/components/auth/account-form";
import { SpentLink } from "@/components/auth/spent-link";
import { PageHeader } from "@/components/ui/page";
import { readLink } from "@/lib/auth/links";

export const metadata = { title: "Choose a password" };

export default async function SetPasswordPage({ searchParams }: PageProps): Promise<ReactNode> {
  const key = String((await searchParams).key);
  const link = await readLink(key);
  if (!link?.login) return <SpentLink>You can ask for a new one from the sign-in page.</SpentLink>;
  return (
    <>
      <PageHeader title="Choose a password">You will sign in as {link.login}.</PageHeader>
      <AccountForm action={setPasswordAction} submit="Save and sign in" goTo="/">
        <input type="hidden" name="key" value={key} />
        <input hidden readOnly autoComplete="username" value={link.login} />
        <NewPasswordField />
      </AccountForm>
    </>
  );
}
