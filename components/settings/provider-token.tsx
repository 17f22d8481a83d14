"use client";

import { type ReactNode, useState } from "react";
import { Copyable } from "@/components/ui/copy";
import { TextField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import type { NewToken } from "@/lib/auth/tokens";
import { faultsOf, type Result } from "@/lib/model/result";

/** Makes a token with no limits, since only such a one can deactivate a leaver. */
export function ProviderToken({ create }: { create: (token: NewToken) => Promise<Result<string>> }): ReactNode {
  const [secret, setSecret] = useState<string>();
  if (secret)
    return (
      <div role="status" className="grid gap-2">
        <Copyable text={secret} label="the token" />
        <p>Paste it into the provider now, as its secret or bearer token. It will not be shown again.</p>
      </div>
    );
  return (
    <Form
      onSubmit={async ({ text }) => {
        const result = await create({ name: text("name"), readOnly: false });
        if (result.ok) setSecret(result.value);
        return faultsOf(result);
      }}
    >
      <TextField name="name" label="What it is for" defaultValue="Identity provider" required />
      <FormActions>
        <Submit>Create token</Submit>
      </FormActions>
    </Form>
  );
}
