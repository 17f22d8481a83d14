"use client";

import { CalendarDays } from "lucide-react";
import { Popover } from "radix-ui";
import { lazy, type ReactNode, Suspense, useEffect, useRef, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { type ControlProps, Input } from "@/components/ui/field";
import { FLOATING } from "@/components/ui/styles";
import { recoverFrom } from "@/components/upgrade/recovery";
import { showDay, today as todayIn } from "@/lib/base/dates";
import { readTypedDay } from "@/lib/files/import/typed-day";
import { Presets, type PresetsOf } from "./presets";

/** Without its script there is no calendar, but the form around it stays, and a day can still be typed. */
const Calendar = lazy(() =>
  import("./calendar").catch((error: unknown) => {
    recoverFrom(error);
    return {
      default: (): ReactNode => <p className="text-muted">The calendar could not be loaded. Type the day instead.</p>,
    };
  }),
);

type DayInputProps = Partial<ControlProps> & {
  /** `YYYY-MM-DD`, or empty. A form gets it under `name`. */
  day: string;
  /** Called as soon as what is typed is a day. `isSettled` is false while the typing may go on. */
  onDay: (day: string, isSettled: boolean) => void;
  presets?: PresetsOf;
  placeholder?: string;
  autoFocus?: boolean;
  required?: boolean;
};

/** The one way to give a day: by typing it in almost any form, by a preset, or from a calendar. */
export function DayInput({ day, onDay, presets, name, ...input }: DayInputProps): ReactNode {
  const today = todayIn(useConsole().viewer.timeZone);
  const [typed, setTyped] = useState<{ text: string; day: string }>();
  const [open, setOpen] = useState(false);
  const box = useRef<HTMLInputElement>(null);
  // A day that is set from outside takes the place of what was being typed.
  const text = typed?.day === day ? typed.text : undefined;
  const read = text === undefined ? undefined : readTypedDay(text, today);
  const fault = read && "fault" in read ? read.fault : "";
  useEffect(() => box.current?.setCustomValidity(fault), [fault]);

  function settle(next: string): void {
    setTyped(undefined);
    setOpen(false);
    onDay(next, true);
  }

  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Anchor className="relative">
        <Input
          ref={box}
          autoComplete="off"
          className="figures w-full pr-9 text-ink"
          {...input}
          aria-invalid={fault ? true : input["aria-invalid"]}
          value={text ?? (day && showDay(day))}
          onChange={({ target: { value } }) => {
            const next = readTypedDay(value, today);
            setTyped({ text: value, day: "day" in next ? next.day : day });
            if ("day" in next) onDay(next.day, false);
          }}
          onBlur={() => read && !fault && settle(day)}
          onKeyDown={({ key, currentTarget }) => key === "Enter" && currentTarget.reportValidity() && settle(day)}
        />
        {name && <input type="hidden" name={name} value={day} />}
        <Popover.Trigger asChild>
          <Button
            variant="quiet"
            small
            iconOnly
            aria-label="Calendar"
            className="absolute top-1/2 right-0.5 -translate-y-1/2"
          >
            <CalendarDays />
          </Button>
        </Popover.Trigger>
      </Popover.Anchor>
      <Popover.Portal>
        <Popover.Content
          aria-label="Choose a day"
          align="start"
          sideOffset={4}
          collisionPadding={12}
          className={`${FLOATING} grid w-[17.4rem] gap-2 p-3`}
        >
          {presets && <Presets of={presets} onPick={settle} />}
          <Suspense fallback={<div className="h-69" />}>
            <Calendar day={day} today={today} onPick={settle} />
          </Suspense>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
