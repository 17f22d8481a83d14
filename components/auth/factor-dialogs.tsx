"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Copyable } from "@/components/ui/copy";
import { Dialog } from "@/components/ui/dialog";
import { TextField } from "@/components/ui/field";
import { type Fault, Form, FormActions, Submit } from "@/components/ui/form";
import { QrCode } from "@/components/ui/qr-code";
import { buttonStyle } from "@/components/ui/styles";
import type { AuthenticatorOffer } from "@/lib/auth/factors/codes";
import { faultsOf, type Result } from "@/lib/model/result";

type Closes = { onClose: () => void };

export function ConfirmDialog({
  confirm,
  onClose,
}: Closes & { confirm: (password: string) => Promise<Result<void>> }): ReactNode {
  const router = useRouter();
  return (
    <Dialog title="Confirm that it is you" onClose={onClose}>
      <Form
        onSubmit={async ({ text }) => {
          const result = await confirm(text("current"));
          if (result.ok) onClose();
          router.refresh();
          return faultsOf(result);
        }}
      >
        <TextField name="current" label="Your password" type="password" autoComplete="current-password" required />
        <FormActions end>
          <Button onClick={onClose}>Cancel</Button>
          <Submit>Confirm</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}

type AuthenticatorProps = Closes & { offer: AuthenticatorOffer; add: (code: string) => Promise<Fault[] | undefined> };

export function AuthenticatorDialog({ offer, add, onClose }: AuthenticatorProps): ReactNode {
  return (
    <Dialog
      title="Add an authenticator app"
      description="Scan this with the app, or give it the key."
      onClose={onClose}
    >
      <QrCode
        text={offer.address}
        label="QR code for an authenticator app"
        className="size-48 justify-self-center rounded-md"
      />
      <Copyable text={offer.secret} label="the key" />
      <Form onSubmit={({ text }) => add(text("code"))}>
        <TextField
          name="code"
          label="The code that the app shows"
          inputMode="numeric"
          autoComplete="one-time-code"
          required
        />
        <FormActions end>
          <Button onClick={onClose}>Cancel</Button>
          <Submit>Add</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}

export function RecoveryCodesDialog({ codes, onClose }: Closes & { codes: string[] }): ReactNode {
  const text = codes.join("\n");
  return (
    <Dialog
      title="Keep these recovery codes"
      description="If you lose your device, each stands in for it once. They will not be shown again. From now on your scripts need a token, not your password."
      onClose={onClose}
    >
      <Copyable text={text} label="the codes" />
      <div className="flex justify-end gap-2">
        <a
          href={`data:text/plain,${encodeURIComponent(`${text}\n`)}`}
          download="muster-recovery-codes.txt"
          className={buttonStyle()}
        >
          Download
        </a>
        <Button variant="primary" onClick={onClose}>
          I have kept them
        </Button>
      </div>
    </Dialog>
  );
}
