"use client";

import clsx from "clsx";
import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { Field, type Labelled } from "@/components/ui/field";
import { useDismissFault } from "@/components/ui/form";
import { PageOnItsWay } from "@/components/ui/link";
import { useQuery } from "@/components/ui/use-query";
import { today } from "@/lib/base/dates";
import { DayInput } from "./day-input";
import { Presets, type PresetsOf } from "./presets";

type DayFieldProps = Labelled & {
  defaultValue?: string;
  presets?: PresetsOf;
  /** The presets stand beneath the field, and not in its calendar. */
  roomy?: boolean;
  placeholder?: string;
  autoFocus?: boolean;
  required?: boolean;
  /** Said of a day before today, which is allowed, but is more often a slip of the year. */
  ifPast?: string;
};

export function DayField({
  defaultValue = "",
  presets,
  roomy,
  placeholder,
  autoFocus,
  required,
  ifPast,
  className,
  ...field
}: DayFieldProps): ReactNode {
  const { timeZone } = useConsole().viewer;
  const dismissFault = useDismissFault();
  const [day, setDay] = useState(defaultValue);
  const choose = (next: string): void => {
    setDay(next);
    dismissFault(field.name);
  };
  const warning = ifPast && day !== "" && day < today(timeZone) && <span className="text-warn">{ifPast}</span>;
  return (
    <div className={clsx("grid min-w-0 grid-cols-1 content-start gap-1.5", className)}>
      <Field {...field} hint={warning || field.hint}>
        {(control) => (
          <DayInput
            {...{ ...control, day, placeholder, autoFocus, required }}
            presets={roomy ? undefined : presets}
            onDay={choose}
          />
        )}
      </Field>
      {roomy && presets && <Presets of={presets} onPick={choose} />}
    </div>
  );
}

/** A membership's `ends`. */
export function LastDayField(props: Partial<DayFieldProps>): ReactNode {
  return (
    <DayField
      name="ends"
      label="Last day"
      presets="end"
      placeholder="No end"
      roomy
      ifPast="That has passed, so their access ends at once."
      {...props}
    />
  );
}

/** A day in the address. Each change is a request, so it waits for a pause in the typing. */
export function DayFilter({
  name,
  label,
  placeholder,
}: {
  name: string;
  label: string;
  placeholder: string;
}): ReactNode {
  const query = useQuery();
  const id = useId();
  const given = /^\d{4}-\d\d-\d\d/.exec(query.get(name))?.[0] ?? "";
  const [{ day, from }, setState] = useState({ day: given, from: given });
  if (from !== given) setState({ day: given, from: given });
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  function choose(next: string, isSettled: boolean): void {
    setState({ day: next, from });
    clearTimeout(timer.current);
    if (next !== given) timer.current = setTimeout(() => query.set({ [name]: next }), isSettled ? 0 : 500);
  }
  return (
    <div className="flex items-center gap-1.5">
      <label htmlFor={id} className="text-[13px] whitespace-nowrap text-muted">
        {label}
      </label>
      <div className="w-38 sm:w-34">
        <DayInput {...{ id, day, placeholder }} presets="past" onDay={choose} />
      </div>
      {query.pending && <PageOnItsWay />}
    </div>
  );
}
