import type { ReactNode } from "react";
import { ChangeButton } from "@/components/changes/change-form";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { SortHeader } from "@/components/ui/paging";
import { dayOf, showDay } from "@/lib/base/dates";
import { showNumber } from "@/lib/base/words";
import type { Attribute } from "@/lib/model/attribute";
import { valueNamed } from "@/lib/model/attribute";
import { SITE_ROLE_LABELS } from "@/lib/model/person";
import type { PeopleQuery, PersonRow } from "@/lib/read/people/list";
import type { Report, RunOptions } from "@/lib/write/report";
import { showValue } from "./show-value";

type Props = {
  people: PersonRow[];
  query: PeopleQuery;
  /** The attributes to show, which take the room of the site role and the date. */
  columns: Attribute[];
  erase: (id: number, options: RunOptions) => Promise<Report>;
  timeZone: string;
};

export function PeopleTable({ people, query, columns, erase, timeZone }: Props): ReactNode {
  const areDeleted = query.show === "deleted";
  const isPlain = columns.length === 0 && !areDeleted;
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
          {columns.map(({ name, displayName }) => (
            <th key={name} scope="col" className="truncate max-sm:hidden">
              {displayName}
            </th>
          ))}
          {isPlain && (
            <th scope="col" className="w-44 max-sm:hidden">
              Site role
            </th>
          )}
          <th scope="col" className={areDeleted ? "w-24" : "w-18 text-right"}>
            {areDeleted ? <span className="sr-only">Actions</span> : "Groups"}
          </th>
          {isPlain && (
            <SortHeader by="added" current={query} first="desc" className="w-32 text-right max-lg:hidden">
              Added
            </SortHeader>
          )}
        </tr>
      </thead>
      <tbody>
        {people.map(({ id, name, login, siteRole, active, groups, createdAt, attributes }) => {
          const values = columns.map((column) => showValue(column, valueNamed(attributes, column.name)));
          return (
            <tr key={id}>
              <td>
                <div className="flex items-center gap-2">
                  {areDeleted ? (
                    <span className="truncate leading-6 font-medium">{name}</span>
                  ) : (
                    <Link href={`/people/${id}`} className="name-link truncate leading-6">
                      {name}
                    </Link>
                  )}
                  {!active && !areDeleted && <Badge tone="warn">Deactivated</Badge>}
                </div>
                {login !== name && <div className="truncate text-xs text-muted lg:hidden">{login}</div>}
                <div className="truncate text-xs empty:hidden sm:hidden">
                  {values.filter(Boolean).join(" · ") || null}
                </div>
              </td>
              <td className="truncate text-muted max-lg:hidden">{login}</td>
              {columns.map((column, index) => (
                <td key={column.name} title={values[index]} className="truncate max-sm:hidden">
                  {values[index]}
                </td>
              ))}
              {isPlain && (
                <td className={siteRole === "user" ? "text-muted max-sm:hidden" : "max-sm:hidden"}>
                  {SITE_ROLE_LABELS[siteRole]}
                </td>
              )}
              <td className="figures text-right">
                {areDeleted ? (
                  <ChangeButton
                    small
                    className="text-bad"
                    aria-label={`Erase ${name}`}
                    intents={erase.bind(null, id)}
                    done="Erased"
                    review={{
                      title: `Erase ${name}`,
                      confirm: "Erase for good",
                      danger: true,
                      note: "Their names, logins, ids and attributes leave every table. History will read “an erased person”.",
                    }}
                  >
                    Erase…
                  </ChangeButton>
                ) : (
                  showNumber(groups)
                )}
              </td>
              {isPlain && (
                <td className="figures text-right text-muted max-lg:hidden">
                  {showDay(dayOf(createdAt, "start", timeZone))}
                </td>
              )}
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
