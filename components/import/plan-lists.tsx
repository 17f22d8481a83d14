import type { ReactNode } from "react";
import { bySubject, ChangeRows } from "@/components/changes/lines";
import { Badge } from "@/components/ui/badge";
import { Segments } from "@/components/ui/filters";
import { NameCell } from "@/components/ui/named";
import { Pager } from "@/components/ui/paging";
import { showNumber } from "@/lib/base/words";
import type { PlannedGroup, PlanPage } from "@/lib/files/import/uploads/pages";
import { PLAN_LISTS, type PlanList, type UploadResult } from "@/lib/files/import/uploads/upload";
import { ProblemTable } from "./problem-table";

const LIST_WORDS: Record<PlanList, string> = {
  groups: "By group",
  people: "New people",
  added: "Additions",
  changed: "Changes",
  removed: "Removals",
  other: "Other",
  problems: "Problems and notes",
};

export function PlanLists({ sizes, shown }: { sizes: UploadResult["sizes"]; shown: PlanPage }): ReactNode {
  const lists = PLAN_LISTS.filter((list) => sizes[list] > 0);
  if (lists.length === 0) return null;
  return (
    <div className="grid grid-cols-1 gap-2">
      <Segments
        name="list"
        label="Parts of the plan"
        current={shown.list}
        choices={lists.map((list) => [
          list,
          <>
            {LIST_WORDS[list]} <span className="figures font-normal">{showNumber(sizes[list])}</span>
          </>,
        ])}
      />
      <div>
        {shown.list === "groups" ? (
          <GroupTallies groups={shown.page.rows} />
        ) : shown.list === "problems" ? (
          <ProblemTable problems={shown.page.rows} />
        ) : (
          <ChangeRows rows={bySubject(shown.page.rows)} planned />
        )}
        <Pager page={shown.page.page} total={shown.page.total} />
      </div>
    </div>
  );
}

function GroupTallies({ groups }: { groups: PlannedGroup[] }): ReactNode {
  const figure = (count: number, sign: string, colour: string): ReactNode => (
    <td className={`figures text-right ${colour}`}>{count > 0 && sign + showNumber(count)}</td>
  );
  return (
    <table className="data-table">
      <thead>
        <tr>
          <th scope="col">Group</th>
          {["Added", "Changed", "Removed"].map((label) => (
            <th key={label} scope="col" className="w-17 text-right sm:w-24">
              {label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {groups.map(({ displayName, path, action, isLab, added, changed, removed }) => (
          <tr key={path}>
            <td>
              <NameCell of={{ type: "group", id: null, name: displayName, hint: path }}>
                {action === "created" && <Badge tone="good">{isLab ? "New lab" : "New"}</Badge>}
                {action === "edited" && <Badge tone="accent">Edited</Badge>}
              </NameCell>
            </td>
            {figure(added, "+", "text-good")}
            {figure(changed, "", "")}
            {figure(removed, "−", "text-bad")}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
