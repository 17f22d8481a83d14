import type { Metadata } from "next";
import type { ReactNode } from "react";
import { groupAt, sizeAt, titleOr } from "@/app/_support/reads";
import { idFrom, type LayoutProps, signedIn } from "@/app/_support/session";
import { ChangeButton } from "@/components/changes/change-form";
import { breadcrumbs } from "@/components/folders/trail";
import { DormancyNotice } from "@/components/groups/dormancy";
import { LapsedNotices } from "@/components/groups/uses";
import { WhomToAsk } from "@/components/groups/whom-to-ask";
import { EmailButton } from "@/components/members/addresses";
import { Badge } from "@/components/ui/badge";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page";
import { Tabs } from "@/components/ui/tabs";
import type { Access } from "@/lib/access/access";
import { KIND_LABELS } from "@/lib/model/group";
import { contactsOf } from "@/lib/read/groups/contacts";
import type { GroupView } from "@/lib/read/groups/read";
import { addressesOf, MemberQuery } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";

export async function generateMetadata({ params }: LayoutProps): Promise<Metadata> {
  return titleOr(idFrom(params).then(groupAt), (group) => group.displayName);
}

export default async function GroupLayout({ params, children }: LayoutProps): Promise<ReactNode> {
  const [access, group, people] = await Promise.all([
    signedIn(),
    idFrom(params).then(groupAt),
    idFrom(params).then(sizeAt),
  ]);
  const { may } = group;
  const base = `/groups/${group.id}`;
  return (
    <>
      <PageHeader
        title={group.displayName}
        trail={breadcrumbs(group.trail)}
        badges={group.kind !== "group" && <Badge tone="accent">{KIND_LABELS[group.kind]}</Badge>}
        actions={
          may.update ? (
            !!people && <Email access={access} groupId={group.id} people={people} />
          ) : (
            <JoinOrLeave group={group} personId={access.actor.personId ?? 0} />
          )
        }
      >
        {group.description}
      </PageHeader>
      <DormancyNotice group={group} timeZone={access.settings.timeZone} />
      {group.needsPi && (
        <Notice tone="warn" className="mb-3">
          This lab has no PI who is active and staying.{" "}
          {may.lead ? "Give a member the role of PI, with no end date." : "An administrator can appoint one."}
        </Notice>
      )}
      {group.needsManager && (
        <Notice tone="warn" className="mb-3">
          This group has lost its last manager.{" "}
          {may.admin ? "Give a member the role of manager." : "An administrator can appoint one."}
        </Notice>
      )}
      {!may.update && group.kind !== "entity" && <Advice access={access} group={group} />}
      <LapsedNotices group={group} />
      <Tabs
        label="Group"
        tabs={[
          { href: base, label: "Members", count: group.kind === "entity" ? undefined : people },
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

/** A link cannot hold many more. */
const MOST_MAILED = 100;

async function Email({
  access,
  groupId,
  people,
}: {
  access: Access;
  groupId: number;
  people: number;
}): Promise<ReactNode> {
  const query = MemberQuery.parse({ view: "everyone" });
  const addresses = people <= MOST_MAILED ? await addressesOf(access, groupId, query) : undefined;
  return addresses?.length !== 0 && <EmailButton {...{ groupId, query, addresses }} />;
}

/** Whom to ask, for someone who cannot do it themselves. */
async function Advice({ access, group }: { access: Access; group: GroupView }): Promise<ReactNode> {
  const { id, may, ownRole, takesMembers, displayName } = group;
  if (takesMembers && (ownRole ? may.optout : may.optin)) return null;
  const [contacts, own] = await Promise.all([
    contactsOf(access, [id]),
    why(access, { id }, { id: access.actor.personId ?? 0 }, undefined, false),
  ]);
  const through = ownRole ? undefined : own.paths[0]?.[0]?.group;
  return (
    <p className="-mt-2 mb-3 text-[13px] text-muted wrap-anywhere print:hidden">
      {through && `You are in it through ${through.type === "hidden" ? "another group" : through.name}. `}
      To {own.member ? "leave" : "join"}, ask{" "}
      <WhomToAsk contacts={contacts.get(id)} subject={`${own.member ? "Leaving" : "Joining"} ${displayName}`} />.
    </p>
  );
}

function JoinOrLeave({ group, personId }: { group: GroupView; personId: number }): ReactNode {
  const { may, ownRole, displayName } = group;
  const pair = { group: { id: group.id }, member: { id: personId } };
  if (!group.takesMembers) return null;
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
