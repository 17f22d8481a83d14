import type { ReactNode } from "react";
import { showDay } from "@/lib/base/dates";
import { showNumber } from "@/lib/base/words";
import type { Week } from "@/lib/history/home";

export function WeeksChart({ weeks }: { weeks: Week[] }): ReactNode {
  const most = Math.max(1, ...weeks.flatMap(({ joins, leaves }) => [joins, leaves]));
  const total = (side: "joins" | "leaves"): string => showNumber(weeks.reduce((sum, week) => sum + week[side], 0));
  // At least a sliver, so that one import does not make every other week look empty.
  const height = (count: number): string => (count === 0 ? "0" : `max(3px, ${(100 * count) / most}%)`);
  return (
    <figure className="grid gap-2 rounded-lg border p-3">
      <figcaption className="figures flex gap-4 text-[13px]">
        <span className="flex items-center gap-1.5">
          <span className="size-2 rounded-xs bg-accent-solid" />
          {total("joins")} added
        </span>
        <span className="flex items-center gap-1.5">
          <span className="size-2 rounded-xs bg-muted" />
          {total("leaves")} removed
        </span>
      </figcaption>
      <div className="flex h-20 gap-1.5 border-b">
        {weeks.map(({ week, joins, leaves }) => {
          const words = `Week of ${showDay(week)}: ${showNumber(joins)} added, ${showNumber(leaves)} removed`;
          return (
            <div
              key={week}
              role="img"
              aria-label={words}
              title={words}
              className="flex flex-1 items-end gap-px hover:bg-panel"
            >
              <div className="flex-1 rounded-t-xs bg-accent-solid" style={{ height: height(joins) }} />
              <div className="flex-1 rounded-t-xs bg-muted" style={{ height: height(leaves) }} />
            </div>
          );
        })}
      </div>
      <div className="flex justify-between text-xs text-muted">
        <span>{weeks[0] && showDay(weeks[0].week)}</span>
        <span>This week</span>
      </div>
    </figure>
  );
}
