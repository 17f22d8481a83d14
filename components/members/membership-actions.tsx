"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { LastDayField } from "@/components/dates/day-field";
import type { Selection } from "@/components/list/use-selection";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";
import { SelectField } from "@/components/ui/field";
import { Menu, MenuItem } from "@/components/ui/menu";
import { counted } from "@/lib/base/words";
import type { Role } from "@/lib/model/membership";
import type { MemberRow } from "@/lib/read/members/rows";
import type { MembershipBulk } from "@/lib/write/bulk/memberships";
import { ExtendDialog } from "./extend-dialog";
import { roleChoices } from "./roles";
import { useInvite } from "./use-invite";

export type Scope = {
  /** What "all" stands for. */
  all: Exclude<MembershipBulk["chosen"], unknown[]>;
  /** For one group's list. */
  group?: { id: number; name: string; roles: Role[] };
  /** `current` are direct members now. Former ones can be brought back, and any others only copied. */
  rows: "current" | "former" | "other";
};

export function MembershipActions({
  scope: { all, group, rows },
  selection,
}: {
  scope: Scope;
  selection: Selection<MemberRow>;
}): ReactNode {
  const { actions, viewer } = useConsole();
  const changes = useChanges();
  const invite = useInvite();
  const [open, setOpen] = useState<"extend" | "role" | "ends" | "copy">();
  const who = counted(selection.count, group ? "member" : "membership");
  const picked =
    selection.rows === "all" ? undefined : selection.rows.map(({ groupId, memberId }) => ({ groupId, memberId }));
  const run =
    (action: MembershipBulk["action"]): Run =>
    (options) =>
      actions.changeMemberships({ chosen: picked ?? all, action }, options);
  const dialog = { onClose: () => setOpen(undefined), onApplied: selection.clear };
  const review = (title: string, confirm: string, action: MembershipBulk["action"]) => (): void =>
    changes.review({ title, confirm, run: run(action), onApplied: selection.clear });

  return (
    <>
      {rows === "current" ? (
        <>
          <Button small onClick={() => setOpen("extend")}>
            Extend by…
          </Button>
          <Button
            small
            className="text-bad"
            onClick={review(`Remove ${who}${group ? ` from ${group.name}` : ""}`, "Remove", { type: "remove" })}
          >
            Remove
          </Button>
          <Menu trigger={<Button small>More</Button>}>
            <MenuItem onSelect={() => setOpen("ends")}>Set end date</MenuItem>
            {group && group.roles.length > 1 && <MenuItem onSelect={() => setOpen("role")}>Change role</MenuItem>}
            <MenuItem onSelect={() => setOpen("copy")}>Copy to a group</MenuItem>
            {viewer.mailIsOn && picked && (
              <MenuItem onSelect={() => invite({ personIds: picked.map(({ memberId }) => memberId) })}>Invite</MenuItem>
            )}
          </Menu>
        </>
      ) : (
        <>
          {rows === "former" && group && (
            <Button
              small
              onClick={review(`Add ${who} to ${group.name} again`, "Add", { type: "copy", toGroupId: group.id })}
            >
              Add again
            </Button>
          )}
          <Button small onClick={() => setOpen("copy")}>
            Copy to a group
          </Button>
        </>
      )}

      {open === "extend" && (
        <ExtendDialog
          title={`Extend ${who}`}
          submit="Extend"
          review={`Extend ${who}`}
          request={(by) => run({ type: "extend", by })}
          {...dialog}
        />
      )}
      {open === "role" && group && (
        <ChangeDialog
          title="Change role"
          submit="Change role"
          review={`Change the role of ${who}`}
          request={({ text }) => run({ type: "update", terms: { role: text("role") as Role } })}
          {...dialog}
        >
          <SelectField name="role" label="New role" choices={roleChoices(group.roles)} />
        </ChangeDialog>
      )}
      {open === "ends" && (
        <ChangeDialog
          title="Set end date"
          description="Each gets this very day, even if theirs is later. To renew, use Extend."
          submit="Set end date"
          review={`Set the end date of ${who}`}
          request={({ text }) => run({ type: "update", terms: { ends: text("ends") || null } })}
          {...dialog}
        >
          <LastDayField />
        </ChangeDialog>
      )}
      {open === "copy" && (
        <ChangeDialog
          title="Copy to a group"
          submit="Copy"
          review={`Copy ${who}`}
          request={({ text, has }) =>
            has("group") ? run({ type: "copy", toGroupId: Number(text("group")) }) : choose("group", "a group")
          }
          {...dialog}
        >
          <Picker name="group" label="Add them as members of" scope={{ groups: "update" }} except={group?.id} />
        </ChangeDialog>
      )}
    </>
  );
}
