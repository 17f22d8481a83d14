import { Bot, Lock, SearchX, Upload, UserPlus } from "lucide-react";
import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { RuleWords } from "@/components/groups/rule-words";
import { AddMembers } from "@/components/members/add-members";
import { MemberExport } from "@/components/members/member-export";
import { MemberTable } from "@/components/members/member-table";
import { CheckSomeone } from "@/components/members/why";
import { Extras } from "@/components/ui/extras";
import { DayFilter, SearchBox, Segments, TimeFilter } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Empty, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import { localOf, showMoment } from "@/lib/base/dates";
import { counted, countedPeople } from "@/lib/base/words";
import { resultOf } from "@/lib/model/result";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { parseAt } from "@/lib/read/parse-at";

export default async function MembersPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, group, search] = await Promise.all([signedIn(), idFrom(params).then(groupAt), searchParams]);
  const { may, rule } = group;
  const mayAdd = may.update && group.takesMembers;
  const importHref = `/import?group=${encodeURIComponent(group.path)}`;
  if (group.kind === "entity")
    return (
      <Empty icon={Bot} title="A service identity has no members">
        It stands for a program, and can itself be added to groups.
      </Empty>
    );
  if (!may.read)
    return (
      <>
        {mayAdd && <AddMembers group={group} />}
        <Empty
          icon={Lock}
          title="You cannot see who is in this group"
          actions={
            mayAdd && (
              <Link href={`${importHref}&mode=remove`} className={buttonStyle()}>
                Remove people by address
              </Link>
            )
          }
        >
          Its members and its managers can.
        </Empty>
      </>
    );

  const at = await resultOf(async () => parseAt(access, search.at?.toString()));
  const query = MemberQuery.parse({
    ...search,
    at: at.ok ? at.value : undefined,
    view: rule ? "everyone" : search.view,
  });
  const members = await listMembers(access, group.id, query);
  const seemsEmpty = members.total === 0 && query.view === "direct" && !query.q && !query.at;
  const inherited = seemsEmpty ? (await listMembers(access, group.id, { ...query, view: "everyone" })).total : 0;
  return (
    <>
      {rule && (
        <Notice className="mb-4">
          <p>
            Everyone who is <RuleWords rule={rule} />. To change who is here, edit those groups.
          </p>
        </Notice>
      )}
      {query.at ? (
        <Notice className="mb-4">
          As of {showMoment(query.at, access.settings.timeZone)}. Clear the date to come back to the present.
        </Notice>
      ) : (
        mayAdd && <AddMembers group={group} />
      )}
      <Toolbar>
        <SearchBox label="Search members" />
        <Extras inUse={!!query.at || (!rule && query.view !== "direct")}>
          {!rule && (
            <Segments
              name="view"
              label="Which members"
              current={query.view}
              choices={[
                ["direct", "Direct"],
                ["everyone", "Everyone"],
                ["ended", "Ended"],
              ]}
            />
          )}
          <DayFilter name="at" label="As of" />
          {query.at && <TimeFilter name="at" label="Time of day" local={localOf(query.at, access.settings.timeZone)} />}
          <span className="flex flex-wrap gap-2 xl:ml-auto">
            <CheckSomeone groupId={group.id} at={query.at} />
            {mayAdd && (
              <Link href={importHref} className={buttonStyle()}>
                <Upload /> Import
              </Link>
            )}
            <MemberExport groupId={group.id} path={group.path} query={query} />
          </span>
        </Extras>
      </Toolbar>
      {members.total > 0 ? (
        <MemberTable key={JSON.stringify(query)} group={group} members={members} query={query} />
      ) : inherited > 0 ? (
        <Empty
          icon={Lock}
          title="Its members come through groups that you cannot see"
          actions={
            <Link href={`/groups/${group.id}?view=everyone`} className={buttonStyle()}>
              Show {countedPeople(inherited)}
            </Link>
          }
        />
      ) : (
        <Empty
          icon={query.q ? SearchX : UserPlus}
          title={
            query.q
              ? "No member matches"
              : query.view === "ended"
                ? "No membership has ended"
                : group.lapsed.hidesPeople
                  ? "No member that you can see"
                  : "Nobody is in this group"
          }
        />
      )}
      <div className="flex items-baseline justify-between">
        <p className="figures pt-3 text-[13px] text-muted">{members.total > 0 && counted(members.total, "member")}</p>
        <Pager page={members.page} total={members.total} />
      </div>
    </>
  );
}
