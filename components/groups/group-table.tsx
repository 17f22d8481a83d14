import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { NameCell } from "@/components/ui/named";
import { SortHeader } from "@/components/ui/paging";
import { dayOf, showDay } from "@/lib/base/dates";
import { counted, countedPeople } from "@/lib/base/words";
import { KIND_LABELS } from "@/lib/model/group";
import type { GroupQuery, GroupRow } from "@/lib/read/groups/list";

export function GroupTable({
  groups,
  query,
  timeZone,
}: {
  groups: GroupRow[];
  query: GroupQuery;
  timeZone: string;
}): ReactNode {
  return (
    <table className="data-table">
      <thead>
        <tr>
          <SortHeader by="name" current={query}>
            Name
          </SortHeader>
          <SortHeader by="kind" current={query} className="w-28 max-sm:hidden">
            Kind
          </SortHeader>
          <th scope="col" className="w-44 max-xl:hidden">
            PI or managers
          </th>
          <SortHeader by="members" current={query} first="desc" className="w-30 text-right sm:w-40">
            Members
          </SortHeader>
          <SortHeader
            by="changed"
            current={query}
            first="desc"
            className="w-28 text-right max-sm:hidden lg:max-xl:hidden"
          >
            Last change
          </SortHeader>
        </tr>
      </thead>
      <tbody>
        {groups.map(({ id, displayName, path, kind, details }) => (
          <tr key={id}>
            <td>
              <NameCell stacked of={{ type: "group", id, name: displayName, hint: path }}>
                {details?.needsPi && <Badge tone="warn">Needs a PI</Badge>}
              </NameCell>
            </td>
            <td className="truncate text-muted max-sm:hidden">{KIND_LABELS[kind]}</td>
            <td className="truncate max-xl:hidden">{details?.leaders.join(", ")}</td>
            <td className="figures text-right">{details && kind !== "entity" && <MemberCount {...details} />}</td>
            <td className="figures text-right text-muted max-sm:hidden lg:max-xl:hidden">
              {details && showDay(dayOf(details.changedAt, "start", timeZone))}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function MemberCount({ isComposite, people, groups }: NonNullable<GroupRow["details"]>): ReactNode {
  if (isComposite) return <span className="text-muted">By rule</span>;
  if (people + groups === 0) return <span className="text-muted">None</span>;
  return (
    <>
      {people > 0 && `${countedPeople(people)}${groups > 0 ? ", " : ""}`}
      {groups > 0 && <span className="whitespace-nowrap">{counted(groups, "group")}</span>}
    </>
  );
}
