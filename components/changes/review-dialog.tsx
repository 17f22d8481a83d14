"use client";

import { type ReactNode, useEffect, useMemo, useState } from "react";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Notice } from "@/components/ui/notice";
import { ProgressBar } from "@/components/ui/progress";
import { unanswered } from "@/components/ui/unanswered";
import { counted, showNumber } from "@/lib/base/words";
import { summaryParts } from "@/lib/model/summary";
import type { Unled } from "@/lib/write/left-unled";
import type { Report, RunOptions } from "@/lib/write/report";
import { ImpactList } from "./impact-list";
import { ChangeRows } from "./lines";
import { Messages } from "./messages";
import { SummaryBadges } from "./summary-badges";
import { type Successor, UnledNotice } from "./unled-notice";

export type Review = {
  title: string;
  confirm: string;
  danger?: boolean;
  /** What the plan itself does not make plain. */
  note?: string;
  /** Something else that may have been meant. */
  instead?: { label: string; choose: () => void };
  run: (options: RunOptions) => Promise<Report>;
  /** The same request with these successors. Given this, the plan asks for one wherever it would leave nobody in charge. */
  withSuccessors?: (successors: Successor[]) => Review["run"];
  /** The preview, if the caller has it already. */
  report?: Report;
  onApplied: (report: Report) => void;
};

export function ReviewDialog({ review, onClose }: { review: Review; onClose: () => void }): ReactNode {
  const [report, setReport] = useState(review.report);
  const [state, setState] = useState<{ busy?: true; fault?: string }>({});
  const [successors, setSuccessors] = useState<Successor[]>();
  /** As the first plan had them, since each that gets a successor drops out of the next. */
  const [unled, setUnled] = useState<Unled[]>();
  const run = useMemo(() => (successors && review.withSuccessors?.(successors)) || review.run, [review, successors]);
  useEffect(() => {
    if (review.report && run === review.run) return;
    let isWanted = true;
    setState({ busy: true });
    run({ dryRun: true }).then(
      (next) => {
        if (!isWanted) return;
        setReport(next);
        setState({});
      },
      (error: unknown) => setState({ fault: unanswered(error).reason.message }),
    );
    return () => {
      isWanted = false;
    };
  }, [review, run]);

  function appoint(group: Unled, personId: number | undefined): void {
    setUnled(unled ?? report?.preview?.unled);
    const others = (successors ?? []).filter(({ groupId }) => groupId !== group.id);
    setSuccessors(personId ? [...others, { groupId: group.id, personId, isLab: group.isLab }] : others);
  }

  async function apply(shown: Report): Promise<void> {
    setState({ busy: true });
    const result = await run({ expect: shown.preview?.fingerprint, skipInvalid: shown.errors > 0 }).catch(unanswered);
    if ("reason" in result) return setState({ fault: result.reason.message });
    setState({});
    if (result.status !== "applied") return setReport(result);
    onClose();
    review.onApplied(result);
  }

  const hasEffects = !!report?.preview && summaryParts(report.summary).length > 0;
  return (
    <Dialog
      title={review.title}
      description={hasEffects ? "Nothing has changed yet. This is what will happen." : undefined}
      wide
      onClose={onClose}
    >
      {report ? (
        <Plan report={report} hasEffects={hasEffects}>
          <UnledNotice still={report.preview?.unled ?? []} asked={unled} onAppoint={review.withSuccessors && appoint} />
        </Plan>
      ) : (
        !state.fault && <ProgressBar label="Working out what would change…" />
      )}
      {hasEffects && review.note && <Notice>{review.note}</Notice>}
      {state.fault && <Notice tone="bad">{state.fault}</Notice>}
      {/* In view however long the plan. The offsets are the paddings of the dialog and of what scrolls it. */}
      <div className="sticky -bottom-3 -m-5 -mt-1 z-10 flex flex-wrap justify-end gap-2 rounded-b-xl border-t bg-raised px-5 py-3 sm:-bottom-[10vh]">
        <Button onClick={onClose}>{hasEffects || !report ? "Cancel" : "Go back"}</Button>
        {review.instead && (
          <Button
            onClick={() => {
              onClose();
              review.instead?.choose();
            }}
          >
            {review.instead.label}
          </Button>
        )}
        {report && hasEffects && (
          <Button
            variant={review.danger || report.preview?.isDestructive ? "danger" : "primary"}
            busy={state.busy}
            onClick={() => apply(report)}
          >
            {report.errors > 0 ? `Skip ${counted(report.errors, "problem")} and apply the rest` : review.confirm}
          </Button>
        )}
      </div>
    </Dialog>
  );
}

function Plan({
  report,
  hasEffects,
  children,
}: {
  report: Report;
  hasEffects: boolean;
  children: ReactNode;
}): ReactNode {
  const { preview, problems, moreProblems } = report;
  return (
    <>
      {report.status === "stale" && (
        <Notice tone="warn">
          Something changed while you were looking, so nothing was applied. This is the new plan.
        </Notice>
      )}
      <Messages tone="bad" problems={problems.filter(({ severity }) => severity === "error")} />
      <Messages tone="warn" problems={problems.filter(({ severity }) => severity === "warning")} />
      {moreProblems > 0 && <p className="text-muted">There are {counted(moreProblems, "more problem")}.</p>}
      {!hasEffects && problems.length === 0 && <Notice>This would change nothing.</Notice>}
      {preview && hasEffects && (
        <>
          <SummaryBadges summary={report.summary} />
          {children}
          <ImpactList impact={preview.impact} />
          <section aria-label="Planned changes" className="border-t">
            <ChangeRows rows={preview.rows} planned />
            {preview.moreRows > 0 && (
              <p className="border-t py-2 text-muted">…and {showNumber(preview.moreRows)} more</p>
            )}
          </section>
        </>
      )}
    </>
  );
}
