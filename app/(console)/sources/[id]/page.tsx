import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { Notes, RunList, RunsChart } from "@/components/sources/runs";
import { Facts } from "@/components/ui/facts";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { showMoment } from "@/lib/base/dates";
import { counted, countedPeople } from "@/lib/base/words";
import { scheduleWords } from "@/lib/model/schedule";
import { waitingPlan } from "@/lib/sync/sources/plan";
import { countKept, listRuns, showSource } from "@/lib/sync/sources/read";
import { SourceHeader } from "./header";

export const metadata = { title: "Source" };

const [CHARTED, LISTED] = [30, 10];

const PAUSES = {
  undo: "A run was undone, so the source is paused: its next would only do the same again. Put the cause right, and then resume it.",
  restore: "The site was restored from a backup, so the source is paused. Resume it if this site is the one in use.",
};

export default async function SourcePage({ params }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const source = await orNotFound(showSource(access, id));
  const [runs, kept, plan] = await Promise.all([
    listRuns(access, id, { limit: CHARTED }),
    countKept(access, id),
    waitingPlan(access, id),
  ]);
  const { timeZone } = access.settings;
  const { lastRun, pausedBy, dueAt, settings } = source;
  const isTroubled = !!lastRun && lastRun.status !== "ok";
  const lastError = runs.find(({ status }) => status === "failed");
  const toPlan = plan && plan.status !== "applied" && (
    <Link href={`/sources/${id}/plan`} className={`${buttonStyle()} mt-1 justify-self-start`}>
      See the plan
    </Link>
  );
  return (
    <div className="max-w-3xl">
      <SourceHeader source={source} />
      <div className="grid grid-cols-1 gap-6">
        {pausedBy && pausedBy !== "hand" && <Notice tone="warn">{PAUSES[pausedBy]}</Notice>}
        {isTroubled ? (
          <Notice tone={lastRun.status === "held" ? "warn" : "bad"}>
            <p className="font-medium">
              The last run {lastRun.status === "held" ? "is held, and waits for you" : "failed"}. Nothing was changed.
            </p>
            <Notes notes={lastRun.notes} />
            {toPlan}
          </Notice>
        ) : (
          toPlan && (
            <Notice>
              <p>A plan has been made, and is not applied.</p>
              {toPlan}
            </Notice>
          )
        )}
        <Facts
          of={{
            Reads: `${source.kindLabel}: ${settings.url ?? settings.path}`,
            Into: source.folder || "The top level",
            Keeps: `${counted(kept.memberships, "membership")} in ${counted(kept.groups, "group")}, and lists ${countedPeople(kept.people)}`,
            ...(kept.missing > 0 && {
              Missing: `${countedPeople(kept.missing)}, to be deactivated after ${counted(source.deactivateAfterDays ?? 0, "day")}`,
            }),
            Schedule: scheduleWords(source.schedule),
            "Next run": source.isRunning
              ? "Now"
              : dueAt
                ? showMoment(dueAt, timeZone)
                : pausedBy
                  ? "None while it is paused"
                  : "None",
            ...(lastError &&
              lastError !== runs[0] && {
                "Last error": `${showMoment(lastError.at, timeZone)}: ${lastError.notes[0]}`,
              }),
          }}
        />
        {runs.length > 0 && (
          <Section title="Recent runs">
            <div className="grid grid-cols-1 gap-3">
              <RunsChart {...{ runs, timeZone }} room={CHARTED} />
              <RunList runs={runs.slice(0, LISTED)} timeZone={timeZone} />
            </div>
          </Section>
        )}
      </div>
    </div>
  );
}
