import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { TargetHeader } from "@/app/(console)/targets/[id]/header";
import { deleteTargetAction, updateTargetAction } from "@/app/(console)/targets/actions";
import { ConnectionForm, GroupsForm, SafeguardsForm } from "@/components/targets/forms";
import { FinalButton } from "@/components/ui/final-button";
import { Setting } from "@/components/ui/page";
import { formsOf } from "@/lib/sync/forms";
import { TARGET_KINDS } from "@/lib/sync/targets/kinds";
import { showTarget } from "@/lib/sync/targets/read";

export const metadata = { title: "Target" };

export default async function TargetSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const target = await orNotFound(showTarget(access, id));
  const form = formsOf(TARGET_KINDS).find(({ kind }) => kind === target.kind);
  const editing = { target, update: updateTargetAction.bind(null, id) };
  return (
    <div className="max-w-3xl">
      <TargetHeader target={target} />
      <Setting
        title="Groups"
        about="A group that you drop is emptied there. The target is paused until you have seen the plan and resumed it."
      >
        <GroupsForm {...editing} />
      </Setting>
      <Setting title="Connection" about="At a new address it starts afresh, and leaves the old one as it is.">
        {form && <ConnectionForm {...editing} form={form} />}
      </Setting>
      {target.kind !== "webhook" && (
        <Setting
          title="Safeguards"
          about="The removal of members whom Muster never put there waits for your yes when it is as large as this. What is removed in Muster never waits."
        >
          <SafeguardsForm {...editing} />
        </Setting>
      )}
      <Setting title="Delete">
        <FinalButton
          action={deleteTargetAction.bind(null, id)}
          title={`Delete ${target.name}`}
          about="The groups and accounts there stay as they are, and nobody is removed from them again. Its settings and its log go, and cannot be brought back."
          confirm="Delete the target"
          done={`${target.name} is deleted`}
          goTo="/targets"
        >
          Delete the target…
        </FinalButton>
      </Setting>
    </div>
  );
}
