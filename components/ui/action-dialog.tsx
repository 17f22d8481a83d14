"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { toast } from "sonner";
import type { Result } from "@/lib/model/result";
import { faultsOf } from "@/lib/model/result";
import { Button } from "./button";
import { Dialog } from "./dialog";
import type { Fault, Values } from "./form";
import { Form, FormActions, Submit } from "./form";

type Props<T> = {
  title: string;
  description?: ReactNode;
  submit: string;
  danger?: boolean;
  action: (values: Values) => Promise<Result<T>>;
  /** What the toast says. */
  done: string | ((value: T) => string);
  goTo?: (value: T) => string | undefined;
  onClose: () => void;
  children?: ReactNode;
};

/** A form for something that is no change to the directory, and so has no plan and no undo. */
export function ActionDialog<T>({
  title,
  description,
  submit,
  danger,
  action,
  done,
  goTo,
  onClose,
  children,
}: Props<T>): ReactNode {
  const router = useRouter();
  async function run(values: Values): Promise<Fault[] | undefined> {
    const result = await action(values);
    if (result.ok) {
      toast(typeof done === "string" ? done : done(result.value));
      onClose();
      const address = goTo?.(result.value);
      if (address) router.push(address);
    }
    router.refresh();
    return faultsOf(result);
  }
  return (
    <Dialog {...{ title, description, onClose }}>
      <Form onSubmit={run}>
        {children}
        <FormActions end>
          <Button onClick={onClose}>Cancel</Button>
          <Submit variant={danger ? "danger" : "primary"}>{submit}</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}
