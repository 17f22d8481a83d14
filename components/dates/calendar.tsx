"use client";

import type { ReactNode } from "react";
import { DayPicker } from "react-day-picker";

const local = (day: string): Date => new Date(`${day}T12:00`);
const two = (value: number): string => String(value).padStart(2, "0");
const ARROW = "grid size-8 place-items-center rounded-md hover:bg-hover";

/** A default export, since it is loaded only when it is opened. */
export default function Calendar({
  day,
  today,
  onPick,
}: {
  day: string;
  today: string;
  onPick: (day: string) => void;
}): ReactNode {
  return (
    <DayPicker
      mode="single"
      required
      fixedWeeks
      showOutsideDays
      weekStartsOn={1}
      today={local(today)}
      selected={day ? local(day) : undefined}
      defaultMonth={local(day || today)}
      onSelect={(date) => onPick(`${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`)}
      classNames={{
        months: "figures relative",
        month_caption: "flex h-8 items-center pl-2 font-semibold",
        nav: "absolute right-0 flex",
        button_previous: ARROW,
        button_next: ARROW,
        chevron: "size-4 fill-muted",
        weekday: "h-7 text-xs font-medium text-muted",
        day: "p-0",
        day_button: "size-9 rounded-md hover:bg-hover",
        outside: "text-muted",
        today: "font-semibold text-accent",
        selected: "*:bg-accent-solid! *:text-on-solid",
      }}
    />
  );
}
