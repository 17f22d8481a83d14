import { Users } from "lucide-react";
import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { PersonGroups } from "@/components/people/person-groups";
import { SearchBox, Segments } from "@/components/ui/filters";
import { Empty, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";

export default async function PersonGroupsPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const query = PersonGroupsQuery.parse(await searchParams);
  const groups = await orNotFound(listGroupsOf(access, id, query));
  return (
    <>
      <Toolbar>
        <SearchBox label="Search groups" />
        <Segments
          name="view"
          label="Which groups"
          current={query.view}
          choices={[
            ["all", "All"],
            ["direct", "Direct"],
            ["inherited", "Inherited"],
          ]}
        />
      </Toolbar>
      {groups.total > 0 ? (
        <PersonGroups
          personId={id}
          isOwn={id === access.actor.personId && !access.sysadmin}
          groups={groups.rows}
          timeZone={access.settings.timeZone}
        />
      ) : (
        <Empty icon={Users} title="No groups to show" />
      )}
      <Pager page={groups.page} total={groups.total} />
    </>
  );
}
