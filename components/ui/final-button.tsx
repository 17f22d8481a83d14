"use client";

import { type ReactNode, useState } from "react";
import type { Result } from "@/lib/model/result";
import { ActionDialog } from "./action-dialog";
import { Button, type ButtonProps } from "./button";

type Props = Omit<ButtonProps, "onClick" | "title"> & {
  action: () => Promise<Result<unknown>>;
  title: string;
  /** What will follow. */
  about: string;
  confirm: string;
  done: string;
  /** For something that takes the page away with it. */
  goTo?: string;
};

/** For something that has no plan and cannot be undone. It says what will follow, first. */
export function FinalButton({ action, title, about, confirm, done, goTo, ...button }: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button {...button} onClick={() => setOpen(true)} />
      {isOpen && (
        <ActionDialog
          danger
          {...{ title, done }}
          action={() => action()}
          goTo={() => goTo}
          description={about}
          submit={confirm}
          onClose={() => setOpen(false)}
        />
      )}
    </>
  );
}
