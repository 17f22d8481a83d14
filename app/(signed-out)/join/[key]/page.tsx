import type { ReactNode } from "react";
import { currentAccess } from "@/app/_support/session";
import { AccountForm } from "@/components/auth/account-form";
import { RequestReasonField } from "@/components/inbox/ask-button";
import { TextField } from "@/components/ui/field";
import { Link } from "@/components/ui/link";
import { PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { nameOf } from "@/lib/model/person";
import { resultOf } from "@/lib/model/result";
import { readPerson } from "@/lib/read/people/read";
import { openJoinLink } from "@/lib/workflows/requests/join-link";
import { askAsNewcomerAction, askByLinkAction } from "../actions";

export const metadata = { title: "Ask to join" };

export default async function JoinPage({ params }: { params: Promise<{ key: string }> }): Promise<ReactNode> {
  const [access, { key }] = await Promise.all([currentAccess(), params]);
  const link = await resultOf(() => openJoinLink(key));
  if (!link.ok)
    return (
      <PageHeader title="This link no longer works">It has expired or been revoked. Ask for a new one.</PageHeader>
    );

  const title = `Ask to join ${link.value.groupName}`;
  const keyField = <input type="hidden" name="key" value={key} />;
  if (access)
    return (
      <>
        <PageHeader title={title}>
          You are signed in as {nameOf(await readPerson(access, access.actor.personId ?? 0))}.
        </PageHeader>
        <AccountForm action={askByLinkAction} submit="Send the request" goTo="/inbox">
          {keyField}
          <RequestReasonField />
        </AccountForm>
      </>
    );

  const { takesNewcomers } = link.value;
  return (
    <>
      <PageHeader title={title}>
        {!takesNewcomers && "Sign in to ask. Without an account, ask whoever gave you the link to add you."}
      </PageHeader>
      <Link
        href={`/sign-in?next=/join/${key}`}
        className={buttonStyle({ variant: takesNewcomers ? "plain" : "primary" })}
      >
        {takesNewcomers ? "I have an account: sign in" : "Sign in"}
      </Link>
      {takesNewcomers && (
        <>
          <h2 className="border-t pt-4 font-semibold">New here?</h2>
          <AccountForm
            action={askAsNewcomerAction}
            submit="Continue"
            said="A link is on its way to that address. Open it to send your request."
          >
            {keyField}
            <div className="grid grid-cols-2 gap-3">
              <TextField name="firstName" label="First name" autoComplete="given-name" required />
              <TextField name="lastName" label="Last name" autoComplete="family-name" />
            </div>
            <TextField name="email" label="Email" type="email" autoComplete="email" required />
            <RequestReasonField />
          </AccountForm>
        </>
      )}
    </>
  );
}
