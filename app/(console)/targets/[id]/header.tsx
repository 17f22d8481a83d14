import type { ReactNode } from "react";
import { runTargetAction, updateTargetAction } from "@/app/(console)/targets/actions";
import { TargetBadges } from "@/components/targets/target-list";
import { ActionButton } from "@/components/ui/action-button";
import { Link } from "@/components/ui/link";
import { type Breadcrumb, PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { Tabs } from "@/components/ui/tabs";
import { Refreshing } from "@/components/ui/use-refreshing";
import type { ShownTarget } from "@/lib/sync/targets/read";

const TARGETS = { href: "/targets", label: "Targets" };

export const trailTo = ({ id, name }: ShownTarget): Breadcrumb[] => [TARGETS, { href: `/targets/${id}`, label: name }];

export function TargetHeader({ target }: { target: ShownTarget }): ReactNode {
  const { id, name, kind, pausedBy, isBusy } = target;
  return (
    <>
      {isBusy && <Refreshing />}
      <PageHeader
        title={name}
        trail={[TARGETS]}
        badges={<TargetBadges target={target} />}
        actions={
          pausedBy ? (
            <Link href={`/targets/${id}/plan`} className={buttonStyle({ variant: "primary" })}>
              See the plan
            </Link>
          ) : (
            <>
              <ActionButton action={updateTargetAction.bind(null, id, { paused: true })} done={`${name} is paused`}>
                Pause
              </ActionButton>
              <Link href={`/targets/${id}/plan`} className={buttonStyle()}>
                Preview a run
              </Link>
              <ActionButton variant="primary" action={runTargetAction.bind(null, id)}>
                Run now
              </ActionButton>
            </>
          )
        }
      />
      <Tabs
        label={name}
        tabs={[
          { href: `/targets/${id}`, label: "Groups" },
          kind === "webhook" && { href: `/targets/${id}/deliveries`, label: "Deliveries" },
          { href: `/targets/${id}/settings`, label: "Settings" },
        ]}
      />
    </>
  );
}
