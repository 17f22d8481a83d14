import type { ReactNode } from "react";
import type { PageProps } from "@/app/_support/session";
import { setUpAction } from "@/app/(signed-out)/actions";
import { AccountForm, NewPasswordField } from "@/components/auth/account-form";
import { SpentLink } from "@/components/auth/spent-link";
import { TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page";
import { readLink } from "@/lib/auth/links";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";

export const metadata = { title: "Set up" };

export default async function SetUpPage({ searchParams }: PageProps): Promise<ReactNode> {
  const key = String((await searchParams).key);
  if ((await readLink(key))?.purpose !== "setup")
    return <SpentLink>Until it has an administrator, Muster prints a new one each time it starts.</SpentLink>;
  return (
    <>
      <PageHeader title="Welcome to Muster">Create the first system administrator.</PageHeader>
      <AccountForm action={setUpAction} submit="Create account" goTo="/">
        <input type="hidden" name="key" value={key} />
        <div className="grid grid-cols-2 gap-3">
          <TextField name="firstName" label="First name" autoComplete="given-name" />
          <TextField name="lastName" label="Last name" autoComplete="family-name" />
        </div>
        <TextField name="email" label="Email" inputMode="email" autoComplete="username" required />
        {passwordsAreOn() && <NewPasswordField />}
      </AccountForm>
    </>
  );
}
