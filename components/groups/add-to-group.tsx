"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { Picker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";

/** Gives a group a parent. */
export function AddToGroup({ id, name }: { id: number; name: string }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button onClick={() => setOpen(true)}>Add to a group…</Button>
      {open && (
        <ChangeDialog
          title={`Add ${name} to a group`}
          description="Everyone in it becomes a member there too."
          submit="Add"
          review={`Add ${name} to a group`}
          onClose={() => setOpen(false)}
          request={({ text, has }) =>
            has("group")
              ? [{ type: "member.add", group: { id: Number(text("group")) }, member: { id } }]
              : choose("group", "a group")
          }
        >
          <Picker name="group" label="Group" scope={{ groups: "update" }} except={id} />
        </ChangeDialog>
      )}
    </>
  );
}
