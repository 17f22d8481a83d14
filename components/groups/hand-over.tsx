"use client";

import type { ReactNode } from "react";
import { ChangeForm, choose } from "@/components/changes/change-form";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { SelectField } from "@/components/ui/field";
import type { GroupView } from "@/lib/read/groups/read";

/** For a lab's own PI. */
export function HandOver({ lab }: { lab: GroupView }): ReactNode {
  const { viewer } = useConsole();
  const group = { id: lab.id };
  const self = { id: viewer.id };
  return (
    <ChangeForm
      submit="Hand over"
      review={`Hand over ${lab.displayName}`}
      done={`${lab.displayName} is handed over`}
      note={
        viewer.sysadmin
          ? undefined
          : "As its former PI you cannot undo this. The new PI or an administrator can give the lab back."
      }
      goTo={() => "/"}
      request={({ text, has }) => {
        if (!has("role")) return choose("role", "the new PI");
        const afterwards = text("afterwards") as "member" | "manager" | "leave";
        return [
          {
            type: "member.add",
            group,
            member: { id: Number(text("role")) },
            role: "pi",
            starts: null,
            ends: null,
            promote: true,
          },
          afterwards === "leave"
            ? { type: "member.remove", group, member: self }
            : { type: "member.update", group, member: self, role: afterwards },
        ];
      }}
    >
      <Picker
        name="role"
        label="New PI"
        scope={{ people: "lead" }}
        hint={
          viewer.sysadmin ? undefined : "Only people with the PI site role are listed. A system administrator gives it."
        }
        except={viewer.id}
      />
      <SelectField
        name="afterwards"
        label="And you"
        choices={{ member: "Stay as a member", manager: "Stay as a manager", leave: "Leave the lab" }}
      />
    </ChangeForm>
  );
}
