import { Users } from "lucide-react";
import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { ExportMenu } from "@/components/list/export-menu";
import { MembershipList } from "@/components/members/membership-list";
import { Extras } from "@/components/ui/extras";
import { SearchBox, Segments } from "@/components/ui/filters";
import { MenuHeading, MenuItem } from "@/components/ui/menu";
import { Empty, Toolbar } from "@/components/ui/page";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";

export default async function PersonGroupsPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const query = PersonGroupsQuery.parse(await searchParams);
  const groups = await orNotFound(listGroupsOf(access, id, query));
  return (
    <>
      <Toolbar>
        <SearchBox label="Search groups" />
        <Extras inUse={query.view !== "all"}>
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
          <span className="sm:ml-auto">
            <ExportMenu list="groupsOf" query={{ ...query, of: id }}>
              <MenuHeading>At any date</MenuHeading>
              <MenuItem href={`/report?person=${id}`}>Access report</MenuItem>
            </ExportMenu>
          </span>
        </Extras>
      </Toolbar>
      <MembershipList
        of="person"
        page={groups}
        query={query}
        empty={<Empty icon={Users} title="No groups to show" />}
      />
    </>
  );
}
