import { History } from "lucide-react";
import type { ReactNode } from "react";
import { UndoButton } from "@/components/changes/change-form";
import { LineWords } from "@/components/changes/lines";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Name } from "@/components/ui/named";
import { Empty } from "@/components/ui/page";
import { showMoment } from "@/lib/base/dates";
import { capitalised, counted } from "@/lib/base/words";
import type { ChangeRow } from "@/lib/history/heads";
import type { HistoryQuery } from "@/lib/history/list";
import { occasionOf } from "@/lib/history/occasion";
import type { Sentence } from "@/lib/history/sentence";
import { actorlessName, DOOR_LABELS } from "@/lib/model/actor";

export function ChangeSentence({
  change: { actor, caller, sentence, undoOf, inPart, door, source },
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
      {actor ? <Name of={actor} /> : <span className="font-medium">{actorlessName({ door, source })}</span>}
      {caller && ","}{" "}
      {undoOf && (
        <>
          undid {inPart && "part of "}
          <Link href={`/history/${undoOf}`} className="name-link underline decoration-edge">
            change {undoOf}
          </Link>
          , and so{" "}
        </>
      )}
      <Words sentence={sentence} />
    </>
  );
}

export function Words({ sentence }: { sentence: Sentence }): ReactNode {
  // biome-ignore lint/suspicious/noArrayIndexKey: a sentence's parts are never reordered.
  return sentence.map((part, index) => (typeof part === "string" ? part : <Name key={index} of={part} />));
}

/** "by SCIM", "from roster.csv". Nothing for an ordinary edit in the console. */
export function originOf({ door, source, ...change }: ChangeRow): string {
  if (door === "source") return "by a run of this source";
  return [occasionOf(change), door !== "console" && `by ${DOOR_LABELS[door]}`, source && `from ${source}`]
    .filter(Boolean)
    .join(", ");
}

/** `filter` is the person or the group whose History this is. A change then opens at its rows about them. */
export function ChangeList({
  changes,
  timeZone,
  filter = {},
}: {
  changes: ChangeRow[];
  timeZone: string;
  filter?: Pick<HistoryQuery, "person" | "group">;
}): ReactNode {
  if (changes.length === 0) return <Empty icon={History} title="No changes to show" />;
  const detailsOf = ({ id, share }: ChangeRow): string => {
    const about = share ? filter.person : filter.group;
    return `/history/${id}${about ? `?about=${about}` : ""}`;
  };
  return (
    <ul className="divide-y border-y">
      {changes.map((change) => (
        <li key={change.id} className="flex items-center gap-3 py-2">
          <div className="min-w-0 flex-1 wrap-anywhere">
            <p>
              <ChangeSentence change={change} />
            </p>
            <Particulars change={change} />
            {change.otherGroups > 0 && (
              <p className="text-[13px] text-muted">
                Part of one change to this and {counted(change.otherGroups, "other group")}
              </p>
            )}
            <p className="text-xs text-muted">
              <Link
                href={detailsOf(change)}
                className="inline-block py-1 underline decoration-edge underline-offset-2 hover:text-ink"
              >
                Change {change.id}, <time dateTime={change.at}>{showMoment(change.at, timeZone)}</time>
              </Link>{" "}
              {originOf(change)}
            </p>
          </div>
          {change.undoneBy && <Badge>Undone</Badge>}
          {change.mayUndo && (
            <UndoButton
              changeId={change.id}
              part={change.part}
              variant="quiet"
              small
              className="print:hidden"
              aria-label={`Undo ${change.part ? "this part of " : ""}change ${change.id}`}
            >
              Undo{change.part && " this part"}
            </UndoButton>
          )}
        </li>
      ))}
    </ul>
  );
}

/** What the sentence leaves out. */
function Particulars({ change: { particulars = [], share } }: { change: ChangeRow }): ReactNode {
  const [first, second] = particulars;
  return (
    <div className="text-[13px] text-muted">
      {share && <Words sentence={share} />}
      {first && !second && !first.isRight
        ? capitalised(first.detail)
        : particulars.map((line) => (
            <p key={[line.subject.hint, line.verb, line.place?.hint, line.detail].join()}>
              <LineWords line={line} />
            </p>
          ))}
    </div>
  );
}
