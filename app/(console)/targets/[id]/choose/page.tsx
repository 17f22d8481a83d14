import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { trailTo } from "@/app/(console)/targets/[id]/header";
import { updateTargetAction } from "@/app/(console)/targets/actions";
import { GroupsForm } from "@/components/targets/forms";
import { PageHeader } from "@/components/ui/page";
import { showTarget } from "@/lib/sync/targets/read";

export const metadata = { title: "Choose groups" };

export default async function ChooseGroupsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const target = await orNotFound(showTarget(access, id));
  return (
    <div className="max-w-lg">
      <PageHeader title="Choose its groups" trail={trailTo(target)}>
        It is given everyone who is in them, directly or through nesting and rules.
      </PageHeader>
      <GroupsForm target={target} update={updateTargetAction.bind(null, id)} />
    </div>
  );
}
