import clsx from "clsx";
import type { ReactNode } from "react";
import { UndoButton } from "@/components/changes/change-form";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { showMoment } from "@/lib/base/dates";
import { counted } from "@/lib/base/words";
import { summaryWords } from "@/lib/model/summary";
import type { PastRun } from "@/lib/sync/sources/read";

type Props = { runs: PastRun[]; timeZone: string };

const wordsOf = ({ status, summary }: PastRun): string =>
  status === "ok" ? summaryWords(summary) : `${status === "held" ? "Held" : "Failed"}, and nothing changed`;

const KEY = { Added: "bg-accent-solid", Removed: "bg-muted", Held: "bg-warn", Failed: "bg-bad" };

/** The latest is on the right. Each run has a mark on the line, so that one which changed nothing still shows. */
export function RunsChart({ runs, timeZone, room }: Props & { room: number }): ReactNode {
  const applied = runs.filter(({ status }) => status === "ok");
  const most = Math.max(1, ...applied.flatMap(({ summary }) => [summary.membersAdded, summary.membersRemoved]));
  // At least a sliver, so that the first run does not make every other look empty.
  const height = (count: number): string => (count === 0 ? "0" : `max(3px, ${(100 * count) / most}%)`);
  return (
    <figure className="grid gap-2 rounded-lg border p-3">
      <figcaption className="flex flex-wrap gap-x-4 text-[13px]">
        {Object.entries(KEY).map(([label, colour]) => (
          <span key={label} className="flex items-center gap-1.5">
            <span className={`size-2 rounded-xs ${colour}`} />
            {label}
          </span>
        ))}
      </figcaption>
      <div className="grid h-20 gap-1" style={{ gridTemplateColumns: `repeat(${room}, minmax(0, 1fr))` }}>
        {runs.toReversed().map((run) => {
          const { id, at, status, summary } = run;
          const words = `${showMoment(at, timeZone)}: ${wordsOf(run)}`;
          return (
            <div key={id} role="img" aria-label={words} title={words} className="flex flex-col gap-0.5 hover:bg-panel">
              <div className="flex flex-1 items-end gap-px">
                {status === "ok" && (
                  <>
                    <div
                      className={`flex-1 rounded-t-xs ${KEY.Added}`}
                      style={{ height: height(summary.membersAdded) }}
                    />
                    <div
                      className={`flex-1 rounded-t-xs ${KEY.Removed}`}
                      style={{ height: height(summary.membersRemoved) }}
                    />
                  </>
                )}
              </div>
              <div
                className={clsx("h-1.5 rounded-xs", { ok: "bg-line", held: KEY.Held, failed: KEY.Failed }[status])}
              />
            </div>
          );
        })}
      </div>
    </figure>
  );
}

export function RunList({ runs, timeZone }: Props): ReactNode {
  return (
    <ul className="divide-y border-y">
      {runs.map((run) => {
        const { id, at, changeId, undoneBy, notes } = run;
        return (
          <li key={id} className="flex items-center gap-3 py-2">
            <div className="min-w-0 flex-1 wrap-anywhere">
              <p>{wordsOf(run)}</p>
              <p className="text-xs text-muted">
                <time dateTime={at}>{showMoment(at, timeZone)}</time>
                {changeId && (
                  <Link
                    href={`/history/${changeId}`}
                    className="ml-2 inline-block py-1 underline decoration-edge underline-offset-2"
                  >
                    Change {changeId}
                  </Link>
                )}
              </p>
              {notes.length > 0 && (
                <details className="text-[13px] text-muted">
                  <summary className="w-fit py-0.5">{counted(notes.length, "note")}</summary>
                  <Notes notes={notes} />
                </details>
              )}
            </div>
            {undoneBy && <Badge>Undone</Badge>}
            {changeId && !undoneBy && (
              <UndoButton changeId={changeId} variant="quiet" small aria-label={`Undo change ${changeId}`}>
                Undo
              </UndoButton>
            )}
          </li>
        );
      })}
    </ul>
  );
}

export const Notes = ({ notes }: { notes: string[] }): ReactNode =>
  [...new Set(notes)].map((note) => <p key={note}>{note}</p>);
