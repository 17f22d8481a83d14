import type { ReactNode } from "react";
import { TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import type { Guards } from "@/lib/model/source";

export function GuardFields({ guards, of }: { guards: Guards; of: "source" | "target" }): ReactNode {
  const number = (name: keyof Guards, label: string): ReactNode => (
    <TextField
      {...{ name, label }}
      type="number"
      required
      {...(/percent/i.test(name) ? { min: 0, max: 100 } : { min: 1 })}
      defaultValue={guards[name]}
    />
  );
  return (
    <div className="grid grid-cols-2 items-end gap-x-3 gap-y-4">
      {number("groupPercent", "A group loses more than (%)")}
      {number("groupLeast", "…and has at least (members)")}
      {number("percent", `The ${of} loses more than (%)`)}
      {number("least", "…and at least (memberships)")}
    </div>
  );
}

export const guardsIn = (text: Values["text"]): Guards => ({
  groupPercent: Number(text("groupPercent")),
  groupLeast: Number(text("groupLeast")),
  percent: Number(text("percent")),
  least: Number(text("least")),
});
