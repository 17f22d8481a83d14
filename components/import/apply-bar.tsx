"use client";

import { type ReactNode, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { Choice } from "@/components/ui/field";
import { ProgressBar } from "@/components/ui/progress";
import { counted } from "@/lib/base/words";
import { summaryParts } from "@/lib/model/summary";
import { useUpload } from "./upload-context";

/** Stays in view at the foot of an import's page, with whatever can be done next. */
export function ApplyBar(): ReactNode {
  const { upload, busy, corrections, apply, discard, replan } = useUpload();
  const { mailIsOn } = useConsole().viewer;
  const [invite, setInvite] = useState(false);
  const { status, result, progress } = upload;
  const bad = result ? result.badRows + result.otherErrors : 0;
  // A source that changes nothing still comes to keep what it lists.
  const hasEffects = !!result && !result.stop && (summaryParts(result.summary).length > 0 || !!upload.sourceId);

  let content: ReactNode;
  if (busy) {
    const label =
      progress?.stage === "writing"
        ? "Writing the changes…"
        : status === "applying"
          ? "Checking that the plan still holds…"
          : "Reading and planning…";
    content = (
      <div className="flex-1">
        <ProgressBar
          label={label}
          fraction={progress && status !== "planned" ? progress.done / progress.total : undefined}
        />
      </div>
    );
  } else
    content = (
      <>
        <div className="mr-auto text-muted">
          {status === "planned" &&
          hasEffects &&
          mailIsOn &&
          result.summary.membersAdded + result.summary.peopleCreated > 0 ? (
            <Choice
              label="Email an invitation to those who have never signed in"
              checked={invite}
              onChange={() => setInvite(!invite)}
            />
          ) : (
            "Nothing has been applied."
          )}
        </div>
        <Button onClick={discard}>Discard</Button>
        {status !== "planned" || corrections > 0 ? (
          <Button variant="primary" onClick={() => replan({})}>
            {corrections > 0 ? `Check ${counted(corrections, "correction")}` : "Run again"}
          </Button>
        ) : (
          hasEffects &&
          result.toConfirm.length === 0 && (
            <Button variant="primary" onClick={() => apply({ skipInvalid: bad > 0, invite })}>
              {bad > 0
                ? `Skip ${counted(bad, result.otherErrors > 0 ? "problem" : "bad row")} and apply the rest`
                : "Apply"}
            </Button>
          )
        )}
      </>
    );
  return (
    <section
      aria-label="Next step"
      className="sticky bottom-0 z-10 flex min-h-16 flex-wrap items-center justify-end gap-2 border-t bg-page py-3"
    >
      {content}
    </section>
  );
}

export function ConfirmRemovals(): ReactNode {
  const { busy, replan } = useUpload();
  return (
    <Button className="mt-1 justify-self-start" disabled={busy} onClick={() => replan({ force: true })}>
      That is intended: show the removals
    </Button>
  );
}
