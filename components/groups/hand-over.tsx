"use client";

import type { ReactNode } from "react";
import { ChangeForm, choose } from "@/components/changes/change-form";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { SelectField } from "@/components/ui/field";
import { listed } from "@/lib/base/words";
import type { Intent } from "@/lib/model/intents/intent";
import { appointing } from "@/lib/model/intents/members";
import type { GroupView } from "@/lib/read/groups/read";

/** A PI hands over their own place, and an administrator that of all the `pis`. */
export function HandOver({ lab, pis }: { lab: GroupView; pis: { id: number; name: string }[] }): ReactNode {
  const { viewer } = useConsole();
  const isOwn = lab.ownRole === "pi";
  const group = { id: lab.id };
  const leaving = isOwn ? [viewer] : pis;
  return (
    <ChangeForm
      submit="Hand over"
      review={`Hand over ${lab.displayName}`}
      done={`${lab.displayName} is handed over`}
      note={
        isOwn && !viewer.sysadmin
          ? "As its former PI you cannot undo this. The new PI or an administrator can give the lab back."
          : undefined
      }
      goTo={() => (isOwn ? "/" : `/groups/${lab.id}`)}
      request={({ text, has }) => {
        if (!has("role")) return choose("role", "the new PI");
        const [personId, afterwards] = [Number(text("role")), text("afterwards") as "member" | "manager" | "leave"];
        const steppingDown = ({ id }: { id: number }): Intent =>
          afterwards === "leave"
            ? { type: "member.remove", group, member: { id } }
            : { type: "member.update", group, member: { id }, role: afterwards };
        return [
          appointing({ groupId: lab.id, personId, isLab: true }),
          ...leaving.filter(({ id }) => id !== personId).map(steppingDown),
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
        except={leaving.length === 1 ? leaving[0]?.id : undefined}
      />
      {leaving.length > 0 && (
        <SelectField
          name="afterwards"
          label={`And ${isOwn ? "you" : listed(leaving.map(({ name }) => name))}`}
          choices={{ member: "Stay as a member", manager: "Stay as a manager", leave: "Leave the lab" }}
        />
      )}
    </ChangeForm>
  );
}
