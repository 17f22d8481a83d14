"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog, choose } from "@/components/changes/change-form";
import { folderChoice, TOP_LEVEL } from "@/components/folders/trail";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";
import { Choice, TextField } from "@/components/ui/field";
import { COPY_PARTS, type CopyPart } from "@/lib/model/intents/groups";
import type { GroupView } from "@/lib/read/groups/read";

const PART_WORDS: Record<CopyPart, string> = {
  members: "Its members",
  parents: "The groups that it is in",
  grantsOn: "The rights that others have on it",
  grantsHeld: "The rights that it has elsewhere",
  attributes: "Its types and attributes",
};

const NEEDS: Partial<Record<CopyPart, string>> = {
  parents: "Only if you can edit the members of each.",
  grantsHeld: "Only if you administer each of those.",
};

export function CopyGroup({ group }: { group: GroupView }): ReactNode {
  const [open, setOpen] = useState(false);
  const { sysadmin, creatableKinds } = useConsole().viewer;
  // With its members a lab's copy is a lab.
  const withoutMembers = group.kind === "lab" && !creatableKinds.includes("lab");
  const offered = COPY_PARTS.filter(
    (part) =>
      ({
        members: !withoutMembers,
        grantsOn: group.may.admin,
        attributes: group.may.attrRead,
        parents: true,
        grantsHeld: true,
      })[part],
  );
  return (
    <>
      <Button onClick={() => setOpen(true)}>Copy this group…</Button>
      {open && (
        <ChangeDialog
          title={`Copy ${group.displayName}`}
          description={
            withoutMembers &&
            "The copy is an ordinary group. To fill it, tick members in the lab’s list and choose Copy to a group."
          }
          submit="Copy"
          review={`Copy ${group.displayName}`}
          done={({ text }) => `Created ${text("name")} as a copy`}
          goTo={({ subjectId }) => `/groups/${subjectId}`}
          request={({ text, has, on }) =>
            has("folder")
              ? [
                  {
                    type: "group.copy",
                    group: { id: group.id },
                    folder: { id: Number(text("folder")) },
                    fields: { displayName: text("name") },
                    parts: offered.filter(on),
                  },
                ]
              : choose("folder", "a folder")
          }
          onClose={() => setOpen(false)}
        >
          <TextField name="name" label="Name of the copy" defaultValue={`${group.displayName} copy`} required />
          <Picker
            name="folder"
            label="Folder"
            scope={{ folders: "create" }}
            initial={group.may.createBeside ? folderChoice(group.trail) : TOP_LEVEL}
            extra={TOP_LEVEL}
          />
          <fieldset className="grid gap-1">
            <legend className="mb-1.5 text-[13px] font-medium">Copy too</legend>
            {offered.map((part) => (
              <Choice
                key={part}
                name={part}
                label={PART_WORDS[part]}
                defaultChecked={sysadmin || !(part in NEEDS)}
                hint={sysadmin ? undefined : NEEDS[part]}
              />
            ))}
          </fieldset>
        </ChangeDialog>
      )}
    </>
  );
}
