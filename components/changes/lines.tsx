import clsx from "clsx";
import { Minus, Pencil, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Name } from "@/components/ui/named";
import { listsBy } from "@/lib/base/maps";
import { capitalised, counted } from "@/lib/base/words";
import type { Line } from "@/lib/write/describe";

const MARKS = {
  add: { Icon: Plus, colour: "text-good" },
  remove: { Icon: Minus, colour: "text-bad" },
  change: { Icon: Pencil, colour: "text-muted" },
};

/** Each verb as a plan says it. */
const TO_DO: Record<string, string> = {
  "added to": "add to",
  "removed from": "remove from",
  "changed in": "change in",
  "given a right on": "give a right on",
  "lost a right on": "take a right on",
  "merged into": "merge into",
  created: "create",
  changed: "change",
  deleted: "delete",
  restored: "restore",
  erased: "erase",
  deactivated: "deactivate",
  reactivated: "reactivate",
};

/** `isNew` says that the same change created the subject. `action` stands at the end of the line. */
export type ShownLine = Line & { isNew?: boolean; action?: ReactNode };
type Row = { lines: ShownLine[]; moreLines?: number };

export const bySubject = (lines: ShownLine[]): Row[] =>
  Array.from(
    listsBy(lines, ({ subject: { type, id, hint, name } }) => [type, id, hint, name].join()).values(),
    (own) => ({ lines: own }),
  );

/** A row for each person or thing. A plan's are worded as things to do, and have no links, since following one would leave it behind. */
export function ChangeRows({ rows, planned }: { rows: Row[]; planned?: boolean }): ReactNode {
  return (
    <ul className="divide-y">
      {rows.map((row, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: the list is replaced whole, never reordered.
        <ChangeRow key={index} {...row} planned={planned} />
      ))}
    </ul>
  );
}

function ChangeRow({ lines, moreLines = 0, planned }: Row & { planned?: boolean }): ReactNode {
  const [{ subject }] = lines as [ShownLine];
  // What else there is to say of someone new says that they are made.
  const told = lines.filter(({ verb }) => verb !== "created" || lines.length === 1);
  return (
    <li className="grid grid-cols-1 gap-x-4 gap-y-0.5 py-2 wrap-anywhere sm:grid-cols-[2fr_3fr]">
      <p>
        <Subject of={subject} plain={planned} />{" "}
        {(told.length < lines.length || lines[0]?.isNew) && <Badge tone="good">New</Badge>}{" "}
        {subject.hint !== subject.name && <span className="text-xs text-muted">{subject.hint}</span>}
      </p>
      <div className="grid content-start gap-0.5">
        {told.map(({ tone, verb, place, detail, cuts, action }) => {
          const { Icon, colour } = MARKS[tone];
          return (
            <div key={[verb, place?.hint, detail].join()} className="flex items-start gap-2">
              <Icon className={clsx("mt-[3px] size-3.5 shrink-0", cuts ? "text-bad" : colour)} />
              <p className="min-w-0 flex-1">
                {capitalised((planned && TO_DO[verb]) || verb)} {place && <Name of={place} plain={planned} />}
                {detail && " · "}
                {/* A block, so that it moves to the next line whole before it breaks inside a date. */}
                {detail && <span className={clsx("inline-block", cuts ? "text-bad" : "text-muted")}>{detail}</span>}
              </p>
              {action}
            </div>
          );
        })}
        {moreLines > 0 && <p className="pl-5.5 text-muted">…and {counted(moreLines, "more change")}</p>}
      </div>
    </li>
  );
}

function Subject({ of, plain }: { of: Line["subject"]; plain?: boolean }): ReactNode {
  return (
    <>
      {of.type === "folder" && "Folder "}
      {of.type === "attribute" && "Attribute "}
      <Name of={of} plain={plain} />
    </>
  );
}

/** One line as running text. */
export function LineWords({ line: { subject, verb, place, detail } }: { line: Line }): ReactNode {
  return (
    <>
      <Subject of={subject} plain /> {verb} {place && <Name of={place} plain />}
      {detail && <span className="text-muted"> · {detail}</span>}
    </>
  );
}
