"use client";

import { Lock } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactNode, startTransition, useOptimistic } from "react";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { Select } from "@/components/ui/field";
import { Link } from "@/components/ui/link";
import { FLOATING } from "@/components/ui/styles";
import { ROLE_LABELS, type Role } from "@/lib/model/membership";
import type { MemberRow } from "@/lib/read/members/rows";
import type { Report } from "@/lib/write/report";
import { roleChoices, STEPPING_DOWN, siteRoleNote } from "./roles";

/** The row is the viewer's own, and their rights may rest on its role. */
export function useIsOwnRole({ memberId, role }: MemberRow): boolean {
  const { viewer } = useConsole();
  return memberId === viewer.id && role !== "member" && !viewer.sysadmin;
}

export function useSetRole(row: MemberRow): (role: Role) => Promise<unknown> {
  const { actions } = useConsole();
  const changes = useChanges();
  const isOwn = useIsOwnRole(row);
  return async (role) => {
    const run: Run = (options) =>
      actions.change(
        [{ type: "member.update", group: { id: row.groupId }, member: { id: row.memberId }, role, promote: true }],
        options,
      );
    const done = (report: Report): string =>
      `${row.member.name} is now a ${role === "pi" ? "PI" : role}${siteRoleNote(report)}`;
    return isOwn
      ? changes.review({ title: "Change your own role", confirm: "Change role", note: STEPPING_DOWN, run, done })
      : changes.applyOrToast(run, { done });
  };
}

/** `name` tells the row from the others in its list. */
export function RoleCell({ row, name }: { row: MemberRow; name: string }): ReactNode {
  const { role, isGroup, isOnlyPi, may } = row;
  const [shown, show] = useOptimistic(role);
  const setRole = useSetRole(row);
  if (isOnlyPi && may.giveRoles.includes("pi"))
    return (
      <Popover.Root>
        <Popover.Trigger asChild>
          <Button
            variant="quiet"
            small
            aria-label={`PI, which cannot be changed here: ${name}`}
            className="-ml-2 text-sm! font-normal"
          >
            <span className="text-ink">PI</span> <Lock className="size-3.5!" />
          </Button>
        </Popover.Trigger>
        <Popover.Portal>
          <Popover.Content
            aria-label="Why it is locked"
            align="start"
            sideOffset={4}
            collisionPadding={12}
            className={`${FLOATING} w-72 p-3`}
          >
            <OnlyPiWords row={row} />
          </Popover.Content>
        </Popover.Portal>
      </Popover.Root>
    );
  if (!may.setRole || !shown)
    return (
      <span className={role && !isGroup ? undefined : "text-muted"}>
        {isGroup ? "Group" : role ? ROLE_LABELS[role] : "Inherited"}
      </span>
    );
  return (
    <Select
      quiet
      className="-ml-1"
      aria-label={`Role of ${name}`}
      choices={roleChoices(may.giveRoles)}
      value={shown}
      onChoose={(value) =>
        startTransition(async () => {
          show(value as Role);
          await setRole(value as Role);
        })
      }
    />
  );
}

export function OnlyPiWords({ row }: { row: MemberRow }): ReactNode {
  return (
    <p className="wrap-anywhere">
      A lab needs a PI with no end date, and {row.member.name} is the only one. Appoint another, or{" "}
      <Link href={`/groups/${row.groupId}/settings`} className="link">
        hand over the lab
      </Link>
      .
    </p>
  );
}
