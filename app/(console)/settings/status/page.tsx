import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_support/session";
import { signedIn } from "@/app/_support/session";
import { dismissJobAction, retryJobsAction } from "@/app/(console)/settings/actions";
import { TroubledJobs } from "@/components/settings/troubled-jobs";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Captioned } from "@/components/ui/copy";
import { Facts } from "@/components/ui/facts";
import { Setting } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { showMoment } from "@/lib/base/dates";
import { publicUrl, setting } from "@/lib/base/environment";
import { ListQuery } from "@/lib/base/page";
import { showNumber } from "@/lib/base/words";
import { mailServer } from "@/lib/jobs/mail";
import { listQueued, listTroubled } from "@/lib/jobs/status";
import { readDatabaseFacts } from "@/lib/read/database";
import { JOB_KINDS, jobLabel } from "@/lib/sync/job-kinds";

export default async function StatusPage({ searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  if (!access.sysadmin) notFound();
  const { timeZone } = access.settings;
  const [database, queued, troubled] = await Promise.all([
    readDatabaseFacts(access),
    listQueued(access),
    listTroubled(access, "all", ListQuery.parse(await searchParams).page),
  ]);
  const isMail = ({ kind }: { kind: string }): boolean => kind.startsWith("mail.");
  const waiting = queued.filter(
    (row) => isMail(row) || (JOB_KINDS.find(({ name }) => name === row.kind)?.canRun?.() ?? true),
  );
  const server = mailServer();
  return (
    <>
      <Setting title="Database">
        <Facts
          of={{
            State: database.readOnly ? (
              <Badge tone="bad">Read-only: nothing can be changed</Badge>
            ) : (
              <Badge tone="good">Answering</Badge>
            ),
            Server: `PostgreSQL ${database.version}, ${setting("DATABASE_URL") ? `in the schema ${database.schema}` : "embedded"}`,
            Size: database.size,
            Connections: showNumber(database.connections),
          }}
        />
      </Setting>
      <Setting title="Mail">
        <Facts
          of={
            server
              ? {
                  State: troubled.rows.some(isMail) ? (
                    <Badge tone="warn">Some mail has failed</Badge>
                  ) : (
                    <Badge tone="good">No failures</Badge>
                  ),
                  Server: server,
                }
              : { State: "Off. Set SMTP_URL to send invitations, resets and notices." }
          }
        />
      </Setting>
      <Setting title="Queued" about="What Muster does by itself, on whichever instance is free.">
        <ul className="divide-y border-y">
          {waiting.map(({ kind, jobs, running, nextAt }) => (
            <li key={kind} className="flex items-baseline justify-between gap-x-4 py-2 max-sm:flex-col">
              <span>
                {jobLabel(kind)}
                {isMail({ kind }) && <span className="figures text-muted"> × {showNumber(jobs)}</span>}
              </span>
              <span className="figures shrink-0 text-[13px] text-muted">
                {running > 0
                  ? "Running"
                  : Date.parse(nextAt) <= Date.now()
                    ? "Due now"
                    : `Next at ${showMoment(nextAt, timeZone)}`}
              </span>
            </li>
          ))}
        </ul>
      </Setting>
      <Setting
        title="Failures"
        about="A passing failure is tried again for about a day. One that has failed for good stays here for 30 days."
      >
        {troubled.total === 0 ? (
          <p className="text-muted">Nothing has failed.</p>
        ) : (
          <TroubledJobs
            jobs={troubled.rows}
            {...{ timeZone }}
            labelOf={jobLabel}
            retry={retryJobsAction}
            dismiss={dismissJobAction}
          />
        )}
        <Pager page={troubled.page} total={troubled.total} />
        {troubled.total > 1 && (
          <ActionButton className="mt-3" action={retryJobsAction.bind(null, "all")} done="They will be tried again now">
            Retry all {showNumber(troubled.total)}
          </ActionButton>
        )}
      </Setting>
      <Setting
        title="Monitoring"
        about="For Prometheus and the like. The metrics need a system administrator’s token, which may be read-only."
      >
        <div className="grid grid-cols-1 gap-3">
          <Captioned caption="Health check" text={`${publicUrl()}/api/health`} />
          <Captioned caption="Metrics" text={`${publicUrl()}/api/metrics`} />
        </div>
      </Setting>
    </>
  );
}
