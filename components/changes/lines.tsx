import clsx from "clsx";
import { Minus, Pencil, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Name } from "@/components/ui/named";
import type { Line } from "@/lib/write/describe";

const MARKS = {
  add: { Icon: Plus, colour: "text-good" },
  remove: { Icon: Minus, colour: "text-bad" },
  change: { Icon: Pencil, colour: "text-muted" },
};

/** `plain` leaves out the links, for a dialog that following one would leave behind. */
export function Lines({ lines, plain }: { lines: Line[]; plain?: boolean }): ReactNode {
  return (
    <ul className="divide-y">
      {lines.map((line, index) => {
        const { Icon, colour } = MARKS[line.tone];
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: the list is replaced whole, never reordered.
          <li key={index} className="flex gap-2.5 py-2">
            <Icon className={clsx("mt-[3px] size-3.5 shrink-0", colour)} />
            <p className="min-w-0 wrap-anywhere">
              <LineWords line={line} plain={plain} hinted />
            </p>
          </li>
        );
      })}
    </ul>
  );
}

/** `hinted` adds the subject's login or path. */
export function LineWords({
  line: { subject, verb, place, detail },
  plain,
  hinted,
}: {
  line: Line;
  plain?: boolean;
  hinted?: boolean;
}): ReactNode {
  return (
    <>
      {subject.type === "folder" && "Folder "}
      {subject.type === "attribute" && "Attribute "}
      <Name of={subject} plain={plain} />
      {hinted && subject.hint && subject.hint !== subject.name && (
        <span className="text-xs text-muted"> {subject.hint}</span>
      )}{" "}
      {verb} {place && <Name of={place} plain={plain} />}
      {detail && <span className="text-muted"> · {detail}</span>}
    </>
  );
}
