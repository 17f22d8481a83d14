import { CalendarCheck } from "lucide-react";
import type { ReactNode } from "react";
import { type PageProps, signedIn } from "@/app/_support/session";
import { ExportMenu } from "@/components/list/export-menu";
import { FilterChips } from "@/components/list/filter-chips";
import { MembershipList } from "@/components/members/membership-list";
import { SearchBox } from "@/components/ui/filters";
import { Empty, PageHeader, Toolbar } from "@/components/ui/page";
import { holdsSomewhere } from "@/lib/access/policy";
import { counted } from "@/lib/base/words";
import { ENDS_FILTER, ROLE_FILTER } from "@/lib/model/list-filters";
import { EndingQuery, listEnding } from "@/lib/read/members/ending";

export const metadata = { title: "Ending soon" };

export default async function EndingPage({ searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  const query = EndingQuery.parse(await searchParams);
  const endings = await listEnding(access, query);
  return (
    <>
      <PageHeader title="Ending soon" trail={[{ href: "/", label: "Home" }]}>
        {counted(endings.total, "membership")}, among your own and those in groups whose members you can edit.
      </PageHeader>
      <Toolbar>
        <SearchBox label="Search people and groups" />
        <FilterChips filters={[ENDS_FILTER, ROLE_FILTER]} defaults={{ ends: EndingQuery.parse({}).ends }} />
        <span className="sm:ml-auto">
          <ExportMenu list="ending" query={query} />
        </span>
      </Toolbar>
      <MembershipList
        of="ending"
        page={endings}
        query={query}
        scope={holdsSomewhere(access, "update") ? { all: { ending: query }, rows: "current" } : undefined}
        empty={<Empty icon={CalendarCheck} title="No membership matches" />}
      />
    </>
  );
}
