"use client";

import { type KeyboardEvent, type ReactNode, useRef, useState } from "react";
import { Checkbox } from "@/components/ui/field";
import { SortHeader } from "@/components/ui/paging";
import type { Page } from "@/lib/base/page";
import type { GroupView } from "@/lib/read/groups/read";
import type { MemberQuery, MemberRow } from "@/lib/read/members/list";
import { BulkBar } from "./bulk-bar";
import { Row } from "./member-row";
import { WhyDialog } from "./why";

export function MemberTable({
  group,
  members,
  query,
}: {
  group: GroupView;
  members: Page<MemberRow>;
  query: MemberQuery;
}): ReactNode {
  const [chosen, setChosen] = useState<number[] | "all">([]);
  const [asking, setAsking] = useState<number>();
  const bar = useRef<HTMLElement>(null);
  const { rows, total } = members;
  const editable = group.may.update && !query.at && !group.rule;
  const selectable = group.may.update;
  // Only rows that are still there, since an edit or an undo may have taken some away.
  const ids = rows.map(({ id }) => id).filter((id) => chosen === "all" || chosen.includes(id));
  const wholePage = ids.length === rows.length;

  /** From a checkbox, the arrows go to its neighbours and Enter to the bar, each of which is many Tabs away. */
  function onKeyDown(event: KeyboardEvent<HTMLTableElement>): void {
    const boxes = [...event.currentTarget.querySelectorAll<HTMLElement>("[type=checkbox]")];
    const at = boxes.indexOf(event.target as HTMLElement);
    const next = { ArrowUp: boxes[at - 1], ArrowDown: boxes[at + 1], Enter: bar.current?.querySelector("button") }[
      event.key
    ];
    if (at < 0 || !next) return;
    event.preventDefault();
    next.focus();
  }

  return (
    <div className="group/members">
      <table className="data-table" onKeyDown={onKeyDown}>
        <thead>
          <tr>
            {selectable && (
              <th scope="col" className="w-8">
                <Checkbox
                  aria-label="Select all on this page"
                  checked={wholePage}
                  onChange={() => setChosen(wholePage ? [] : rows.map(({ id }) => id))}
                />
              </th>
            )}
            <SortHeader by="name" current={query}>
              Name
            </SortHeader>
            <SortHeader by="role" current={query} className="w-28 max-sm:hidden">
              Role
            </SortHeader>
            <SortHeader by="ends" current={query} className="w-40 max-sm:hidden lg:w-56">
              Dates
            </SortHeader>
            <th scope="col" className={editable ? "w-16 sm:w-22" : "w-8 sm:w-14"}>
              <span className="sr-only">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {rows.map((member) => {
            const on = ids.includes(member.id);
            const toggle = (): void => setChosen(on ? ids.filter((id) => id !== member.id) : [...ids, member.id]);
            return (
              <Row
                key={member.id}
                {...{ group, member, editable }}
                selection={selectable ? { on, toggle } : undefined}
                onWhy={() => setAsking(member.id)}
              />
            );
          })}
        </tbody>
      </table>
      {ids.length > 0 && (
        <BulkBar
          ref={bar}
          group={group}
          selection={{ groupId: group.id, members: chosen === "all" ? query : ids }}
          count={chosen === "all" ? total : ids.length}
          editable={editable && query.view !== "everyone"}
          more={
            wholePage && chosen !== "all" && total > rows.length ? { total, select: () => setChosen("all") } : undefined
          }
          onDone={() => setChosen([])}
        />
      )}
      {asking && <WhyDialog groupId={group.id} personId={asking} at={query.at} onClose={() => setAsking(undefined)} />}
    </div>
  );
}
