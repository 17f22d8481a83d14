import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { showMoment } from "@/lib/base/dates";
import { counted } from "@/lib/base/words";
import type { TroubledJob } from "@/lib/jobs/status";
import type { Result } from "@/lib/model/result";

type Action = (id: number) => Promise<Result<void>>;

type Props = {
  jobs: TroubledJob[];
  timeZone: string;
  labelOf: (kind: string) => string;
  retry?: Action;
  dismiss: Action;
};

export function TroubledJobs({ jobs, timeZone, labelOf, retry, dismiss }: Props): ReactNode {
  return (
    <ul className="divide-y border-y">
      {jobs.map(({ id, kind, person, error, attempts, createdAt, retryAt }) => {
        const what = `${labelOf(kind)}${person ? ` to ${person.hint}` : ""}`;
        return (
          <li key={id} className="flex flex-wrap items-center gap-2 py-2">
            <div className="min-w-48 flex-1 wrap-anywhere">
              <p>
                <span className="font-medium">{what}</span>{" "}
                <Badge tone={retryAt ? "warn" : "bad"}>{retryAt ? "Will be retried" : "Failed"}</Badge>
              </p>
              <p className="text-[13px]">{error}</p>
              <p className="text-xs text-muted">
                {counted(attempts, "try", "tries")} since {showMoment(createdAt, timeZone)}
                {retryAt && `; the next at ${showMoment(retryAt, timeZone)}`}
              </p>
            </div>
            {!retryAt && (
              <ActionButton
                small
                variant="quiet"
                aria-label={`Dismiss: ${what}`}
                action={dismiss.bind(null, id)}
                done="Dismissed"
              >
                Dismiss
              </ActionButton>
            )}
            {retry && (
              <ActionButton
                small
                aria-label={`Retry: ${what}`}
                action={retry.bind(null, id)}
                done="It will be tried again now"
              >
                Retry
              </ActionButton>
            )}
          </li>
        );
      })}
    </ul>
  );
}
