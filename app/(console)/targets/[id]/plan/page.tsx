import { redirect } from "next/navigation";
import { type ReactNode, Suspense } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { trailTo } from "@/app/(console)/targets/[id]/header";
import { adoptGroupsAction, runTargetAction, updateTargetAction } from "@/app/(console)/targets/actions";
import { Messages } from "@/components/changes/messages";
import { SummaryBadges } from "@/components/changes/summary-badges";
import { ActionButton } from "@/components/ui/action-button";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page";
import { ProgressBar } from "@/components/ui/progress";
import { buttonStyle } from "@/components/ui/styles";
import type { Access } from "@/lib/access/access";
import { counted, quoted, showNumber } from "@/lib/base/words";
import { summaryParts } from "@/lib/model/summary";
import type { PlannedGroup } from "@/lib/sync/targets/preview";
import { previewTarget, type ShownTarget, showTarget } from "@/lib/sync/targets/read";

export const metadata = { title: "Plan" };

const SHOWN = 200;

export default async function TargetPlanPage({ params }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const target = await orNotFound(showTarget(access, id));
  if (target.isNew && target.folderId === null && target.groupIds.length === 0) redirect(`/targets/${id}/choose`);
  return (
    <div className="max-w-3xl">
      <PageHeader title="The plan" trail={trailTo(target)}>
        This is what will be done there. Making the plan changes nothing.
      </PageHeader>
      <Suspense fallback={<ProgressBar label={`Comparing with ${target.name}…`} />}>
        <Plan {...{ access, target }} />
      </Suspense>
    </div>
  );
}

function wordsOf({ action, name, added, removed, strangers, isHeld }: PlannedGroup): (string | false | null)[] {
  const called = quoted(name);
  return [
    action &&
      {
        create: `To be made as ${called}`,
        adopt: `Will take over ${called}`,
        rename: `To be renamed to ${called}`,
        namesake: `Left out, since there is already a ${called} that this target did not make`,
        empty: "No longer mirrored, and to be emptied",
      }[action],
    added > 0 && `${showNumber(added)} to add`,
    removed > 0 &&
      `${showNumber(removed)} to remove${strangers > 0 && !isHeld ? `, ${showNumber(strangers)} of whom Muster never put there` : ""}`,
    isHeld && `${counted(strangers, "member")} whom Muster never put there will wait for your yes`,
  ];
}

async function Plan({
  access,
  target: { id, name, pausedBy, isNew },
}: {
  access: Access;
  target: ShownTarget;
}): Promise<ReactNode> {
  const { summary, groups, problems } = await previewTarget(access, id);
  const namesakes = groups.filter(({ action }) => action === "namesake");
  const others = problems.filter(({ code }) => code !== "target.namesake" && code !== "held.strangers");
  const urgency = ({ action, isHeld }: PlannedGroup): number => Number(action === "namesake" || isHeld);
  const hasEffects = summaryParts(summary).length > 0;
  return (
    <div className="grid grid-cols-1 gap-4">
      <Messages tone="bad" problems={others.filter(({ severity }) => severity === "error")} />
      <Messages tone="warn" problems={others.filter(({ severity }) => severity === "warning")} />
      {hasEffects && <SummaryBadges summary={summary} />}
      {!hasEffects && groups.length + others.length === 0 && (
        <Notice tone="good">It is in step. There is nothing to do.</Notice>
      )}
      <ItemList>
        {groups
          .toSorted((a, b) => urgency(b) - urgency(a))
          .slice(0, SHOWN)
          .map((group) => (
            <Item key={group.groupId} title={group.path} facts={wordsOf(group)}>
              {group.action === "namesake" && (
                <ActionButton
                  small
                  action={adoptGroupsAction.bind(null, id, [group.groupId])}
                  aria-label={`Adopt ${group.name}`}
                >
                  Adopt
                </ActionButton>
              )}
            </Item>
          ))}
      </ItemList>
      {groups.length > SHOWN && <p className="text-muted">…and {counted(groups.length - SHOWN, "more group")}</p>}
      <div className="sticky bottom-0 flex flex-wrap gap-2 bg-page py-3">
        {pausedBy ? (
          <ActionButton
            variant="primary"
            action={updateTargetAction.bind(null, id, { paused: false })}
            done={`${name} is on`}
            goTo={`/targets/${id}`}
          >
            {isNew ? "Turn it on" : "Resume"}
          </ActionButton>
        ) : (
          <ActionButton variant="primary" action={runTargetAction.bind(null, id)} goTo={`/targets/${id}`}>
            Run now
          </ActionButton>
        )}
        {namesakes.length > 1 && (
          <ActionButton
            action={adoptGroupsAction.bind(
              null,
              id,
              namesakes.map(({ groupId }) => groupId),
            )}
          >
            Adopt all {showNumber(namesakes.length)}
          </ActionButton>
        )}
        <Link href={`/targets/${id}/choose`} className={buttonStyle()}>
          Choose other groups
        </Link>
      </div>
    </div>
  );
}
