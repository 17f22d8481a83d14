"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { LastDayField } from "@/components/dates/day-field";
import { ReasonField } from "@/components/members/terms";
import { useConsole } from "@/components/shell/console-context";
import { MultiPicker, Picker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";

export function JoinGroups({ id, name }: { id: number; name: string }): ReactNode {
  const { actions } = useConsole();
  const [open, setOpen] = useState<"add" | "copy">();
  const onClose = (): void => setOpen(undefined);
  return (
    <>
      <Button onClick={() => setOpen("copy")}>Copy someone’s groups</Button>
      <Button variant="primary" onClick={() => setOpen("add")}>
        Add to groups
      </Button>
      {open === "add" && (
        <ChangeDialog
          title={`Add ${name} to groups`}
          submit="Add"
          review={`Add ${name} to groups`}
          onClose={onClose}
          request={({ all, text }) => {
            const intents = all("group").map((groupId) => ({
              type: "member.add" as const,
              group: { id: Number(groupId) },
              member: { id },
              ends: text("ends") || undefined,
              reason: text("reason") || undefined,
            }));
            return intents.length > 0
              ? (options) => actions.changeEach(intents, options)
              : choose("group", "at least one group");
          }}
        >
          <MultiPicker name="group" label="Groups" scope={{ groups: "update" }} />
          <LastDayField />
          <ReasonField />
        </ChangeDialog>
      )}
      {open === "copy" && (
        <ChangeDialog
          title="Copy someone’s groups"
          description={`${name} joins, as a plain member, each group that they are directly in and whose members you can edit.`}
          submit="Add"
          review={`Add ${name} to the same groups`}
          onClose={onClose}
          request={({ has, text }) =>
            has("member")
              ? [{ type: "member.copyGroups", from: { id: Number(text("member")) }, to: { id } }]
              : choose("member", "a person")
          }
        >
          <Picker name="member" label="Same groups as" scope={{ people: "open" }} except={id} />
        </ChangeDialog>
      )}
    </>
  );
}
