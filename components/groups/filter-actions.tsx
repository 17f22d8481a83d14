"use client";

import { type ReactNode, useState } from "react";
import { ChangeButton, ChangeDialog } from "@/components/changes/change-form";
import { Button } from "@/components/ui/button";
import type { Intent } from "@/lib/model/intents/intent";
import type { GroupView } from "@/lib/read/groups/read";
import { FilterFields } from "./filter-fields";

/** For an administrator, on a group that is kept by hand or follows a filter. */
export function FilterActions({ group }: { group: Pick<GroupView, "id" | "displayName" | "filter"> }): ReactNode {
  const [open, setOpen] = useState(false);
  const { id, displayName: name, filter } = group;
  const setting = (next: string | null): Intent[] => [
    { type: "group.update", group: { id }, fields: { filter: next } },
  ];
  return (
    <>
      <Button onClick={() => setOpen(true)}>{filter ? "Change the rule…" : "Follow attributes…"}</Button>
      {filter && (
        <ChangeButton
          intents={setting(null)}
          done={`Removed the rule of ${name}`}
          review={{ title: `Remove the rule of ${name}`, confirm: "Remove the rule" }}
        >
          Remove the rule…
        </ChangeButton>
      )}
      {open && (
        <ChangeDialog
          title={`Rule for ${name}`}
          description="People join and leave as their attributes change. Nobody is added by hand."
          wide
          submit="Save the rule"
          done={`Saved the rule of ${name}`}
          review={`Change who is in ${name}`}
          request={({ text }) => setting(text("filter"))}
          onClose={() => setOpen(false)}
        >
          <FilterFields filter={filter} />
        </ChangeDialog>
      )}
    </>
  );
}
