import { History } from "lucide-react";
import type { ReactNode } from "react";
import { UndoButton } from "@/components/changes/change-form";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Name } from "@/components/ui/named";
import { Empty } from "@/components/ui/page";
import { DOOR_LABELS } from "@/lib/access/actor";
import type { ChangeRow } from "@/lib/history/list";
import { showMoment } from "@/lib/text/dates";

export function ChangeSentence({
  change: { actor, caller, sentence, undoOf, door },
}: {
  change: ChangeRow;
}): ReactNode {
  return (
    <>
      {caller && (
        <>
          <Name of={caller} />, acting as{" "}
        </>
      )}
      {actor ? <Name of={actor} /> : <span className="font-medium">{door === "cli" ? "The operator" : "Muster"}</span>}
      {caller && ","}{" "}
      {undoOf && (
        <>
          undid{" "}
          <Link href={`/history/${undoOf}`} className="name-link underline decoration-edge">
            change {undoOf}
          </Link>
          , and so{" "}
        </>
      )}
      {/* biome-ignore lint/suspicious/noArrayIndexKey: a sentence's parts are never reordered. */}
      {sentence.map((part, index) => (typeof part === "string" ? part : <Name key={index} of={part} />))}
    </>
  );
}

/** "by SCIM", "from roster.csv". Nothing for an ordinary edit in the console. */
export function originOf({ door, source }: ChangeRow): string {
  return [door !== "console" && `by ${DOOR_LABELS[door]}`, source && `from ${source}`].filter(Boolean).join(", ");
}

export function ChangeList({ changes, timeZone }: { changes: ChangeRow[]; timeZone: string }): ReactNode {
  if (changes.length === 0) return <Empty icon={History} title="No changes to show" />;
  return (
    <ul className="divide-y border-y">
      {changes.map((change) => (
        <li key={change.id} className="flex items-center gap-3 py-2">
          <div className="min-w-0 flex-1 wrap-anywhere">
            <p>
              <ChangeSentence change={change} />
            </p>
            <p className="text-xs text-muted">
              <Link
                href={`/history/${change.id}`}
                aria-label={`${showMoment(change.at, timeZone)}: details of change ${change.id}`}
                className="inline-block py-1 underline decoration-edge underline-offset-2 hover:text-ink"
              >
                <time dateTime={change.at}>{showMoment(change.at, timeZone)}</time>
              </Link>{" "}
              {originOf(change)}
            </p>
          </div>
          {change.undoneBy && <Badge>Undone</Badge>}
          {change.mayUndo && (
            <UndoButton changeId={change.id} variant="quiet" small aria-label={`Undo change ${change.id}`}>
              Undo
            </UndoButton>
          )}
        </li>
      ))}
    </ul>
  );
}
