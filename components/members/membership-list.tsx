"use client";

import clsx from "clsx";
import { RefreshCw } from "lucide-react";
import type { ReactNode } from "react";
import type { Order } from "@/components/list/column-head";
import { List } from "@/components/list/list";
import { useConsole } from "@/components/shell/console-context";
import { Badge } from "@/components/ui/badge";
import { Name, NameCell } from "@/components/ui/named";
import { dayOf, showDay } from "@/lib/base/dates";
import type { Page } from "@/lib/base/page";
import { listed } from "@/lib/base/words";
import { ROLE_LABELS } from "@/lib/model/membership";
import type { MemberRow } from "@/lib/read/members/rows";
import { MembershipActions, type Scope } from "./membership-actions";
import { RoleCell } from "./role-select";
import { RowActions } from "./row-actions";
import { DatesCell, useDateWords } from "./terms";

type MembershipListProps = {
  /** Whose list it is: a group's, a person's, or of what is ending anywhere. */
  of: "group" | "person" | "ending";
  page: Page<MemberRow>;
  query: Order & { page: number; view?: string; at?: string };
  /** Missing where rows cannot be chosen. */
  scope?: Scope;
  empty: ReactNode;
};

export function MembershipList({ of, page, query, scope, empty }: MembershipListProps): ReactNode {
  const { timeZone } = useConsole().viewer;
  const hasVia = of === "person" || query.view === "everyone";
  const nameOf = ({ member, group }: MemberRow): string =>
    ({ group: member.name, person: group.name, ending: `${member.name} in ${group.name}` })[of];
  return (
    <List<MemberRow>
      of="members"
      {...{ page, query, nameOf, empty }}
      keyOf={({ groupId, memberId }) => `${groupId} ${memberId}`}
      actions={scope && ((selection) => <MembershipActions scope={scope} selection={selection} />)}
      columns={[
        {
          ...(of === "person" ? { label: "Group" } : { label: "Name", sort: "name" }),
          also: of === "group" ? { sort: "lastName", label: "by last name" } : undefined,
          cell: (row) => <FirstCell {...{ row, of, hasVia }} />,
        },
        of === "ending" && {
          label: "Group",
          sort: "group",
          className: "truncate max-sm:hidden",
          cell: ({ group }) => <Name of={group} />,
        },
        {
          label: "Role",
          sort: of === "group" ? "role" : undefined,
          className: "w-28 max-sm:hidden",
          cell: (row) => <RoleCell row={row} name={nameOf(row)} />,
        },
        hasVia && { label: "Via", className: "w-44 max-md:hidden", cell: (row) => <Via row={row} /> },
        {
          label: "Dates",
          sort: hasVia ? undefined : "ends",
          className: "w-40 max-sm:hidden",
          cell: (row) => <DatesCell row={row} name={nameOf(row)} />,
        },
        {
          label: "Since",
          className: "figures w-26 text-[13px] max-xl:hidden",
          cell: ({ since }) => since && showDay(dayOf(since, "start", timeZone)),
        },
        {
          label: "Added by",
          className: "w-44 text-[13px] max-xl:hidden",
          cell: ({ addedBy, reason }) => (
            <>
              <div className="truncate">{addedBy?.name}</div>
              {reason && (
                <div title={reason} className="truncate text-xs text-muted">
                  {reason}
                </div>
              )}
            </>
          ),
        },
        {
          label: "Actions",
          hideLabel: true,
          className: "w-16 px-0! sm:w-20 print:hidden",
          cell: (row) => <RowActions row={row} name={nameOf(row)} at={query.at} />,
        },
      ]}
    />
  );
}

const keptWords = ({ keptBy }: MemberRow): string | false => keptBy.length > 0 && `Kept by ${listed(keptBy)}`;

/** A phone has no other columns, so what is out of the ordinary in them is said here. */
function FirstCell({ row, of, hasVia }: { row: MemberRow; of: MembershipListProps["of"]; hasVia: boolean }): ReactNode {
  const { role, isGroup, via } = row;
  const dates = useDateWords(row);
  const keptBy = keptWords(row);
  const notes = [
    of === "ending" && row.group.name,
    !role && via.length > 0 && `Via ${via.map(({ name }) => name).join(", ")}`,
    dates,
    keptBy,
  ].filter(Boolean);
  return (
    <>
      <NameCell stacked terse of={of === "person" ? row.group : row.member}>
        {(isGroup || (role && role !== "member")) && (
          <span className="contents sm:hidden">
            <Badge tone={isGroup ? "plain" : "accent"}>{isGroup ? "Group" : ROLE_LABELS[role ?? "member"]}</Badge>
          </span>
        )}
        {!row.active && (of === "person" ? <Badge>Not in effect</Badge> : <Badge tone="warn">Deactivated</Badge>)}
        {keptBy && <KeptBy words={keptBy} className={hasVia ? "md:hidden" : undefined} />}
        {row.upcoming && <Badge>Not yet</Badge>}
      </NameCell>
      {notes.length > 0 && (
        <div className="figures text-xs text-muted wrap-anywhere sm:hidden">{notes.join(" · ")}</div>
      )}
    </>
  );
}

function KeptBy({ words, className }: { words: string; className?: string }): ReactNode {
  return (
    <span
      title={words}
      className={clsx(
        "inline-flex max-w-56 min-w-0 items-center gap-1 text-xs font-normal text-muted max-sm:hidden",
        className,
      )}
    >
      <RefreshCw className="size-3 shrink-0" />
      <span className="truncate">{words}</span>
    </span>
  );
}

function Via({ row }: { row: MemberRow }): ReactNode {
  const { role, via } = row;
  const names = [...(role ? [keptWords(row) || "Direct"] : []), ...via.map(({ name }) => name)];
  return (
    <div title={names.join(", ")} className="text-[13px]">
      <div className="truncate">{names[0]}</div>
      <div className="truncate">{names.length > 2 ? `and ${names.length - 1} more` : names[1]}</div>
    </div>
  );
}
