"use client";

import type { ReactNode } from "react";
import { useState } from "react";
import { ChangeForm } from "@/components/changes/change-form";
import { DayField } from "@/components/dates/day-field";
import { monthChoices } from "@/components/members/months";
import { useConsole } from "@/components/shell/console-context";
import { ActionDialog } from "@/components/ui/action-dialog";
import { Button } from "@/components/ui/button";
import { Copyable } from "@/components/ui/copy";
import { Dialog } from "@/components/ui/dialog";
import { Choice, SelectField } from "@/components/ui/field";
import { FinalButton } from "@/components/ui/final-button";
import { QrCode } from "@/components/ui/qr-code";
import { dayAfter, showBound, today } from "@/lib/base/dates";
import { LINK_DAYS } from "@/lib/model/inbox";
import type { Result } from "@/lib/model/result";
import type { GroupView } from "@/lib/read/groups/read";
import type { JoinLink } from "@/lib/workflows/requests/join-link";

/** Whether everyone may ask to join, and for how long people join. */
export function JoiningForm({ group, everyoneAsks }: { group: GroupView; everyoneAsks: boolean }): ReactNode {
  const { id, membershipMonths } = group;
  return (
    <ChangeForm
      submit="Save"
      done="Saved"
      request={({ text, on }) => [
        { type: "group.update", group: { id }, fields: { membershipMonths: Number(text("membershipMonths")) || null } },
        {
          type: on("asks") ? "grant.give" : "grant.take",
          on: { group: { id } },
          holder: "everyone",
          privilege: "request",
        },
      ]}
    >
      <Choice
        name="asks"
        label="Anyone who can sign in may find it and ask to join"
        hint="For only some people, give “Can ask to join” under Access."
        defaultChecked={everyoneAsks}
      />
      <SelectField
        name="membershipMonths"
        label="Memberships last"
        hint="Offered when someone is added or approved. It changes no present member."
        defaultValue={membershipMonths ?? ""}
        choices={monthChoices("With no end", [1, 3, 6, 12, 24, 36, 48], membershipMonths)}
      />
    </ChangeForm>
  );
}

type LinkProps = {
  group: GroupView;
  link?: JoinLink;
  make: (input: { groupId: number; expires: string | null }) => Promise<Result<void>>;
  revoke: (groupId: number) => Promise<Result<void>>;
};

export function JoinLinkPanel({ group, link, make, revoke }: LinkProps): ReactNode {
  const { timeZone } = useConsole().viewer;
  const [open, setOpen] = useState<"make" | "show">();
  const onClose = (): void => setOpen(undefined);
  const label = `QR code of the link to join ${group.displayName}`;
  return (
    <div className="grid grid-cols-1 justify-items-start gap-3">
      {link ? (
        <>
          <QrCode text={link.url} label={label} className="size-48 rounded-lg border" />
          <div className="w-full">
            <Copyable text={link.url} label="the join link" />
          </div>
          <p className="text-[13px] text-muted">
            {link.expiresAt
              ? `It works until ${showBound(link.expiresAt, "end", timeZone)}`
              : "It works until it is revoked"}
            {link.takesNewcomers ? ", for people without an account too." : ", for people who can sign in."}
          </p>
          <div className="flex flex-wrap gap-2">
            <Button onClick={() => setOpen("show")}>Show it large</Button>
            <FinalButton
              className="text-bad"
              action={() => revoke(group.id)}
              title="Revoke the join link"
              about="The link and its code stop working. Requests that have arrived stay in the inbox."
              confirm="Revoke"
              done="The link is revoked"
            >
              Revoke…
            </FinalButton>
          </div>
        </>
      ) : (
        <Button onClick={() => setOpen("make")}>Make a join link…</Button>
      )}
      {open === "make" && (
        <ActionDialog
          title="Make a join link"
          submit="Make the link"
          done="The link is ready"
          action={({ text }) => make({ groupId: group.id, expires: text("expires") || null })}
          onClose={onClose}
        >
          <DayField
            name="expires"
            label="It works until"
            presets="end"
            roomy
            placeholder="It is revoked"
            defaultValue={dayAfter(today(timeZone), { days: LINK_DAYS })}
          />
        </ActionDialog>
      )}
      {open === "show" && link && (
        <Dialog wide title={`Scan to ask to join ${group.displayName}`} onClose={onClose}>
          <QrCode text={link.url} label={label} className="mx-auto max-h-[65vh] w-full" />
        </Dialog>
      )}
    </div>
  );
}
