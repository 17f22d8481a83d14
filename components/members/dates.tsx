"use client";

import { CalendarPlus } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactNode, useState } from "react";
import { ChangeForm } from "@/components/changes/change-form";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { FLOATING } from "@/components/ui/styles";
import { dayOf, showSpan } from "@/lib/base/dates";
import type { MemberRow } from "@/lib/read/members/list";
import { LastDayField } from "./last-day";

/** A membership's dates, which open to be edited where they stand. */
export function EditableDates({ groupId, member }: { groupId: number; member: MemberRow }): ReactNode {
  const { timeZone } = useConsole().viewer;
  const [open, setOpen] = useState(false);
  const words = showSpan(member, timeZone);
  const days = {
    starts: member.startsAt ? dayOf(member.startsAt, "start", timeZone) : "",
    ends: member.endsAt ? dayOf(member.endsAt, "end", timeZone) : "",
  };
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button
          variant="quiet"
          small
          aria-label={`${words || "Set dates"}: ${member.name}`}
          className="figures -ml-2 h-auto! min-h-7 max-w-full text-left font-normal whitespace-normal!"
        >
          {words ? (
            <span className="text-ink">{words}</span>
          ) : (
            <>
              <CalendarPlus /> Set dates
            </>
          )}
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label={`Dates of ${member.name}`}
          align="start"
          sideOffset={4}
          collisionPadding={12}
          className={`${FLOATING} w-64 p-4`}
        >
          <p className="mb-3 truncate font-semibold">{member.name}</p>
          <ChangeForm
            submit="Save"
            done={`Changed the dates of ${member.name}`}
            onCancel={() => setOpen(false)}
            onApplied={() => setOpen(false)}
            request={({ text }) => {
              // A day that was left alone keeps the time of day that it may have.
              const edited = (name: "starts" | "ends") => (text(name) === days[name] ? undefined : text(name) || null);
              return [
                {
                  type: "member.update",
                  group: { id: groupId },
                  member: { id: member.id },
                  starts: edited("starts"),
                  ends: edited("ends"),
                },
              ];
            }}
          >
            <TextField name="starts" label="First day" type="date" max="9999-12-31" defaultValue={days.starts} />
            <LastDayField defaultValue={days.ends} />
          </ChangeForm>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
