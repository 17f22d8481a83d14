"use client";

import { type ReactNode, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { TextField } from "@/components/ui/field";
import { dayOf } from "@/lib/base/dates";

type LastDayProps = {
  label?: string;
  defaultValue?: string;
  className?: string /** Says nothing while all is well. */;
  terse?: boolean;
};

/** A membership's `ends`. A day in the past is allowed, but is more often a slip of the year. */
export function LastDayField({ label = "Last day", defaultValue = "", className, terse }: LastDayProps): ReactNode {
  const { timeZone } = useConsole().viewer;
  const [day, setDay] = useState(defaultValue);
  // A year that is still being typed begins with a zero.
  const hasPassed = day >= "1" && day < dayOf(new Date().toISOString(), "start", timeZone);
  const warning = <span className="text-warn">That has passed, so they will be listed under Ended.</span>;
  return (
    <TextField
      name="ends"
      type="date"
      max="9999-12-31"
      {...{ label, defaultValue, className }}
      hint={hasPassed ? warning : !terse && "Leave it empty for no end."}
      onChange={({ target }) => setDay(target.value)}
    />
  );
}
