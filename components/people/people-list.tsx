"use client";

import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ChangeButton, ChangeDialog, choose } from "@/components/changes/change-form";
import { LastDayField } from "@/components/dates/day-field";
import { List } from "@/components/list/list";
import type { Selection } from "@/components/list/use-selection";
import { ReasonField } from "@/components/members/terms";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { NameCell } from "@/components/ui/named";
import { Empty } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { dayOf, showDay } from "@/lib/base/dates";
import type { Page } from "@/lib/base/page";
import { countedPeople, showNumber } from "@/lib/base/words";
import { type Attribute, valueNamed } from "@/lib/model/attribute";
import { SITE_ROLE_LABELS } from "@/lib/model/person";
import type { PeopleQuery, PersonRow } from "@/lib/read/people/list";
import type { Report, RunOptions } from "@/lib/write/report";
import { OffboardButton } from "./offboard";
import { showValue } from "./show-value";

type Erase = (id: number, options: RunOptions) => Promise<Report>;

type Props = {
  page: Page<PersonRow>;
  query: PeopleQuery;
  /** The attributes to show, which take the room of the site role and the date. */
  columns: Attribute[];
  /** The viewer may add people to some group. */
  mayAdd: boolean;
  erase: Erase;
};

export function PeopleList({ page, query, columns, mayAdd, erase }: Props): ReactNode {
  const { timeZone } = useConsole().viewer;
  const areDeleted = query.show === "deleted";
  const isPlain = columns.length === 0 && !areDeleted;
  const shown = ({ attributes }: PersonRow, column: Attribute): string =>
    showValue(column, valueNamed(attributes, column.name));
  return (
    <List<PersonRow>
      key={String(areDeleted)}
      of="people"
      {...{ page, query }}
      keyOf={({ id }) => String(id)}
      nameOf={({ name }) => name}
      empty={<Empty icon={SearchX} title="Nobody matches" />}
      actions={mayAdd && !areDeleted ? (selection) => <PeopleActions selection={selection} query={query} /> : undefined}
      columns={[
        {
          label: "Name",
          sort: "name",
          also: { sort: "lastName", label: "by last name" },
          cell: (row) => (
            <>
              <NameCell of={{ type: "person", id: areDeleted ? null : row.id, name: row.name, hint: row.name }}>
                {!row.active && !areDeleted && <Badge tone="warn">Deactivated</Badge>}
              </NameCell>
              {row.login !== row.name && <div className="truncate text-xs text-muted lg:hidden">{row.login}</div>}
              <div className="truncate text-xs empty:hidden sm:hidden">
                {columns
                  .map((column) => shown(row, column))
                  .filter(Boolean)
                  .join(" · ") || null}
              </div>
            </>
          ),
        },
        {
          label: "Email or username",
          sort: "login",
          className: "truncate text-muted max-lg:hidden",
          cell: ({ login }) => login,
        },
        ...columns.map((column) => ({
          label: column.displayName,
          className: "truncate max-sm:hidden",
          cell: (row: PersonRow) => <span title={shown(row, column)}>{shown(row, column)}</span>,
        })),
        isPlain && {
          label: "Site role",
          className: "w-44 max-sm:hidden",
          cell: ({ siteRole }) => (
            <span className={siteRole === "user" ? "text-muted" : undefined}>{SITE_ROLE_LABELS[siteRole]}</span>
          ),
        },
        areDeleted
          ? {
              label: "Actions",
              hideLabel: true,
              className: "w-40",
              cell: (row) => (
                <div className="flex justify-end gap-1">
                  <Link
                    href={`/report?person=${row.id}&from=${dayOf(row.createdAt, "start", timeZone)}`}
                    aria-label={`Report on ${row.name}`}
                    className={buttonStyle({ variant: "quiet", small: true })}
                  >
                    Report
                  </Link>
                  <EraseButton row={row} erase={erase} />
                </div>
              ),
            }
          : { label: "Groups", className: "figures w-18 text-right", cell: ({ groups }) => showNumber(groups) },
        isPlain && {
          label: "Added",
          sort: "added",
          first: "desc",
          className: "figures w-32 text-right text-muted max-lg:hidden",
          cell: ({ createdAt }) => showDay(dayOf(createdAt, "start", timeZone)),
        },
      ]}
    />
  );
}

function EraseButton({ row: { id, name }, erase }: { row: PersonRow; erase: Erase }): ReactNode {
  const note = "Their names, logins, ids and attributes leave every table. History will read “an erased person”.";
  return (
    <ChangeButton
      small
      className="text-bad"
      aria-label={`Erase ${name}`}
      intents={(options) => erase(id, options)}
      done="Erased"
      review={{ title: `Erase ${name}`, confirm: "Erase for good", danger: true, note }}
    >
      Erase…
    </ChangeButton>
  );
}

function PeopleActions({
  selection: { rows, count, clear },
  query,
}: {
  selection: Selection<PersonRow>;
  query: PeopleQuery;
}): ReactNode {
  const { actions, viewer } = useConsole();
  const [adding, setAdding] = useState(false);
  const chosen = rows === "all" ? query : rows.map(({ id }) => ({ id }));
  const who = countedPeople(count);
  return (
    <>
      <Button small onClick={() => setAdding(true)}>
        Add to a group
      </Button>
      {viewer.sysadmin && <OffboardButton small chosen={chosen} who={who} done={undefined} onApplied={clear} />}
      {adding && (
        <ChangeDialog
          title={`Add ${who} to a group`}
          submit="Add"
          review={`Add ${who}`}
          onClose={() => setAdding(false)}
          onApplied={clear}
          request={({ text, has }) => {
            const terms = { ends: text("ends") || undefined, reason: text("reason") || undefined };
            return has("group")
              ? (options) =>
                  actions.changePeople(
                    { chosen, action: { type: "add", toGroupId: Number(text("group")), terms } },
                    options,
                  )
              : choose("group", "a group");
          }}
        >
          <Picker name="group" label="Group" scope={{ groups: "update" }} />
          <LastDayField />
          <ReasonField />
        </ChangeDialog>
      )}
    </>
  );
}
