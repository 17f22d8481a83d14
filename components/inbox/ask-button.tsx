"use client";

import type { ReactNode } from "react";
import { useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { ActionDialog } from "@/components/ui/action-dialog";
import type { ButtonProps } from "@/components/ui/button";
import { Button } from "@/components/ui/button";
import { TextAreaField } from "@/components/ui/field";
import type { RequestKind } from "@/lib/model/inbox";
import { ASKS_TO, LONGEST_REASON } from "@/lib/model/inbox";

type Props = Omit<ButtonProps, "onClick"> & { kind: RequestKind; group: { id: number; name: string } };

export function AskButton({ kind, group, ...button }: Props): ReactNode {
  const { actions } = useConsole();
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button {...button} onClick={() => setOpen(true)}>
        Ask to {kind}
      </Button>
      {isOpen && (
        <ActionDialog
          title={`Ask ${ASKS_TO[kind]} ${group.name}`}
          submit="Send the request"
          done="Sent. The answer will be in your inbox"
          action={({ text }) => actions.ask({ groupId: group.id, kind, reason: text("reason") })}
          onClose={() => setOpen(false)}
        >
          <RequestReasonField />
        </ActionDialog>
      )}
    </>
  );
}

export function RequestReasonField(): ReactNode {
  return (
    <TextAreaField
      name="reason"
      label="Reason"
      placeholder="Optional"
      hint="Those who decide will read it."
      maxLength={LONGEST_REASON}
    />
  );
}
