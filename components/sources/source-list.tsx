import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { showMoment } from "@/lib/base/dates";
import { scheduleWords } from "@/lib/model/schedule";
import type { ShownSource } from "@/lib/sync/sources/read";

export function SourceBadges({ source: { state, pausedBy, isRunning } }: { source: ShownSource }): ReactNode {
  return (
    <>
      {isRunning && <Badge tone="accent">Running</Badge>}
      {state === "new" && <Badge>Not run yet</Badge>}
      {state === "held" && <Badge tone="warn">Held</Badge>}
      {state === "failed" && <Badge tone="bad">Failed</Badge>}
      {pausedBy && <Badge tone={pausedBy === "hand" ? "plain" : "warn"}>Paused</Badge>}
    </>
  );
}

export function SourceList({ sources, timeZone }: { sources: ShownSource[]; timeZone: string }): ReactNode {
  return (
    <ItemList>
      {sources.map((source) => {
        const { id, name, kindLabel, folder, schedule, lastRun } = source;
        const when = lastRun && `last run ${showMoment(lastRun.at, timeZone)}`;
        return (
          <Item
            key={id}
            title={
              <>
                <Link href={`/sources/${id}`} className="name-link leading-6 underline decoration-edge">
                  {name}
                </Link>
                <SourceBadges source={source} />
              </>
            }
            facts={
              lastRun && lastRun.status !== "ok"
                ? [lastRun.notes[0], when]
                : [kindLabel, `into ${folder || "the top level"}`, scheduleWords(schedule), when]
            }
          />
        );
      })}
    </ItemList>
  );
}
