import type { ReactNode } from "react";
import { UndoButton } from "@/components/changes/change-form";
import { Badge, type Tone } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { showMoment } from "@/lib/base/dates";
import type { Job, JobStatus } from "@/lib/files/import/uploads/upload";
import { summaryWords } from "@/lib/model/summary";

const STATUS: Record<JobStatus, [string, Tone]> = {
  planning: ["Planning", "accent"],
  planned: ["Not applied", "plain"],
  applying: ["Applying", "accent"],
  applied: ["Applied", "good"],
  interrupted: ["Cut off", "warn"],
  failed: ["Failed", "bad"],
};

export function JobBadge({ job }: { job: Job }): ReactNode {
  const [words, tone] = job.undoneBy ? (["Undone", "plain"] as const) : STATUS[job.status];
  return <Badge tone={tone}>{words}</Badge>;
}

export function PastImports({ jobs, timeZone }: { jobs: Job[]; timeZone: string }): ReactNode {
  return (
    <ul className="divide-y border-y">
      {jobs.map((job) => (
        <li key={job.id} className="flex items-center gap-3 py-2">
          <div className="min-w-0 flex-1">
            <p className="flex items-center gap-2">
              <Link href={`/import/${job.id}`} className="name-link truncate leading-6">
                {job.fileName}
              </Link>
              <JobBadge job={job} />
            </p>
            <p className="text-xs text-muted">
              <time dateTime={job.createdAt}>{showMoment(job.createdAt, timeZone)}</time>
              {job.status === "applied" && job.result && ` · ${summaryWords(job.result.summary)}`}
            </p>
          </div>
          {job.changeId && !job.undoneBy && (
            <UndoButton changeId={job.changeId} variant="quiet" small aria-label={`Undo the import of ${job.fileName}`}>
              Undo
            </UndoButton>
          )}
        </li>
      ))}
    </ul>
  );
}
