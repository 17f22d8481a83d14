import { Plus, Users } from "lucide-react";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import { type PageProps, signedIn } from "@/app/_support/session";
import { ChangeList } from "@/components/history/change-list";
import { EmptySite } from "@/components/home/empty-site";
import { EndingSoon } from "@/components/home/ending-soon";
import { GroupLinks } from "@/components/home/group-links";
import { SampleNotice } from "@/components/home/sample-notice";
import { WeeksChart } from "@/components/home/weeks-chart";
import { TroubledJobs } from "@/components/settings/troubled-jobs";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader, Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import type { Access } from "@/lib/access/access";
import { administersAFolder } from "@/lib/access/policy";
import { ListQuery } from "@/lib/base/page";
import { ENDING_SOON_DAYS, joinsAndLeaves, listEndingSoon, siteIsEmpty } from "@/lib/history/home";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { listTroubled } from "@/lib/jobs/status";
import { ROOT_ID } from "@/lib/model/folder";
import { ROLE_LABELS } from "@/lib/model/membership";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { jobLabel } from "@/lib/workflows/job-kinds";
import { holdsSampleData } from "@/lib/workflows/sample/remove";
import { loadSampleAction, removeSampleAction } from "./actions";
import { dismissJobAction } from "./settings/actions";

export const metadata = { title: "Home" };

const SHOWN = 8;

export default async function HomePage({ searchParams }: PageProps): Promise<ReactNode> {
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
  const [top, endings, mine, hasSample] = await Promise.all([
    folderAt(ROOT_ID),
    listEndingSoon(access, ListQuery.parse(await searchParams).page),
    listGroupsOf(access, personId, PersonGroupsQuery.parse({})),
    holdsSampleData(access),
  ]);
  const links = mine.rows.map((row) => ({ ...row, note: row.role ? ROLE_LABELS[row.role] : "Inherited" }));
  const labs = links.filter(({ kind }) => kind === "lab");
  const others = links.filter(({ kind }) => kind !== "lab");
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
      {hasSample && <SampleNotice remove={removeSampleAction} />}
      <div className="grid grid-cols-1 items-start gap-x-10 gap-y-8 lg:grid-cols-2">
        <div className="grid grid-cols-1 gap-8">
          {isAdmin && <LabsWithoutPi access={access} />}
          <Unreached access={access} page={ListQuery.shape.page.parse((await searchParams).unreached)} />
          {/* An administrator who is in no group needs no word about that. */}
          {mine.total === 0 && !isAdmin && <NoGroups />}
          {labs.length > 0 && (
            <Section title="My labs">
              <GroupLinks groups={labs} />
            </Section>
          )}
          <Section title="Ending soon">
            {endings.total > 0 ? (
              <EndingSoon endings={endings.rows} />
            ) : (
              <p className="border-t pt-3 text-muted">No membership ends in the next {ENDING_SOON_DAYS} days.</p>
            )}
            <Pager page={endings.page} total={endings.total} />
          </Section>
        </div>
        <div className="grid grid-cols-1 gap-8">
          {others.length > 0 && (
            <Section
              title="My groups"
              action={mine.total > labs.length + SHOWN && <More href={`/people/${personId}`}>See all</More>}
            >
              <GroupLinks groups={others.slice(0, SHOWN)} />
            </Section>
          )}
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

async function LabsWithoutPi({ access }: { access: Access }): Promise<ReactNode> {
  const { rows, total } = await listGroups(access, GroupQuery.parse({ kind: "needsPi" }));
  if (total === 0) return null;
  return (
    <Section
      title="Labs without a PI"
      action={total > SHOWN && <More href="/groups?kind=needsPi">See all {total}</More>}
    >
      <GroupLinks groups={rows.slice(0, SHOWN).map((row) => ({ ...row, note: "Appoint one" }))} />
    </Section>
  );
}

async function Unreached({ access, page }: { access: Access; page: number }): Promise<ReactNode> {
  const jobs = await listTroubled(access, "own", page);
  if (jobs.total === 0) return null;
  return (
    <Section title="Invitations that have not arrived">
      <TroubledJobs
        jobs={jobs.rows}
        timeZone={access.settings.timeZone}
        labelOf={jobLabel}
        dismiss={dismissJobAction}
      />
      <Pager name="unreached" page={jobs.page} total={jobs.total} />
    </Section>
  );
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
