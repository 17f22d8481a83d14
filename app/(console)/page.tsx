import { Plus, Users } from "lucide-react";
import { type ReactNode, Suspense } from "react";
import { folderAt, inboxCounts } from "@/app/_support/reads";
import { signedIn } from "@/app/_support/session";
import { withdrawAction } from "@/app/(console)/inbox/actions";
import { ChangeList } from "@/components/history/change-list";
import { AttentionList } from "@/components/home/attention-list";
import { EmptySite } from "@/components/home/empty-site";
import { EndingSoon } from "@/components/home/ending-soon";
import type { RowLink } from "@/components/home/row-links";
import { RowLinks } from "@/components/home/row-links";
import { SampleNotice } from "@/components/home/sample-notice";
import { WeeksChart } from "@/components/home/weeks-chart";
import { OwnRequests } from "@/components/inbox/own-requests";
import { WaitingNotice } from "@/components/inbox/waiting-notice";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader, Section } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import type { Access } from "@/lib/access/access";
import { administersAFolder, editsMembers, holdsSomewhere } from "@/lib/access/policy";
import { showSpan } from "@/lib/base/dates";
import { showNumber } from "@/lib/base/words";
import { joinsAndLeaves, siteIsEmpty } from "@/lib/history/home";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { ROOT_ID } from "@/lib/model/folder";
import { ROLE_LABELS } from "@/lib/model/membership";
import { needsAttention } from "@/lib/read/attention";
import { EndingQuery, listEnding } from "@/lib/read/members/ending";
import type { MemberRow } from "@/lib/read/members/rows";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { waitingWords } from "@/lib/workflows/inbox/counts";
import { listOwnRequests } from "@/lib/workflows/requests/list";
import { holdsSampleData } from "@/lib/workflows/sample/remove";
import { loadSampleAction, removeSampleAction } from "./actions";

export const metadata = { title: "Home" };

const SHOWN = 8;

export default async function HomePage(): Promise<ReactNode> {
  const access = await signedIn();
  if (await siteIsEmpty(access))
    return (
      <>
        <PageHeader title="Welcome to Muster" />
        <EmptySite loadSample={loadSampleAction} />
      </>
    );

  const isAdmin = administersAFolder(access);
  const personId = access.actor.personId ?? 0;
  const [top, endings, mine, hasSample, inbox] = await Promise.all([
    folderAt(ROOT_ID),
    listEnding(access, EndingQuery.parse({})),
    listGroupsOf(access, personId, PersonGroupsQuery.parse({})),
    holdsSampleData(access),
    inboxCounts(),
  ]);
  const linkTo = (row: MemberRow): RowLink => {
    const { groupId, group, role, via } = row;
    const how = [
      !role && via.length > 0 && `Via ${via.map(({ name }) => name).join(", ")}`,
      showSpan(row, access.settings.timeZone),
    ];
    return {
      href: `/groups/${groupId}`,
      title: group.name,
      detail: how.filter(Boolean).join(" · ") || group.hint,
      note: role && ROLE_LABELS[role],
    };
  };
  const labs = mine.rows.filter(({ kind }) => kind === "lab").map(linkTo);
  const others = mine.rows.filter(({ kind }) => kind !== "lab").map(linkTo);
  const soonest = endings.rows.slice(0, isAdmin ? 5 : SHOWN);
  const own = inbox.own > 0 ? await listOwnRequests(access) : [];
  const asked = own.flatMap(({ status, groupId }) => (status === "pending" ? groupId : []));
  const waiting = waitingWords(inbox);
  const mayJoin = !editsMembers(access) && (holdsSomewhere(access, "request") || holdsSomewhere(access, "optin"));
  const offersLab = access.siteRole === "pi" && top.may.createKinds.includes("lab");
  return (
    <>
      <PageHeader
        title="Home"
        actions={
          offersLab && (
            <Link href="/groups?new=lab" className={buttonStyle()}>
              <Plus /> New lab
            </Link>
          )
        }
      />
      {waiting && <WaitingNotice>Waiting for you: {waiting}</WaitingNotice>}
      {hasSample && <SampleNotice remove={removeSampleAction} />}
      <div className="grid grid-cols-1 items-start gap-x-10 gap-y-8 lg:grid-cols-2">
        <div className="grid grid-cols-1 gap-8">
          {isAdmin && (
            <Section title="Needs attention">
              {/* The counts may take a pass over the whole site, which the rest of the page does not wait for. */}
              <Suspense fallback={<p className="h-56 border-t pt-3 text-muted">Counting…</p>}>
                <NeedsAttention access={access} />
              </Suspense>
            </Section>
          )}

          {own.length > 0 && (
            <Section title="Your requests" action={own.length > 3 && <More href="/inbox">See all</More>}>
              <OwnRequests requests={own.slice(0, 3)} timeZone={access.settings.timeZone} withdraw={withdrawAction} />
            </Section>
          )}
          {/* An administrator who is in no group needs no word about that. */}
          {mine.total === 0 && !isAdmin && <NoGroups />}
          {labs.length > 0 && (
            <Section title="My labs">
              <RowLinks links={labs} />
            </Section>
          )}
          {endings.total > 0 && (
            <Section
              title="Ending soon"
              action={endings.total > 1 && <More href="/ending">See all {showNumber(endings.total)}</More>}
            >
              <EndingSoon endings={soonest} asked={asked} />
            </Section>
          )}
        </div>
        <div className="grid grid-cols-1 gap-8">
          {others.length > 0 && (
            <Section
              title="My groups"
              action={mine.total > labs.length + SHOWN && <More href={`/people/${personId}`}>See all</More>}
            >
              <RowLinks links={others.slice(0, SHOWN)} />
            </Section>
          )}
          {mayJoin && mine.total > 0 && <More href="/groups?show=open">Find a group to join</More>}
          {isAdmin && <Activity access={access} />}
        </div>
      </div>
    </>
  );
}

function More({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link href={href} className="link text-[13px]">
      {children}
    </Link>
  );
}

function NoGroups(): ReactNode {
  return (
    <Empty
      icon={Users}
      title="You are not in any group yet"
      actions={
        <Link href="/groups" className={buttonStyle()}>
          Browse groups
        </Link>
      }
    >
      Groups that you join, or are added to, will be listed here.
    </Empty>
  );
}

async function NeedsAttention({ access }: { access: Access }): Promise<ReactNode> {
  return <AttentionList attention={await needsAttention(access)} />;
}

async function Activity({ access }: { access: Access }): Promise<ReactNode> {
  const [weeks, changes] = await Promise.all([joinsAndLeaves(access), listChanges(access, HistoryQuery.parse({}), 6)]);
  return (
    <>
      <Section title="Joins and leaves">
        <WeeksChart weeks={weeks} />
      </Section>
      <Section title="Recent changes" action={<More href="/history">All history</More>}>
        <ChangeList changes={changes.rows} timeZone={access.settings.timeZone} />
      </Section>
    </>
  );
}
