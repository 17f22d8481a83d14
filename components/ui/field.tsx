"use client";

import clsx from "clsx";
import { type ComponentProps, type ReactNode, useId } from "react";
import { useFault } from "./form";
import { CONTROL, CONTROL_HEIGHT } from "./styles";
import { useHydrated } from "./use-hydrated";
import { useSettledChoice } from "./use-settled-choice";

export type Labelled = { label: string; name: string; hint?: ReactNode; hideLabel?: boolean; className?: string };

export type ControlProps = { id: string; name: string; "aria-invalid"?: true; "aria-describedby"?: string };

export function Field({
  label,
  name,
  hint,
  hideLabel,
  className,
  children,
}: Labelled & { children: (control: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const fault = useFault(name);
  return (
    <div data-field={name} className={clsx("grid min-w-0 grid-cols-1 content-start gap-1", className)}>
      <label id={`${id}-label`} htmlFor={id} className={hideLabel ? "sr-only" : "text-[13px] font-medium"}>
        {label}
      </label>
      {children({
        id,
        name,
        "aria-invalid": fault ? true : undefined,
        "aria-describedby": fault || hint ? `${id}-note` : undefined,
      })}
      {(fault || hint) && (
        <p
          id={`${id}-note`}
          role={fault ? "alert" : undefined}
          className={clsx("text-xs wrap-anywhere", fault ? "text-bad" : "text-muted")}
        >
          {fault ?? hint}
        </p>
      )}
    </div>
  );
}

export function Input({ className, ...rest }: ComponentProps<"input">): ReactNode {
  return <input disabled={!useHydrated()} className={clsx(CONTROL, CONTROL_HEIGHT, className)} {...rest} />;
}

export type Choices = Record<string, string> | [string, string][];
type SelectProps = ComponentProps<"select"> & {
  choices: Choices;
  quiet?: boolean;
  /** In place of `onChange`, for a choice that takes effect at once. */
  onChoose?: (value: string) => void;
};

export function Select({ choices, quiet, onChoose, className, ...rest }: SelectProps): ReactNode {
  const settled = useSettledChoice(onChoose);
  const look = quiet ? "h-8 rounded-md px-1 hover:bg-hover" : clsx(CONTROL, CONTROL_HEIGHT);
  return (
    <select disabled={!useHydrated()} className={clsx(look, "select-arrow pr-6.5!", className)} {...rest} {...settled}>
      {(Array.isArray(choices) ? choices : Object.entries(choices)).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function TextField({
  label,
  name,
  hint,
  hideLabel,
  className,
  ...rest
}: Labelled & ComponentProps<"input">): ReactNode {
  return (
    <Field {...{ label, name, hint, hideLabel, className }}>
      {(control) => <Input autoComplete="off" className="w-full" {...control} {...rest} />}
    </Field>
  );
}

export function TextAreaField({
  label,
  name,
  hint,
  hideLabel,
  className,
  ...rest
}: Labelled & ComponentProps<"textarea">): ReactNode {
  const hydrated = useHydrated();
  return (
    <Field {...{ label, name, hint, hideLabel, className }}>
      {(control) => (
        <textarea rows={2} disabled={!hydrated} className={clsx(CONTROL, "py-1.5")} {...control} {...rest} />
      )}
    </Field>
  );
}

export function SelectField({ label, name, hint, hideLabel, className, ...rest }: Labelled & SelectProps): ReactNode {
  return (
    <Field {...{ label, name, hint, hideLabel, className }}>
      {(control) => <Select className="w-full" {...control} {...rest} />}
    </Field>
  );
}

export function Checkbox(props: ComponentProps<"input">): ReactNode {
  return (
    <input type="checkbox" disabled={!useHydrated()} className="block size-4 shrink-0 accent-accent-solid" {...props} />
  );
}

/** A checkbox, or with `type="radio"` a radio button, with its words beside it. */
export function Choice({
  label,
  hint,
  ...rest
}: ComponentProps<"input"> & { label: ReactNode; hint?: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="flex min-h-6 gap-2">
      <span className="flex h-5 items-center">
        <Checkbox id={id} aria-describedby={hint ? `${id}-note` : undefined} {...rest} />
      </span>
      <div className="min-w-0 wrap-anywhere">
        <label htmlFor={id}>{label}</label>
        {hint && (
          <p id={`${id}-note`} className="text-xs text-muted">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}
