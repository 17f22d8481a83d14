"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { toast } from "sonner";
import { faultsOf, type Result } from "@/lib/model/result";
import { Form, FormActions, Submit, type Values } from "./form";

type Props<T> = {
  label?: string;
  submit?: string;
  done?: string;
  save: (values: Values) => Promise<Result<T>>;
  goTo?: (value: T) => string;
  children: ReactNode;
};

/** For settings that are no change to the directory, and so have no plan and no undo. */
export function SavingForm<T>({ label, submit = "Save", done, save, goTo, children }: Props<T>): ReactNode {
  const router = useRouter();
  return (
    <Form
      label={label}
      onSubmit={async (values) => {
        const result = await save(values);
        if (result.ok && done) toast(done);
        if (result.ok && goTo) router.push(goTo(result.value));
        // After a refusal too, which may be for a right that has been lost since the page was drawn.
        router.refresh();
        return faultsOf(result);
      }}
    >
      {children}
      <FormActions>
        <Submit variant={goTo ? "primary" : "plain"}>{submit}</Submit>
      </FormActions>
    </Form>
  );
}
