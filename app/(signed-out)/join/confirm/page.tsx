import type { ReactNode } from "react";
import type { PageProps } from "@/app/_support/session";
import { AccountForm } from "@/components/auth/account-form";
import { PageHeader } from "@/components/ui/page";
import { resultOf } from "@/lib/model/result";
import { readProof } from "@/lib/workflows/requests/newcomer";
import { proveMailboxAction } from "../actions";

export const metadata = { title: "Confirm your request" };

export default async function ConfirmPage({ searchParams }: PageProps): Promise<ReactNode> {
  const key = String((await searchParams).key);
  const proof = await resultOf(() => readProof(key));
  if (!proof.ok)
    return (
      <PageHeader title="This link no longer works">
        It has been used or has expired. If you have not confirmed your request, open the join link again.
      </PageHeader>
    );
  return (
    <>
      <PageHeader title={`Ask to join ${proof.value.groupName}`}>As {proof.value.name}.</PageHeader>
      <AccountForm
        action={proveMailboxAction}
        submit="Send the request"
        said="Your request has been sent. The answer will come by mail."
      >
        <input type="hidden" name="key" value={key} />
      </AccountForm>
    </>
  );
}
