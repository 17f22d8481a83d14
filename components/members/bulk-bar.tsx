"use client";

import { X } from "lucide-react";
import { type ReactNode, type Ref, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";
import { SelectField } from "@/components/ui/field";
import { counted, showNumber } from "@/lib/base/words";
import type { Role } from "@/lib/model/membership";
import type { GroupView } from "@/lib/read/groups/read";
import type { Bulk, Selection } from "@/lib/write/member-editor";
import { LastDayField } from "./last-day";
import { roleChoices } from "./roles";
import { useInvite } from "./use-invite";

type BulkBarProps = {
  group: GroupView;
  selection: Selection;
  count: number;
  /** The selected are direct members now. Any other selection can only be copied. */
  editable: boolean;
  /** Offered when a whole page is selected and the list has more. */
  more?: { total: number; select: () => void };
  onDone: () => void;
  ref: Ref<HTMLElement>;
};

export function BulkBar({ group, selection, count, editable, more, onDone, ref }: BulkBarProps): ReactNode {
  const { actions, viewer } = useConsole();
  const changes = useChanges();
  const invite = useInvite();
  const [open, setOpen] = useState<"role" | "ends" | "copy">();
  const who = counted(count, "member");
  const run =
    (action: Bulk["action"]): Run =>
    (options) =>
      actions.changeSelected({ ...selection, action }, options);
  const dialog = { onClose: () => setOpen(undefined), onApplied: onDone };
  const { members } = selection;

  return (
    <section
      ref={ref}
      aria-label="Selected members"
      className="sticky bottom-4 z-10 mx-auto mt-3 flex w-fit flex-wrap items-center justify-center gap-1.5 rounded-xl border border-edge bg-raised py-2 pr-2 pl-4 shadow-lg"
    >
      <span className="figures mr-1 font-medium">{showNumber(count)} selected</span>
      <span className="hidden text-xs text-muted group-has-[[type=checkbox]:focus-visible]/members:inline">
        Enter comes here
      </span>
      {more && (
        <Button variant="quiet" small className="text-accent!" onClick={more.select}>
          Select all {showNumber(more.total)}
        </Button>
      )}
      {editable && group.rolesToGive.length > 1 && (
        <Button small onClick={() => setOpen("role")}>
          Change role
        </Button>
      )}
      {editable && (
        <Button small onClick={() => setOpen("ends")}>
          Set end date
        </Button>
      )}
      <Button small onClick={() => setOpen("copy")}>
        Copy to a group
      </Button>
      {editable && viewer.mailIsOn && Array.isArray(members) && (
        <Button small onClick={() => invite({ personIds: members })}>
          Invite
        </Button>
      )}
      {editable && (
        <Button
          small
          className="text-bad"
          onClick={() =>
            changes.review({
              title: `Remove ${who} from ${group.displayName}`,
              confirm: "Remove",
              danger: true,
              run: run({ type: "remove" }),
              onApplied: onDone,
            })
          }
        >
          Remove
        </Button>
      )}
      <Button variant="quiet" small iconOnly aria-label="Clear the selection" onClick={onDone}>
        <X />
      </Button>

      {open === "role" && (
        <ChangeDialog
          title="Change role"
          submit="Change role"
          review={`Change the role of ${who}`}
          request={({ text }) => run({ type: "update", terms: { role: text("role") as Role } })}
          {...dialog}
        >
          <SelectField name="role" label="New role" choices={roleChoices(group)} />
        </ChangeDialog>
      )}
      {open === "ends" && (
        <ChangeDialog
          title="Set end date"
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
          <Picker name="group" label="Add them as members of" scope={{ groups: "update" }} except={group.id} />
        </ChangeDialog>
      )}
    </section>
  );
}
