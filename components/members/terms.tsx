"use client";

import { Popover } from "radix-ui";
import { type ReactNode, useState } from "react";
import { ChangeForm } from "@/components/changes/change-form";
import { DayField, LastDayField } from "@/components/dates/day-field";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { FLOATING } from "@/components/ui/styles";
import { dayOf, showDay, showSpan, today } from "@/lib/base/dates";
import type { MemberRow } from "@/lib/read/members/rows";

/** A membership's dates, which open to be edited where they stand. */
/** So that a narrow column breaks the line between two days, and not inside one. */
const inWholeDays = (words: string): ReactNode => {
  const [from, until] = words.split(" – ");
  return until ? (
    <>
      {from} – <span className="inline-block">{until}</span>
    </>
  ) : (
    words
  );
};

export function DatesCell({ row, name }: { row: MemberRow; name: string }): ReactNode {
  const words = useDateWords(row);
  const [open, setOpen] = useState(false);
  if (!row.may.setDates) return <span className="figures text-[13px]">{inWholeDays(words)}</span>;
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button
          variant="quiet"
          small
          aria-label={`${words || "No end"}: dates of ${name}`}
          className="figures -ml-2 h-auto! min-h-7 max-w-full text-left font-normal whitespace-normal!"
        >
          <span className={words ? "text-ink" : undefined}>{inWholeDays(words || "No end")}</span>
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label={`Dates of ${name}`}
          align="start"
          sideOffset={4}
          collisionPadding={12}
          className={`${FLOATING} w-80 p-4`}
        >
          <p className="mb-3 truncate font-semibold">{name}</p>
          <TermsForm row={row} onClose={() => setOpen(false)} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

export function useDateWords(row: MemberRow): string {
  const { timeZone } = useConsole().viewer;
  const { removed, endsAt } = row;
  if (!removed || (endsAt && endsAt < removed.at)) return showSpan(row, timeZone);
  return `Removed ${showDay(dayOf(removed.at, "start", timeZone))}${removed.by ? ` by ${removed.by.name}` : ""}`;
}

export function TermsForm({ row, onClose }: { row: MemberRow; onClose: () => void }): ReactNode {
  const { timeZone } = useConsole().viewer;
  const { name } = row.member;
  const held = {
    starts: row.startsAt ? dayOf(row.startsAt, "start", timeZone) : "",
    ends: row.endsAt ? dayOf(row.endsAt, "end", timeZone) : "",
    reason: row.reason ?? "",
  };
  return (
    <ChangeForm
      submit="Save"
      done={({ text }) => {
        const [starts, ends] = [text("starts"), text("ends")];
        if (ends === held.ends) return `Changed the ${starts === held.starts ? "reason" : "dates"} of ${name}`;
        if (!ends) return `${name} stays, with no end`;
        return ends < today(timeZone)
          ? `The access of ${name} has ended, as of ${showDay(ends)}`
          : `${name} stays until ${showDay(ends)}`;
      }}
      onCancel={onClose}
      onApplied={onClose}
      request={({ text }) => {
        // A day that was left alone keeps the time of day that it may have.
        const edited = (key: keyof typeof held) => (text(key) === held[key] ? undefined : text(key) || null);
        const pair = { group: { id: row.groupId }, member: { id: row.memberId } };
        return [
          { type: "member.update", ...pair, starts: edited("starts"), ends: edited("ends"), reason: edited("reason") },
        ];
      }}
    >
      <LastDayField defaultValue={held.ends} />
      <DayField name="starts" label="First day" presets="start" placeholder="At once" defaultValue={held.starts} />
      <ReasonField defaultValue={held.reason} />
    </ChangeForm>
  );
}

export function ReasonField({
  terse,
  ...props
}: {
  defaultValue?: string;
  className?: string;
  terse?: boolean;
}): ReactNode {
  return (
    <TextField
      name="reason"
      label="Reason"
      placeholder="Optional"
      maxLength={255}
      hint={!terse && "The group’s members can read it."}
      {...props}
    />
  );
}
