"use client";

import { type PublicKeyCredentialRequestOptionsJSON, startAuthentication } from "@simplewebauthn/browser";
import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { Form, FormFaults, Submit } from "@/components/ui/form";
import { faultsOf, type Result } from "@/lib/model/result";

type Props = {
  ask: () => Promise<Result<PublicKeyCredentialRequestOptionsJSON>>;
  answer: (answer: unknown) => Promise<Result<void>>;
  goTo: string;
  children: ReactNode;
};

export function PasskeyButton({ ask, answer, goTo, children }: Props): ReactNode {
  return (
    <Form
      onSubmit={async () => {
        const asked = await ask();
        if (!asked.ok) return [asked.reason];
        const given = await startAuthentication({ optionsJSON: asked.value }).catch(() => undefined);
        if (!given) return [{ message: "No passkey was used. Try again, or sign in another way." }];
        const result = await answer(given);
        if (result.ok) window.location.assign(goTo);
        return faultsOf(result);
      }}
    >
      <Submit variant="plain">
        <KeyRound />
        {children}
      </Submit>
      <FormFaults />
    </Form>
  );
}
