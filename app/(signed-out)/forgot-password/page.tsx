import { redirect } from "next/navigation";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { requestResetAction } from "@/app/(signed-out)/actions";
import { AccountForm } from "@/components/auth/account-form";
import { TextField } from "@/components/ui/field";
import { Link } from "@/components/ui/link";
import { PageHeader } from "@/components/ui/page";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { mailIsOn } from "@/lib/jobs/mail";

export const metadata = { title: "Get a sign-in link" };

export default async function ForgotPasswordPage(): Promise<ReactNode> {
  await connection();
  if (!passwordsAreOn()) redirect("/sign-in");
  return (
    <>
      <PageHeader title="Get a sign-in link">
        {mailIsOn()
          ? "We will mail you a link with which to choose a password."
          : "This site sends no mail. Ask a system administrator for a link with which to choose a password."}
      </PageHeader>
      {mailIsOn() && (
        <AccountForm
          action={requestResetAction}
          submit="Send the link"
          said="If that login has an account with an address, a link is on its way."
        >
          <TextField name="login" label="Email or username" autoComplete="username" autoCapitalize="none" required />
        </AccountForm>
      )}
      <Link href="/sign-in" className="link justify-self-center py-0.5 text-[13px]">
        Back to sign-in
      </Link>
    </>
  );
}
