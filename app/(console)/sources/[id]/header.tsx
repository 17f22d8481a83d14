import type { ReactNode } from "react";
import { previewSourceAction, runSourceAction, updateSourceAction } from "@/app/(console)/sources/actions";
import { SourceBadges } from "@/components/sources/source-list";
import { ActionButton } from "@/components/ui/action-button";
import { PageHeader } from "@/components/ui/page";
import { Tabs } from "@/components/ui/tabs";
import { Refreshing } from "@/components/ui/use-refreshing";
import type { ShownSource } from "@/lib/sync/sources/read";

export function SourceHeader({ source }: { source: ShownSource }): ReactNode {
  const { id, name, pausedBy, schedule, isRunning } = source;
  return (
    <>
      {isRunning && <Refreshing />}
      <PageHeader
        title={name}
        trail={[{ href: "/sources", label: "Sources" }]}
        badges={<SourceBadges source={source} />}
        actions={
          <>
            {(pausedBy || schedule) && (
              <ActionButton
                action={updateSourceAction.bind(null, id, { paused: !pausedBy })}
                done={`${name} is ${pausedBy ? "resumed" : "paused"}`}
              >
                {pausedBy ? "Resume" : "Pause"}
              </ActionButton>
            )}
            <ActionButton action={previewSourceAction.bind(null, id)} goTo={`/sources/${id}/plan`}>
              Preview a run
            </ActionButton>
            {(pausedBy ?? "hand") === "hand" && (
              <ActionButton variant="primary" disabled={isRunning} action={runSourceAction.bind(null, id)}>
                Run now
              </ActionButton>
            )}
          </>
        }
      />
      <Tabs
        label={name}
        tabs={[
          { href: `/sources/${id}`, label: "Runs" },
          { href: `/sources/${id}/settings`, label: "Settings" },
        ]}
      />
    </>
  );
}
