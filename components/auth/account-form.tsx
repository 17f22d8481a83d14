"use client";

import { type ReactNode, useEffect, useRef, useState } from "react";
import { TextField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { useHydrated } from "@/components/ui/use-hydrated";
import { faultsOf, type Result } from "@/lib/model/result";

type AccountFormProps = {
  action: (input: Record<string, unknown>) => Promise<Result<void>>;
  submit: string;
  /** It is sent as soon as it is shown. */
  atOnce?: boolean;
  children: ReactNode;
} & ({ goTo: string; said?: never } | { /** Shown in place of the form afterwards. */ said: string; goTo?: never });

/** A form for someone who is not signed in. The action gets every field by its name. */
export function AccountForm({ action, submit, atOnce, goTo, said, children }: AccountFormProps): ReactNode {
  const [sent, setSent] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const isDue = useHydrated() && atOnce;
  useEffect(() => {
    if (isDue) button.current?.click();
  }, [isDue]);
  if (sent) return <Notice tone="good">{said}</Notice>;
  return (
    <Form
      onSubmit={async (_, form) => {
        const result = await action(Object.fromEntries(new FormData(form)));
        // A full load, so that nothing cached for the last person is shown to this one.
        if (result.ok && goTo) window.location.assign(goTo);
        else setSent(result.ok);
        return faultsOf(result);
      }}
    >
      {children}
      <FormActions>
        <Submit ref={button} className="w-full">
          {submit}
        </Submit>
      </FormActions>
    </Form>
  );
}

export function NewPasswordField({ label = "Password" }: { label?: string }): ReactNode {
  return (
    <TextField
      name="password"
      label={label}
      type="password"
      autoComplete="new-password"
      required
      hint="At least 8 characters."
    />
  );
}
