import { Bot, CalendarOff, Lock, SearchX, Upload, UserPlus } from "lucide-react";
import type { ReactNode } from "react";
import { groupAt, sizeAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { DayFilter } from "@/components/dates/day-field";
import { RuleWords } from "@/components/groups/rule-words";
import { addressOf } from "@/components/list/address";
import { ExportMenu } from "@/components/list/export-menu";
import { FilterChips } from "@/components/list/filter-chips";
import { AddMembers } from "@/components/members/add-members";
import { CopyAddresses } from "@/components/members/addresses";
import type { Scope } from "@/components/members/membership-actions";
import { MembershipList } from "@/components/members/membership-list";
import { CheckSomeone } from "@/components/members/why";
import { Extras } from "@/components/ui/extras";
import { SearchBox, Segments, TimeFilter } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { MenuHeading, MenuItem } from "@/components/ui/menu";
import { Notice } from "@/components/ui/notice";
import { Empty, Toolbar } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import type { Access } from "@/lib/access/access";
import { localOf, showMoment } from "@/lib/base/dates";
import { countedPeople, showNumber } from "@/lib/base/words";
import { MEMBER_ENDS_FILTER, ROLE_FILTER } from "@/lib/model/list-filters";
import { resultOf } from "@/lib/model/result";
import type { GroupView } from "@/lib/read/groups/read";
import { filtersByEnd, listMembers, MemberQuery } from "@/lib/read/members/list";
import { parseAt } from "@/lib/read/parse-at";
import { FilterWords } from "./filter-words";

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
  const isNarrowed = !!(query.q || query.role || (query.ends && filtersByEnd(query)));
  const isCurrent = may.update && !query.at && group.takesMembers;
  const scope: Scope = {
    all: { groupId: group.id, members: query },
    group: { id: group.id, name: group.displayName, roles: group.rolesToGive },
    rows: !isCurrent || query.view === "everyone" ? "other" : query.view === "ended" ? "former" : "current",
  };
  return (
    <>
      {rule && <RuleNotice group={group} rule={rule} />}
      {group.hasFilter && (
        <Notice className="mb-4">
          <p>
            <FilterWords access={access} group={group} />{" "}
            {may.writeFilter && (
              <Link href={`/groups/${group.id}/structure`} className="underline">
                Change the rule
              </Link>
            )}
          </p>
        </Notice>
      )}
      {!at.ok && (
        <Notice tone="bad" className="mb-4">
          {at.reason.message} This is the list as it is now.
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
        <Extras inUse={!!(query.at || query.role || query.ends) || (!rule && query.view !== "direct")}>
          {!rule && (
            <>
              <Segments
                name="view"
                label="Which members"
                current={query.view}
                choices={[
                  ["direct", "Direct"],
                  ["everyone", "Everyone"],
                  ["ended", "Former"],
                ]}
              />
              <FilterChips filters={filtersByEnd(query) ? [ROLE_FILTER, MEMBER_ENDS_FILTER] : [ROLE_FILTER]} />
            </>
          )}
          <DayFilter name="at" label="As of" placeholder="Now" />
          {query.at && <TimeFilter name="at" label="Time of day" local={localOf(query.at, access.settings.timeZone)} />}
          {(isNarrowed || query.at) && members.total > 0 && (
            <span className="figures text-[13px] text-muted">{showNumber(members.total)} shown</span>
          )}
          <span data-actions className="flex flex-wrap gap-2 xl:ml-auto">
            <CheckSomeone groupId={group.id} at={query.at} />
            {mayAdd && (
              <Link href={importHref} className={buttonStyle()}>
                <Upload /> Import
              </Link>
            )}
            <ExportMenu list="members" query={{ ...query, of: group.id }}>
              <CopyAddresses groupId={group.id} query={query} />
              <MenuHeading>The whole group</MenuHeading>
              <MenuItem href={addressOf("/report", { group: group.id, to: query.at && search.at })}>
                Access report
              </MenuItem>
              <MenuItem href={addressOf("/download/export", { group: group.path, at: query.at, format: "json" })}>
                JSON, with every detail
              </MenuItem>
            </ExportMenu>
          </span>
        </Extras>
      </Toolbar>
      <MembershipList
        key={`${query.view} ${query.at}`}
        of="group"
        page={members}
        query={query}
        scope={may.update ? scope : undefined}
        empty={
          members.total === 0 &&
          (isNarrowed ? <Empty icon={SearchX} title="No member matches" /> : <Nobody {...{ access, group, query }} />)
        }
      />
    </>
  );
}

/** The rule is spelled out only if both its groups can be named, and advice is for those who could follow it. */
async function RuleNotice({
  group,
  rule,
}: {
  group: GroupView;
  rule: NonNullable<GroupView["rule"]>;
}): Promise<ReactNode> {
  const factors = await Promise.all([rule.left, rule.right].flatMap(({ id }) => (id ? groupAt(id) : [])));
  return (
    <Notice className="mb-4">
      <p>
        {factors.length === 2 || group.may.admin ? (
          <>
            Everyone who is <RuleWords rule={rule} />.
          </>
        ) : (
          "Its members come by a rule, from other groups."
        )}
        {factors.some(({ may }) => may.update) && " To change who is here, edit those groups."}
      </p>
    </Notice>
  );
}

async function Nobody({
  access,
  group,
  query: { at, view },
}: {
  access: Access;
  group: GroupView;
  query: MemberQuery;
}): Promise<ReactNode> {
  if (at && at < group.createdAt)
    return (
      <Empty
        icon={CalendarOff}
        title={`It did not exist yet. Created on ${showMoment(group.createdAt, access.settings.timeZone)}`}
      />
    );
  if (view === "ended") return <Empty icon={UserPlus} title="It has no former members" />;
  const inherited = view === "direct" && !at ? await sizeAt(group.id) : 0;
  if (inherited)
    return (
      <Empty
        icon={Lock}
        title="Its members come through groups that you cannot see"
        actions={
          <Link href={`/groups/${group.id}?view=everyone`} className={buttonStyle()}>
            Show {countedPeople(inherited)}
          </Link>
        }
      />
    );
  return (
    <Empty
      icon={UserPlus}
      title={group.lapsed.hidesPeople ? "No member that you can see" : `Nobody ${at ? "was" : "is"} in this group`}
    />
  );
}
