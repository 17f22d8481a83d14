"use client";

import { type ComponentProps, type ReactNode, useState } from "react";
import { ChangeDialog } from "@/components/changes/change-form";
import { DayField } from "@/components/dates/day-field";
import { Choice } from "@/components/ui/field";
import type { Extension } from "@/lib/model/intents/members";

const LENGTHS = { 3: "3 months", 6: "6 months", 12: "A year", until: "Until a date" };

type DialogProps = ComponentProps<typeof ChangeDialog>;

export function ExtendDialog({
  request,
  ...dialog
}: Omit<DialogProps, "request" | "children"> & {
  request: (by: Extension) => ReturnType<DialogProps["request"]>;
}): ReactNode {
  const [length, setLength] = useState("12");
  return (
    <ChangeDialog
      {...dialog}
      request={({ text }) => request(length === "until" ? { until: text("ends") } : { months: Number(length) })}
    >
      <fieldset className="grid gap-2">
        <legend className="mb-2 text-[13px] font-medium">Extend by</legend>
        {Object.entries(LENGTHS).map(([value, label]) => (
          <Choice
            key={value}
            type="radio"
            name="length"
            label={label}
            checked={length === value}
            onChange={() => setLength(value)}
          />
        ))}
      </fieldset>
      {length === "until" && <DayField name="ends" label="New last day" presets="end" required />}
      <p className="text-[13px] text-muted">
        It counts from each last day, or from today if that has passed. Nothing is shortened, and whoever has no end
        keeps none.
      </p>
    </ChangeDialog>
  );
}
