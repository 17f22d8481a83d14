"use client";

import type { ReactNode } from "react";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { dayAfter, monthEnd, today } from "@/lib/base/dates";

/** By their labels, given today. An empty day is none. */
const PRESETS = {
  end: (now: string) => ({
    "End of this month": monthEnd(now),
    "In 6 months": dayAfter(now, { months: 6 }),
    "In a year": dayAfter(now, { months: 12 }),
    "No end": "",
  }),
  start: (now: string) => ({
    Now: "",
    Tomorrow: dayAfter(now, { days: 1 }),
    "Next month": dayAfter(monthEnd(now), { days: 1 }),
  }),
  past: (now: string) => ({
    "End of last month": monthEnd(dayAfter(now, { months: -1 })),
    "A year ago": dayAfter(now, { months: -12 }),
    Clear: "",
  }),
};

export type PresetsOf = keyof typeof PRESETS;

export function Presets({ of, onPick }: { of: PresetsOf; onPick: (day: string) => void }): ReactNode {
  const { timeZone } = useConsole().viewer;
  return (
    <div className="flex flex-wrap gap-1">
      {Object.entries(PRESETS[of](today(timeZone))).map(([label, day]) => (
        <Button key={label} small className="font-normal" onClick={() => onPick(day)}>
          {label}
        </Button>
      ))}
    </div>
  );
}
