"use client";

import { type ReactNode, useState } from "react";
import { ChangeButton, ChangeDialog, choose } from "@/components/changes/change-form";
import { MultiPicker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";
import type { GroupView } from "@/lib/read/groups/read";
import { RuleFields, ruleFrom } from "./rule-fields";

/** For an admin of a group that is neither a lab nor a service identity. */
export function RuleActions({ group, isEmpty }: { group: GroupView; isEmpty: boolean }): ReactNode {
  const [open, setOpen] = useState<"rule" | "require">();
  const ref = { id: group.id };
  const usesHidden = [group.rule?.left, group.rule?.right].some((factor) => factor?.type === "hidden");
  const lastingly = usesHidden
    ? "The rule uses a group that you cannot see, so you will not be able to put it back."
    : undefined;
  const close = (): void => setOpen(undefined);
  return (
    <div className="flex flex-wrap gap-2">
      {(group.rule || isEmpty) && (
        <Button onClick={() => setOpen("rule")}>{group.rule ? "Change the rule…" : "Follow a rule…"}</Button>
      )}
      {!group.rule && group.may.createBeside && (
        <Button onClick={() => setOpen("require")}>Require another group…</Button>
      )}
      {group.rule && (
        <ChangeButton
          intents={[{ type: "group.compose", group: ref, rule: null }]}
          done={`Removed the rule of ${group.displayName}`}
          review={{
            title: `Remove the rule of ${group.displayName}`,
            confirm: "Remove the rule",
            danger: true,
            note: lastingly,
          }}
        >
          Remove the rule…
        </ChangeButton>
      )}
      {open === "rule" && (
        <ChangeDialog
          title={`Rule for ${group.displayName}`}
          submit="Save the rule"
          note={lastingly}
          done={`Saved the rule of ${group.displayName}`}
          review={`Change who is in ${group.displayName}`}
          request={(values) => {
            const rule = ruleFrom(values);
            return "message" in rule ? rule : [{ type: "group.compose", group: ref, rule }];
          }}
          onClose={close}
        >
          <RuleFields rule={group.rule} except={group.id} />
        </ChangeDialog>
      )}
      {open === "require" && (
        <ChangeDialog
          title="Require another group"
          description={`The members of ${group.displayName} will count only while they are also in the groups that you choose. You will keep adding people by hand, in a new group beside it.`}
          submit="Require"
          done={`${group.displayName} now follows a rule`}
          note="The direct members move to the hand-kept group. Only those who are not in a required group stop counting."
          review={`Require another group for ${group.displayName}`}
          request={({ all }) =>
            all("required").length > 0
              ? [{ type: "group.require", group: ref, required: all("required").map((id) => ({ id: Number(id) })) }]
              : choose("required", "a group")
          }
          onClose={close}
        >
          <MultiPicker name="required" label="Only while also in" scope={{ groups: "read" }} except={group.id} />
        </ChangeDialog>
      )}
    </div>
  );
}
