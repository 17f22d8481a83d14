import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { applyAction, discardAction, planAction } from "@/app/(console)/import/actions";
import { JobProvider } from "@/components/import/job-context";
import { AppliedImport, PendingImport } from "@/components/import/job-views";
import { JobBadge } from "@/components/import/past-imports";
import { PageHeader } from "@/components/ui/page";
import { type Job, PLAN_LISTS, type PlanList } from "@/lib/import/jobs/job";
import { readPlanPage } from "@/lib/import/jobs/pages";
import { readJob } from "@/lib/import/jobs/store";
import { ListQuery } from "@/lib/lists/page";

export const metadata = { title: "Import" };

export default async function ImportJobPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, { id }, search] = await Promise.all([signedIn(), params, searchParams]);
  const job = await orNotFound(readJob(access, id));
  const shown = await readPlanPage(access, job, listToShow(job, search.list), ListQuery.parse(search).page);
  return (
    <JobProvider job={job} actions={{ plan: planAction, apply: applyAction, discard: discardAction }}>
      <PageHeader title={job.fileName} trail={[{ href: "/import", label: "Import" }]} badges={<JobBadge job={job} />} />
      {job.status === "applied" && job.result ? (
        <AppliedImport job={job} result={job.result} shown={shown} />
      ) : (
        <PendingImport job={job} shown={shown} />
      )}
    </JobProvider>
  );
}

/** The one asked for; otherwise the problems, if any needs attention; otherwise the first that has anything. */
function listToShow({ status, result }: Job, asked: unknown): PlanList {
  if (!result || status === "applied") return "problems";
  const filled = PLAN_LISTS.filter((list) => result.sizes[list] > 0);
  return filled.find((list) => list === asked) ?? (result.needsAttention ? "problems" : (filled[0] ?? "problems"));
}
