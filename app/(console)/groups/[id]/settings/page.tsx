import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { makeJoinLinkAction, revokeJoinLinkAction } from "@/app/(console)/inbox/actions";
import { startReviewsAction } from "@/app/(console)/reviews/actions";
import { GroupSettings } from "@/components/groups/group-settings";
import { JoiningForm, JoinLinkPanel } from "@/components/groups/joining";
import { everyWords } from "@/components/members/months";
import { PosixGroupForm } from "@/components/posix/posix-group";
import { ReviewLinks } from "@/components/reviews/review-links";
import { StartReview } from "@/components/reviews/start-review";
import { Facts } from "@/components/ui/facts";
import { Setting } from "@/components/ui/page";
import type { Access } from "@/lib/access/access";
import { administersAFolder } from "@/lib/access/policy";
import { dayOf, showDay } from "@/lib/base/dates";
import { posixOffer } from "@/lib/read/groups/posix";
import type { GroupView } from "@/lib/read/groups/read";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { everyoneMayAsk, readJoinLink } from "@/lib/workflows/requests/join-link";
import { reviewPlanOf } from "@/lib/workflows/reviews/list";

export default async function GroupSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, group] = await Promise.all([signedIn(), idFrom(params).then(groupAt)]);
  if (!group.may.attrRead) notFound();
  const pis =
    group.kind === "lab" && group.may.lead
      ? (await listMembers(access, group.id, MemberQuery.parse({ role: "pi" }))).rows
      : [];
  return (
    <GroupSettings
      group={group}
      isBrief={group.may.admin && !administersAFolder(access)}
      pis={pis.map(({ memberId, member }) => ({ id: memberId, name: member.name }))}
    >
      {group.may.admin && group.takesMembers && <JoiningAndReviews access={access} group={group} />}
      {(group.posixName || (access.sysadmin && group.kind !== "entity")) && <OnHosts access={access} group={group} />}
    </GroupSettings>
  );
}

async function OnHosts({ access, group }: { access: Access; group: GroupView }): Promise<ReactNode> {
  return (
    <Setting
      title="POSIX group"
      about="Clusters and other hosts know a POSIX group by a name and a number, and its people by their usernames."
    >
      {access.sysadmin ? (
        <PosixGroupForm group={group} offer={await posixOffer(access, group.id)} />
      ) : (
        <Facts of={{ "POSIX name": group.posixName, "Group number": group.gidNumber }} />
      )}
    </Setting>
  );
}

async function JoiningAndReviews({ access, group }: { access: Access; group: GroupView }): Promise<ReactNode> {
  const { id, membershipMonths, reviewMonths } = group;
  const [everyoneAsks, link, { latest, months, nextAt }] = await Promise.all([
    everyoneMayAsk(access, id),
    readJoinLink(access, id),
    reviewPlanOf(access, id),
  ]);
  const { timeZone } = access.settings;
  return (
    <>
      <Setting title="Joining">
        <JoiningForm key={`${everyoneAsks} ${membershipMonths}`} {...{ group, everyoneAsks }} />
      </Setting>
      <Setting
        id="join-link"
        title="Join link"
        about="Whoever opens it sees the group’s name, and can ask to join. It admits nobody: you decide, in your inbox."
      >
        <JoinLinkPanel {...{ group, link }} make={makeJoinLinkAction} revoke={revokeJoinLinkAction} />
      </Setting>
      <Setting title="Reviews" about="A review asks whether each member should stay. Silence removes nobody.">
        <div className="grid grid-cols-1 gap-3">
          {latest && <ReviewLinks reviews={[latest]} timeZone={timeZone} />}
          {months && nextAt && latest?.status !== "open" && (
            <p className="text-[13px] text-muted">
              {everyWords(months)}
              {months !== reviewMonths && ", as its folder asks"}. The next starts{" "}
              {nextAt > new Date().toISOString()
                ? `on ${showDay(dayOf(nextAt, "start", timeZone))}`
                : "within the hour"}
              .
            </p>
          )}
          <StartReview
            of={{ groupId: id }}
            name={group.displayName}
            months={reviewMonths}
            isOpen={latest?.status === "open"}
            start={startReviewsAction}
          />
        </div>
      </Setting>
    </>
  );
}
