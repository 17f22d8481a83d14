"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useTransition } from "react";
import { toast } from "sonner";
import type { Result } from "@/lib/model/result";
import type { ButtonProps } from "./button";
import { Button } from "./button";
import { unanswered } from "./unanswered";

type ActionButtonProps = Omit<ButtonProps, "onClick"> & {
  action: () => Promise<Result<unknown>>;
  done?: string;
  goTo?: string;
};

/** For something that is no change to the directory, and so has no plan and no undo. */
export function ActionButton({ action, done, goTo, ...button }: ActionButtonProps): ReactNode {
  const router = useRouter();
  const [busy, start] = useTransition();
  const run = async (): Promise<void> => {
    const result = await action().catch(unanswered);
    if (!result.ok) toast.error(result.reason.message);
    else if (done) toast(done);
    if (result.ok && goTo) router.push(goTo);
    router.refresh();
  };
  return <Button {...button} busy={busy} onClick={() => start(run)} />;
}
