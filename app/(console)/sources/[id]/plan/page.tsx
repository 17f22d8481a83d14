import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { shownOf } from "@/app/_support/plan-page";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import {
  answerPlanAction,
  approvePlanAction,
  discardPlanAction,
  updateSourceAction,
} from "@/app/(console)/sources/actions";
import { UploadProvider } from "@/components/import/upload-context";
import { PendingImport } from "@/components/import/upload-views";
import { ScheduleForm } from "@/components/sources/forms";
import { Notice } from "@/components/ui/notice";
import { PageHeader, Section } from "@/components/ui/page";
import { summaryWords } from "@/lib/model/summary";
import { waitingPlan } from "@/lib/sync/sources/plan";
import { listRuns, showSource } from "@/lib/sync/sources/read";

export const metadata = { title: "Plan" };

export default async function SourcePlanPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id, search] = await Promise.all([signedIn(), idFrom(params), searchParams]);
  const upload = await orNotFound(waitingPlan(access, id));
  const [source, runs] = await Promise.all([showSource(access, id), listRuns(access, id, { limit: 2 })]);
  const isApplied = upload?.status === "applied";
  if (!upload || (isApplied && (source.schedule || runs.length > 1))) redirect(`/sources/${id}`);
  const trail = [
    { href: "/sources", label: "Sources" },
    { href: `/sources/${id}`, label: source.name },
  ];
  if (isApplied)
    return (
      <div className="grid max-w-lg grid-cols-1 gap-4">
        <PageHeader title="Keep it up to date" trail={trail} />
        <Notice tone="good">
          <p className="font-medium">The first run is applied.</p>
          {runs[0] && <p>{summaryWords(runs[0].summary)}.</p>}
        </Notice>
        <Section title="Schedule">
          <ScheduleForm source={source} update={updateSourceAction.bind(null, id)} isLastStep />
        </Section>
      </div>
    );

  const actions = {
    plan: answerPlanAction.bind(null, id),
    apply: approvePlanAction.bind(null, id),
    discard: discardPlanAction.bind(null, id),
  };
  return (
    <UploadProvider {...{ upload, actions }}>
      <PageHeader title={source.state === "new" ? "The first run" : "The plan of a run"} trail={trail}>
        What you answer about columns and words holds for later runs too. What you correct in a row holds only for this
        one.
      </PageHeader>
      <PendingImport upload={upload} shown={await shownOf(access, upload, search)} />
    </UploadProvider>
  );
}
