"use client";

import type { ReactNode } from "react";
import { type Afterwards, useChanges } from "@/components/changes/changes-context";
import type { Review } from "@/components/changes/review-dialog";
import { useConsole } from "@/components/shell/console-context";
import { Button, type ButtonProps } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { TextAreaField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { useQuery } from "@/components/ui/use-query";
import type { PeopleBulk } from "@/lib/write/bulk/people";

type Leavers = { chosen: PeopleBulk["chosen"]; who: string } & Afterwards;

function useOffboard(): (leavers: Leavers) => void {
  const { actions } = useConsole();
  const changes = useChanges();
  return ({ chosen, who, ...afterwards }) => {
    const withSuccessors: Review["withSuccessors"] = (successors) => (options) =>
      actions.changePeople({ chosen, action: { type: "offboard", successors } }, options);
    changes.review({
      title: `Offboard ${who}`,
      confirm: "Offboard",
      done: `Offboarded ${who}`,
      run: withSuccessors([]),
      withSuccessors,
      ...afterwards,
    });
  };
}

export function OffboardButton({ small, ...leavers }: Leavers & Pick<ButtonProps, "small">): ReactNode {
  const offboard = useOffboard();
  return (
    <Button small={small} className="text-bad" onClick={() => offboard(leavers)}>
      Offboard…
    </Button>
  );
}

/** Open while the address has `offboard=list`. */
export function OffboardListDialog(): ReactNode {
  const query = useQuery();
  const offboard = useOffboard();
  const close = (): void => query.set({ offboard: undefined });
  return (
    <Dialog
      title="Offboard people"
      description="For those who have left: deactivates them, and takes away every membership and right."
      onClose={close}
    >
      <Form
        onSubmit={async ({ text }) => {
          offboard({ chosen: text("people"), who: "these people", done: undefined, onApplied: close });
          return undefined;
        }}
      >
        <TextAreaField
          name="people"
          label="Addresses or usernames"
          rows={6}
          required
          hint="Or tick them in the list."
        />
        <FormActions end>
          <Button onClick={close}>Cancel</Button>
          <Submit>Preview</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}
