"use client";

import clsx from "clsx";
import { unstable_rethrow } from "next/navigation";
import { createContext, type ReactNode, type SubmitEvent, use, useState } from "react";
import { Button, type ButtonProps } from "./button";
import { Notice } from "./notice";
import { unanswered } from "./unanswered";

export type Fault = { message: string; field?: string };

const FormState = createContext({ faults: [] as Fault[], busy: false, dismiss: (_field?: string): void => {} });

/** The typed values by field name. One that the form lacks is empty. */
export type Values = {
  text(name: string): string;
  has(name: string): boolean;
  on(name: string): boolean;
  all(name: string): string[];
};

type FormProps = {
  /** Resolves to what is wrong, if anything. */
  onSubmit: (values: Values, form: HTMLFormElement) => Promise<Fault[] | undefined>;
  className?: string;
  label?: string;
  children: ReactNode;
};

/** A refusal is shown beside its field, or else by `FormActions`, and what was typed is kept. */
export function Form({ onSubmit, className = "grid gap-4", label, children }: FormProps): ReactNode {
  const [state, setState] = useState({ faults: [] as Fault[], busy: false });

  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    // React passes the event on from a form in a dialog to the form that opened it.
    event.stopPropagation();
    if (state.busy) return;
    const form = event.currentTarget;
    const data = new FormData(form);
    const text = (name: string): string => String(data.get(name) ?? "");
    const values: Values = {
      text,
      has: (name) => data.has(name),
      on: (name) => text(name) === "on",
      all: (name) => data.getAll(name).map(String),
    };
    setState({ faults: [], busy: true });
    const faults = await onSubmit(values, form).catch((error: unknown): Fault[] => {
      unstable_rethrow(error);
      return [unanswered(error).reason];
    });
    const control = (fault?: Fault) =>
      form.querySelector<HTMLElement>(`[data-field="${fault?.field}"] :is(input, select, textarea)`);
    setState({
      faults: (faults ?? []).map((fault) => (control(fault) ? fault : { message: fault.message })),
      busy: false,
    });
    control(faults?.[0])?.focus();
  }

  function dismiss(field?: string): void {
    if (field && state.faults.some((fault) => fault.field === field))
      setState({ ...state, faults: state.faults.filter((fault) => fault.field !== field) });
  }

  return (
    <form
      method="post"
      aria-label={label}
      onSubmit={submit}
      onChange={({ target }) => dismiss(target.closest<HTMLElement>("[data-field]")?.dataset.field)}
      className={className}
    >
      <FormState value={{ ...state, dismiss }}>{children}</FormState>
    </form>
  );
}

export function useFault(field: string | undefined): string | undefined {
  return use(FormState).faults.find((fault) => fault.field === field)?.message;
}

/** A field's refusal goes when it is typed in. This is for a control that changes in some other way. */
export const useDismissFault = (): ((field: string) => void) => use(FormState).dismiss;

export function Submit(props: ButtonProps): ReactNode {
  return <Button type="submit" variant="primary" busy={use(FormState).busy} {...props} />;
}

/** The refusals that belong to no field. */
export function FormFaults({ className }: { className?: string }): ReactNode {
  const messages = new Set(use(FormState).faults.flatMap(({ field, message }) => (field ? [] : [message])));
  if (messages.size === 0) return null;
  return (
    <Notice tone="bad" className={className}>
      {[...messages].map((message) => (
        <p key={message}>{message}</p>
      ))}
    </Notice>
  );
}

export function FormActions({ children, end }: { children: ReactNode; end?: boolean }): ReactNode {
  return (
    <>
      <FormFaults />
      <div className={clsx("flex flex-wrap gap-2", end && "justify-end")}>{children}</div>
    </>
  );
}
