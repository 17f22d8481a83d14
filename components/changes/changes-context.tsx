"use client";

import { useRouter } from "next/navigation";
import { createContext, type ReactNode, use, useState } from "react";
import { toast } from "sonner";
import { useConsole } from "@/components/shell/console-context";
import { unanswered } from "@/components/ui/unanswered";
import { capitalised } from "@/lib/base/words";
import type { Part } from "@/lib/history/undo/part";
import { summaryWords } from "@/lib/model/summary";
import type { Report, RunOptions } from "@/lib/write/report";
import { type Review, ReviewDialog } from "./review-dialog";
import { useUndoKey } from "./use-undo-key";

export type Run = (options: RunOptions) => Promise<Report>;

export type Afterwards = {
  /** What the toast says. By default it counts what changed. */
  done?: string | ((report: Report) => string);
  /** What it says when there was nothing to do. */
  already?: string;
  goTo?: (report: Report) => string;
  onApplied?: (report: Report) => void;
};

type Changes = {
  /** Applies at once and offers Undo. A refusal is the caller's to show. */
  apply(run: Run, afterwards?: Afterwards): Promise<Report>;
  /** The same, for a control with no room beside it for a refusal. Resolves to whether it was applied. */
  applyOrToast(run: Run, afterwards?: Afterwards): Promise<boolean>;
  /** Shows the plan first. */
  review(review: Omit<Review, "onApplied"> & Afterwards): void;
  reviewUndo(changeId: number, part?: Part): void;
};

const UNDONE = "Undone";

const Context = createContext<Changes | null>(null);

export function ChangesProvider({ children }: { children: ReactNode }): ReactNode {
  const router = useRouter();
  const { actions } = useConsole();
  const [reviewing, setReviewing] = useState<Review>();

  const undoKey = useUndoKey();

  function announce(report: Report, { done, already, goTo, onApplied }: Afterwards = {}): void {
    const { changeId, summary } = report;
    const words =
      (changeId ? (typeof done === "function" ? done(report) : done) : already) || capitalised(summaryWords(summary));
    if (changeId && report.mayUndo) offerUndo(words, changeId);
    else {
      // Otherwise the key would undo the change before this one.
      if (changeId) undoKey.current.undo = undefined;
      toast(words);
    }
    onApplied?.(report);
    if (goTo) router.push(goTo(report));
    router.refresh();
  }

  function offerUndo(words: string, changeId: number): void {
    const isRedo = words.startsWith(UNDONE);
    const lapse = (): void => {
      if (undoKey.current.undo === onClick) undoKey.current.undo = undefined;
    };
    const onClick = (): void => {
      lapse();
      toast.dismiss(id);
      undoNow(changeId, isRedo ? words.replace(UNDONE, "Done again") : `${UNDONE}: ${words}`);
    };
    const id = toast(words, {
      action: { label: isRedo ? "Redo" : "Undo", onClick },
      onAutoClose: lapse,
      onDismiss: lapse,
    });
    undoKey.current.undo = isRedo ? undefined : onClick;
  }

  /** At once if it goes back cleanly; otherwise the conflicts are shown first. */
  async function undoNow(changeId: number, done: string): Promise<void> {
    const preview = await actions.undo({ changeId }, { dryRun: true }).catch(() => undefined);
    if (preview?.status !== "previewed" || preview.problems.length > 0) changes.reviewUndo(changeId);
    else
      await changes.applyOrToast(
        (options) => actions.undo({ changeId }, { ...options, expect: preview.preview?.fingerprint }),
        { done },
      );
  }

  const changes: Changes = {
    async apply(run, afterwards) {
      const made = run({}).then((report) => {
        if (report.status === "applied") announce(report, afterwards);
        return report;
      });
      const pending = made.then(
        ({ changeId }) => !!changeId,
        () => false,
      );
      undoKey.current.pending = pending;
      await pending;
      if (undoKey.current.pending === pending) undoKey.current.pending = undefined;
      return made;
    },
    async applyOrToast(run, afterwards) {
      const report = await changes.apply(run, afterwards).catch(unanswered);
      if ("reason" in report) toast.error(report.reason.message);
      else if (report.status === "applied") return true;
      else toast.error(report.problems[0]?.message ?? "Something else changed first. Try again.");
      return false;
    },
    review: (review) => setReviewing({ ...review, onApplied: (report) => announce(report, review) }),
    reviewUndo: (changeId, part) =>
      changes.review({
        title: part ? `Undo part of change ${changeId}` : "Undo this change",
        confirm: "Undo",
        done: `${UNDONE}: ${part ? "part of " : ""}change ${changeId}`,
        run: (options) => actions.undo({ changeId, part }, options),
      }),
  };

  return (
    <Context value={changes}>
      {children}
      {reviewing && <ReviewDialog review={reviewing} onClose={() => setReviewing(undefined)} />}
    </Context>
  );
}

export function useChanges(): Changes {
  const changes = use(Context);
  if (!changes) throw new Error("This component belongs inside the console's layout.");
  return changes;
}
