"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { toast } from "sonner";
import { faultsOf, type Result } from "@/lib/model/result";
import { Button, type ButtonProps } from "./button";
import { Dialog } from "./dialog";
import { Form, FormActions, Submit } from "./form";

type Props = Omit<ButtonProps, "onClick" | "title"> & {
  action: () => Promise<Result<unknown>>;
  title: string;
  /** What will follow. */
  about: string;
  confirm: string;
  done: string;
};

/** For something that has no plan and cannot be undone. It says what will follow, first. */
export function FinalButton({ action, title, about, confirm, done, ...button }: Props): ReactNode {
  const router = useRouter();
  const [isOpen, setOpen] = useState(false);
  async function run(): Promise<ReturnType<typeof faultsOf>> {
    const result = await action();
    if (result.ok) {
      toast(done);
      setOpen(false);
    }
    router.refresh();
    return faultsOf(result);
  }
  return (
    <>
      <Button {...button} onClick={() => setOpen(true)} />
      {isOpen && (
        <Dialog title={title} description={about} onClose={() => setOpen(false)}>
          <Form onSubmit={run}>
            <FormActions end>
              <Button onClick={() => setOpen(false)}>Cancel</Button>
              <Submit variant="danger">{confirm}</Submit>
            </FormActions>
          </Form>
        </Dialog>
      )}
    </>
  );
}
