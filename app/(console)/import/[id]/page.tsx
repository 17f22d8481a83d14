import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { applyAction, discardAction, planAction } from "@/app/(console)/import/actions";
import { JobBadge } from "@/components/import/past-imports";
import { JobProvider } from "@/components/import/upload-context";
import { AppliedImport, PendingImport } from "@/components/import/upload-views";
import { PageHeader } from "@/components/ui/page";
import { ListQuery } from "@/lib/base/page";
import { readPlanPage } from "@/lib/files/import/uploads/pages";
import { readJob } from "@/lib/files/import/uploads/store";
import { type Job, PLAN_LISTS, type PlanList } from "@/lib/files/import/uploads/upload";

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
