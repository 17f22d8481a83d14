import { GitMerge, Plus, UserX } from "lucide-react";
import type { ReactNode } from "react";
import { type PageProps, signedIn } from "@/app/_support/session";
import { eraseAction } from "@/app/(console)/people/actions";
import { ExportMenu } from "@/components/list/export-menu";
import { OffboardListDialog } from "@/components/people/offboard";
import { PeopleFilters } from "@/components/people/people-filters";
import { PeopleList } from "@/components/people/people-list";
import { NewPersonDialog } from "@/components/people/person-forms";
import { Extras } from "@/components/ui/extras";
import { SearchBox } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { PageHeader, Toolbar } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { holdsSomewhere, keepsPeople } from "@/lib/access/policy";
import { PEOPLE_FILTER, withoutChoices } from "@/lib/model/list-filters";
import { listAttributes } from "@/lib/read/people/attributes";
import { attributeColumns, listPeople, PeopleQuery } from "@/lib/read/people/list";

export const metadata = { title: "People" };

export default async function PeoplePage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, params] = await Promise.all([signedIn(), searchParams]);
  const query = PeopleQuery.parse(params);
  const [people, attributes] = await Promise.all([listPeople(access, query), listAttributes(access)]);
  const columns = attributeColumns(query, attributes);
  const isKeeper = keepsPeople(access);
  return (
    <>
      <PageHeader
        title="People"
        actions={
          isKeeper && (
            <>
              {access.sysadmin && (
                <>
                  <Link href="/people/duplicates" className={buttonStyle()}>
                    <GitMerge />
                    <span className="max-sm:sr-only">Possible duplicates</span>
                  </Link>
                  <Link href="/people?offboard=list" className={buttonStyle()}>
                    <UserX />
                    <span className="max-sm:sr-only">Offboard people</span>
                  </Link>
                </>
              )}
              <Link href="/people?new=person" className={buttonStyle({ variant: "primary" })}>
                <Plus /> New person
              </Link>
            </>
          )
        }
      >
        {!isKeeper && "The people in the groups that you can see."}
      </PageHeader>
      <Toolbar>
        <SearchBox label="Search people" />
        <Extras inUse={!!query.show || query.with.length > 0}>
          <PeopleFilters
            filter={withoutChoices(PEOPLE_FILTER, !access.sysadmin && "deleted", !isKeeper && "groupless")}
            {...{ attributes, columns }}
          />
          <span className="sm:ml-auto">
            <ExportMenu list="people" query={query} />
          </span>
        </Extras>
      </Toolbar>
      <PeopleList
        page={people}
        query={query}
        columns={columns}
        mayAdd={holdsSomewhere(access, "update")}
        erase={eraseAction}
      />
      {params.offboard && access.sysadmin && <OffboardListDialog />}
      {params.new && isKeeper && <NewPersonDialog />}
    </>
  );
}
