import type { ReactNode } from "react";
import { Picker } from "@/components/shell/picker";
import { Notice } from "@/components/ui/notice";
import { counted, listed } from "@/lib/base/words";
import type { Unled } from "@/lib/write/left-unled";

export type Successor = { groupId: number; personId: number; isLab: boolean };

const MOST_NAMED = 20;

type UnledProps = { still: Unled[]; asked?: Unled[]; onAppoint?: (group: Unled, personId: number | undefined) => void };

/** The labs and groups that a plan would leave with nobody in charge, and perhaps a place to name who takes over each. */
export function UnledNotice({ still, asked = still, onAppoint }: UnledProps): ReactNode {
  if (asked.length === 0) return null;
  const named = (isLab: boolean): string | false => {
    const names = still.filter((group) => group.isLab === isLab).map(({ name }) => name);
    const shown =
      names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), counted(names.length - MOST_NAMED, "other")] : names;
    return names.length > 0 && `${listed(shown)} would be left without a ${isLab ? "PI" : "manager"}. `;
  };
  return (
    <Notice tone={still.length > 0 ? "warn" : "good"}>
      <p>
        {named(true)}
        {named(false)}
        {still.length === 0 ? "Each has a successor." : onAppoint && "Name a successor now, or later from Home."}
      </p>
      {onAppoint &&
        asked
          .slice(0, MOST_NAMED)
          .map((group) => (
            <Picker
              key={group.id}
              name={`successor ${group.id}`}
              label={`New ${group.isLab ? "PI" : "manager"} of ${group.name}`}
              scope={{ people: group.isLab ? "lead" : "add" }}
              className="max-w-sm"
              onChange={(picked) => onAppoint(group, picked?.id)}
            />
          ))}
    </Notice>
  );
}
