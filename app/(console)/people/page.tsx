import { Plus, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { type PageProps, signedIn } from "@/app/_support/session";
import { eraseAction } from "@/app/(console)/people/actions";
import { AttributeFilters } from "@/components/people/attribute-filters";
import { PeopleTable } from "@/components/people/people-table";
import { NewPersonDialog } from "@/components/people/person-forms";
import { SearchBox, SelectFilter } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import { keepsPeople } from "@/lib/access/policy";
import { listAttributes } from "@/lib/read/people/attributes";
import { listPeople, PeopleQuery } from "@/lib/read/people/list";

export const metadata = { title: "People" };

export default async function PeoplePage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, params] = await Promise.all([signedIn(), searchParams]);
  const query = PeopleQuery.parse(params);
  const [people, attributes] = await Promise.all([listPeople(access, query), listAttributes(access)]);
  const shown = [...query.columns.split(","), ...query.with.map((typed) => typed.split(":")[0])];
  const columns = attributes.filter(({ name }) => shown.includes(name));
  const isKeeper = keepsPeople(access);
  return (
    <>
      <PageHeader
        title="People"
        actions={
          isKeeper && (
            <>
              {access.sysadmin && (
                <Link href="/people/duplicates" className={buttonStyle()}>
                  Possible duplicates
                </Link>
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
        <SelectFilter
          name="show"
          label="Show"
          choices={{
            "": "Everyone",
            pi: "PIs",
            admin: "Administrators",
            sysadmin: "System administrators",
            inactive: "Deactivated",
            ...(access.sysadmin && { deleted: "Deleted" }),
          }}
        />
        {attributes.length > 0 && <AttributeFilters attributes={attributes} columns={columns} />}
      </Toolbar>
      {people.total > 0 ? (
        <PeopleTable
          people={people.rows}
          query={query}
          columns={columns}
          erase={eraseAction}
          timeZone={access.settings.timeZone}
        />
      ) : (
        <Empty icon={SearchX} title="Nobody matches" />
      )}
      <Pager page={people.page} total={people.total} />
      {params.new && isKeeper && <NewPersonDialog />}
    </>
  );
}
