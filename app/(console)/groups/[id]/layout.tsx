import { QrCode } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { groupAt, inboxCounts, sizeAt, titleOr } from "@/app/_support/reads";
import { idFrom, type LayoutProps, signedIn } from "@/app/_support/session";
import { breadcrumbs } from "@/components/folders/trail";
import { DormancyNotice } from "@/components/groups/dormancy";
import { LapsedNotices } from "@/components/groups/uses";
import { WaitingNotice } from "@/components/inbox/waiting-notice";
import { EmailButton } from "@/components/members/addresses";
import { MirroredAt } from "@/components/targets/mirrors";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { Tabs } from "@/components/ui/tabs";
import type { Access } from "@/lib/access/access";
import { KIND_LABELS } from "@/lib/model/group";
import { addressesOf, MemberQuery } from "@/lib/read/members/list";
import { mirrorsOf } from "@/lib/read/targets";
import { countInbox, waitingWords } from "@/lib/workflows/inbox/counts";
import { Advice, JoinOrLeave } from "./own-membership";
import { UsernamesNotice } from "./usernames-notice";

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
            <>
              {may.admin && group.takesMembers && (
                <Link href={`${base}/settings#join-link`} className={buttonStyle()}>
                  <QrCode /> <span className="max-sm:sr-only">Join link</span>
                </Link>
              )}
              {!!people && <Email access={access} groupId={group.id} people={people} />}
            </>
          ) : (
            <JoinOrLeave access={access} group={group} />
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
      {may.update ? (
        <Waiting access={access} groupId={group.id} />
      ) : (
        group.kind !== "entity" && <Advice access={access} group={group} />
      )}
      {group.posixName && access.sysadmin && <UsernamesNotice access={access} groupId={group.id} />}
      <LapsedNotices group={group} />
      {may.read && <MirroredAt mirrors={await mirrorsOf(access, group.id)} isLinked={access.sysadmin} />}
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

async function Waiting({ access, groupId }: { access: Access; groupId: number }): Promise<ReactNode> {
  const { requests, reviews } = await inboxCounts();
  const words = requests + reviews > 0 && waitingWords(await countInbox(access, groupId));
  return words && <WaitingNotice>Waiting for you: {words}</WaitingNotice>;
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
