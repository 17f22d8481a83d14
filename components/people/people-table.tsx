import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { SortHeader } from "@/components/ui/paging";
import { dayOf, showDay } from "@/lib/base/dates";
import { showNumber } from "@/lib/base/words";
import { SITE_ROLE_LABELS } from "@/lib/model/person";
import type { PeopleQuery, PersonRow } from "@/lib/read/people/list";

export function PeopleTable({
  people,
  query,
  timeZone,
}: {
  people: PersonRow[];
  query: PeopleQuery;
  timeZone: string;
}): ReactNode {
  return (
    <table className="data-table">
      <thead>
        <tr>
          <SortHeader by="name" current={query}>
            Name
          </SortHeader>
          <SortHeader by="login" current={query} className="max-lg:hidden">
            Email or username
          </SortHeader>
          <th scope="col" className="w-44 max-sm:hidden">
            Site role
          </th>
          <th scope="col" className="w-18 text-right">
            Groups
          </th>
          <SortHeader by="added" current={query} first="desc" className="w-32 text-right max-lg:hidden">
            Added
          </SortHeader>
        </tr>
      </thead>
      <tbody>
        {people.map(({ id, name, login, siteRole, active, groups, createdAt }) => (
          <tr key={id}>
            <td>
              <div className="flex items-center gap-2">
                <Link href={`/people/${id}`} className="name-link truncate leading-6">
                  {name}
                </Link>
                {!active && <Badge tone="warn">Deactivated</Badge>}
              </div>
              {login !== name && <div className="truncate text-xs text-muted lg:hidden">{login}</div>}
            </td>
            <td className="truncate text-muted max-lg:hidden">{login}</td>
            <td className={siteRole === "user" ? "text-muted max-sm:hidden" : "max-sm:hidden"}>
              {SITE_ROLE_LABELS[siteRole]}
            </td>
            <td className="figures text-right">{showNumber(groups)}</td>
            <td className="figures text-right text-muted max-lg:hidden">
              {showDay(dayOf(createdAt, "start", timeZone))}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
