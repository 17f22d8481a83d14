import type { ReactNode } from "react";
import { UndoButton } from "@/components/changes/change-form";
import { ImpactList } from "@/components/changes/impact-list";
import { SummaryBadges } from "@/components/changes/summary-badges";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import { counted } from "@/lib/base/words";
import type { PlanPage } from "@/lib/files/import/uploads/pages";
import type { Upload, UploadResult } from "@/lib/files/import/uploads/upload";
import { summaryParts, summaryWords } from "@/lib/model/summary";
import { ApplyBar, ConfirmRemovals } from "./apply-bar";
import { PlanLists } from "./plan-lists";
import { ProblemTable } from "./problem-table";
import { Questions } from "./questions";
import { ReadingPanel } from "./reading";

const rejectedLink = (upload: Upload): ReactNode => (
  <a href={`/download/rejected/${upload.id}`} className={buttonStyle()}>
    Download the rejected rows
  </a>
);

export function PendingImport({ upload, shown }: { upload: Upload; shown: PlanPage }): ReactNode {
  const { status, result } = upload;
  const isCutOff = status === "interrupted" || status === "failed";
  return (
    <div className="grid grid-cols-1 gap-5">
      {isCutOff && (
        <Notice tone="warn">
          {status === "failed"
            ? "This import failed, and Muster’s log says why."
            : "This import was cut off before it finished."}{" "}
          Nothing was applied. You can run it again.
        </Notice>
      )}
      {result && !isCutOff && (
        <>
          {!!result.holds?.length && (
            <Notice tone="warn">
              {result.holds.map((words) => (
                <p key={words}>{words}</p>
              ))}
              <p className="font-medium">Apply this plan only if that is intended.</p>
            </Notice>
          )}
          <Questions result={result} />
          <ReadingPanel about={result.about} open={hasDoubts(upload, result)} />
          {!result.stop && <Plan upload={upload} result={result} shown={shown} />}
        </>
      )}
      <ApplyBar />
    </div>
  );
}

/** Whether the user should look at the columns unasked, or is in the middle of correcting them. */
function hasDoubts({ options, sourceId }: Upload, { about, stop }: UploadResult): boolean {
  // Nobody has seen this file.
  if (sourceId) return about.columns.length > 0;
  const isGuess = about.encoding !== undefined && !about.encoding.startsWith("utf");
  const isUnusual = about.columns.some(({ field }) => field === "groups") || (about.shape ?? "rows") !== "rows";
  return (
    !!(stop && !/^(file\.(needsGroup|namesakes|hiddenRows)|date\.ambiguous)$/.test(stop.code)) ||
    isGuess ||
    isUnusual ||
    (!about.hasHeader && about.columns.length > 1) ||
    !!(options.columns || options.encoding || options.sheet || options.delimiter || options.header || options.shape)
  );
}

function Plan({ upload, result, shown }: { upload: Upload; result: UploadResult; shown: PlanPage }): ReactNode {
  const { summary, badRows, otherErrors, toConfirm, impact } = result;
  const isEmpty = summaryParts(summary).length === 0;
  return (
    <Section title="Plan" action={badRows > 0 && !upload.sourceId && rejectedLink(upload)}>
      <div className="grid grid-cols-1 gap-3">
        {result.wasStale && (
          <Notice tone="warn">
            Something changed after the plan was made, so nothing was applied. This is the new plan.
          </Notice>
        )}
        <SummaryBadges summary={summary} />
        {isEmpty && badRows + otherErrors + toConfirm.length === 0 && (
          <Notice tone="good">
            {upload.sourceId
              ? "Muster already matches this. Once it is applied, the source keeps those whom it lists."
              : "There is nothing to do: Muster already matches this file."}
          </Notice>
        )}
        {badRows > 0 && (
          <Notice tone="bad">
            {counted(badRows, "row has", "rows have")} a problem. Fix {badRows === 1 ? "it" : "them"} here
            {!isEmpty && ", or apply the rest"}.
          </Notice>
        )}
        {toConfirm.length > 0 && (
          <Notice tone="warn">
            {toConfirm.map((words) => (
              <p key={words}>{words}</p>
            ))}
            <ConfirmRemovals />
          </Notice>
        )}
        <PlanLists sizes={result.sizes} shown={shown} />
        {impact && <ImpactList impact={impact} />}
      </div>
    </Section>
  );
}

export function AppliedImport({
  upload,
  result,
  shown,
  mayRepeat,
}: {
  upload: Upload;
  result: UploadResult;
  shown: PlanPage;
  /** The reader may make a source of it. */
  mayRepeat: boolean;
}): ReactNode {
  const { changeId, undoneBy } = upload;
  const { onlyGroup } = result;
  const skipped = result.badRows + (upload.options.skipRows?.length ?? 0);
  return (
    <div className="grid grid-cols-1 gap-4">
      <Notice tone={undoneBy ? "info" : "good"}>
        <p className="font-medium">{undoneBy ? "This import has been undone." : "The import is applied."}</p>
        <p>
          {summaryWords(result.summary)}.{skipped > 0 && ` ${counted(skipped, "row was", "rows were")} skipped.`}
        </p>
      </Notice>
      <div className="flex flex-wrap gap-2">
        <Link
          href={`/groups${onlyGroup ? `/${onlyGroup.id}` : ""}`}
          className={`${buttonStyle({ variant: "primary" })} max-w-full`}
        >
          <span className="truncate">Go to {onlyGroup?.displayName ?? "groups"}</span>
        </Link>
        {changeId && (
          <Link href={`/history/${changeId}`} className={buttonStyle()}>
            See every change
          </Link>
        )}
        {mayRepeat && !undoneBy && result.mode !== "remove" && (
          <Link href={`/sources/new?from=${upload.id}`} className={buttonStyle()}>
            Keep this up to date
          </Link>
        )}
        {skipped > 0 && rejectedLink(upload)}
        {changeId && !undoneBy && <UndoButton changeId={changeId}>Undo this import</UndoButton>}
      </div>
      {shown.list === "problems" && shown.page.total > 0 && (
        <div>
          <ProblemTable problems={shown.page.rows} />
          <Pager page={shown.page.page} total={shown.page.total} />
        </div>
      )}
    </div>
  );
}
