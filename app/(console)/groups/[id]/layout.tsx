import type { Metadata } from "next";
import type { ReactNode } from "react";
import { groupAt, titleOr } from "@/app/_support/reads";
import { idFrom, type LayoutProps, signedIn } from "@/app/_support/session";
import { ChangeButton } from "@/components/changes/change-form";
import { breadcrumbs } from "@/components/folders/trail";
import { LapsedNotices } from "@/components/groups/uses";
import { Badge } from "@/components/ui/badge";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page";
import { Tabs } from "@/components/ui/tabs";
import { KIND_LABELS } from "@/lib/model/group";
import type { GroupView } from "@/lib/read/groups/read";

export async function generateMetadata({ params }: LayoutProps): Promise<Metadata> {
  return titleOr(idFrom(params).then(groupAt), (group) => group.displayName);
}

export default async function GroupLayout({ params, children }: LayoutProps): Promise<ReactNode> {
  const [{ actor }, group] = await Promise.all([signedIn(), idFrom(params).then(groupAt)]);
  const { may } = group;
  const base = `/groups/${group.id}`;
  return (
    <>
      <PageHeader
        title={group.displayName}
        trail={breadcrumbs(group.trail)}
        badges={group.kind !== "group" && <Badge tone="accent">{KIND_LABELS[group.kind]}</Badge>}
        actions={<JoinOrLeave group={group} personId={actor.personId ?? 0} />}
      >
        {group.description}
      </PageHeader>
      {group.needsPi && (
        <Notice tone="warn" className="mb-3">
          This lab has no PI who is active and staying.{" "}
          {may.lead ? "Give a member the role of PI, with no end date." : "An administrator can appoint one."}
        </Notice>
      )}
      <LapsedNotices group={group} />
      <Tabs
        label="Group"
        tabs={[
          { href: base, label: "Members" },
          may.read && { href: `${base}/structure`, label: "Structure" },
          may.admin && { href: `${base}/access`, label: "Access" },
          may.read && { href: `${base}/history`, label: "History" },
          may.attrRead && { href: `${base}/settings`, label: "Settings" },
        ]}
      />
      {children}
    </>
  );
}

/** Not for those who edit the members anyway, who have the list for that. */
function JoinOrLeave({ group, personId }: { group: GroupView; personId: number }): ReactNode {
  const { may, ownRole, displayName } = group;
  const pair = { group: { id: group.id }, member: { id: personId } };
  if (may.update || !group.takesMembers) return null;
  if (ownRole)
    return (
      may.optout && (
        <ChangeButton intents={[{ type: "member.remove", ...pair }]} done={`You have left ${displayName}`}>
          Leave
        </ChangeButton>
      )
    );
  return (
    may.optin && (
      <ChangeButton
        variant="primary"
        intents={[{ type: "member.add", ...pair }]}
        done={`You have joined ${displayName}`}
      >
        Join
      </ChangeButton>
    )
  );
}
