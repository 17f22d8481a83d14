"use client";

import { CircleHelp, X } from "lucide-react";
import { type ReactNode, startTransition, useOptimistic } from "react";
import { ChangeButton } from "@/components/changes/change-form";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Checkbox, Select } from "@/components/ui/field";
import { NameCell } from "@/components/ui/named";
import { showSpan } from "@/lib/base/dates";
import { ROLE_LABELS, type Role } from "@/lib/model/membership";
import type { GroupView } from "@/lib/read/groups/read";
import type { MemberRow } from "@/lib/read/members/list";
import type { Report } from "@/lib/write/report";
import { EditableDates } from "./dates";
import { roleChoices, STEPPING_DOWN, siteRoleNote } from "./roles";

type RowProps = {
  group: GroupView;
  member: MemberRow;
  /** The list is of the present, and the viewer may edit its members. */
  editable: boolean;
  /** Missing when rows cannot be selected. */
  selection?: { on: boolean; toggle: () => void };
  onWhy: () => void;
};

export function Row({ group, member, editable, selection, onWhy }: RowProps): ReactNode {
  const { timeZone, ...viewer } = useConsole().viewer;
  const { id, name, role, isGroup } = member;
  const may = editable ? member.may : undefined;
  const stepsDown = id === viewer.id && role !== "member" && !viewer.sysadmin;
  const dates = may?.setDates ? (
    <EditableDates groupId={group.id} member={member} />
  ) : (
    <span className="figures text-[13px]">{showSpan(member, timeZone)}</span>
  );
  const roleCell =
    may?.setRole && role ? (
      <RoleSelect group={group} member={member} role={role} stepsDown={stepsDown} />
    ) : (
      <span className={role && !isGroup ? undefined : "text-muted"}>
        {isGroup ? "Group" : role ? ROLE_LABELS[role] : "Inherited"}
      </span>
    );
  return (
    <tr className={selection?.on ? "bg-accent-soft!" : undefined}>
      {selection && (
        <td>
          <Checkbox aria-label={`Select ${name}`} checked={selection.on} onChange={selection.toggle} />
        </td>
      )}
      <td>
        <NameCell of={{ type: isGroup ? "group" : "person", id: member.mayOpen ? id : null, name, hint: member.hint }}>
          {!member.active && <Badge tone="warn">Deactivated</Badge>}
          {member.upcoming && <Badge>Not yet</Badge>}
        </NameCell>
        <div className="flex flex-wrap items-center gap-x-3 text-[13px] sm:hidden">
          {roleCell}
          {dates}
        </div>
      </td>
      <td className="max-sm:hidden">{roleCell}</td>
      <td className="max-sm:hidden">{dates}</td>
      <td className="px-0!">
        <div className="flex justify-end">
          {!isGroup && (
            <Button variant="quiet" small aria-label={`Why? ${name}`} onClick={onWhy}>
              <CircleHelp className="sm:hidden" />
              <span className="max-sm:hidden">Why?</span>
            </Button>
          )}
          {may?.remove ? (
            <ChangeButton
              variant="quiet"
              small
              iconOnly
              title="Remove"
              aria-label={`Remove ${name}`}
              done={`Removed ${name}`}
              intents={[{ type: "member.remove", group: { id: group.id }, member: { id } }]}
              review={
                isGroup || stepsDown
                  ? {
                      title: `Take ${name} out of ${group.displayName}`,
                      confirm: "Remove",
                      danger: true,
                      note: stepsDown ? STEPPING_DOWN : undefined,
                    }
                  : undefined
              }
              {...(stepsDown && { goTo: "/" })}
            >
              <X />
            </ChangeButton>
          ) : (
            editable && <span className="w-8 sm:w-7" />
          )}
        </div>
      </td>
    </tr>
  );
}

type RoleSelectProps = Pick<RowProps, "group" | "member"> & { role: Role; stepsDown: boolean };

function RoleSelect({ group, member, role, stepsDown }: RoleSelectProps): ReactNode {
  const { actions } = useConsole();
  const changes = useChanges();
  const [shown, show] = useOptimistic(role);
  function choose(next: Role): void {
    const pair = { group: { id: group.id }, member: { id: member.id } };
    const run: Run = (options) =>
      actions.change([{ type: "member.update", ...pair, role: next, promote: true }], options);
    const done = (report: Report): string =>
      `${member.name} is now a ${next === "pi" ? "PI" : next}${siteRoleNote(report)}`;
    if (stepsDown)
      changes.review({
        title: "Change your own role",
        confirm: "Change role",
        note: STEPPING_DOWN,

        run,
        done,
      });
    else
      startTransition(async () => {
        show(next);
        await changes.applyOrToast(run, { done });
      });
  }
  return (
    <Select
      quiet
      className="-ml-1"
      aria-label={`Role of ${member.name}`}
      choices={roleChoices(group, role)}
      value={shown}
      onChoose={(value) => choose(value as Role)}
    />
  );
}
