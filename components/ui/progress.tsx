import clsx from "clsx";
import type { ReactNode } from "react";

/** Without a fraction it only shows that work is going on. */
export function ProgressBar({ label, fraction }: { label: string; fraction?: number }): ReactNode {
  const percent = fraction === undefined ? undefined : Math.round(100 * fraction);
  return (
    <div className="grid gap-2">
      <div className="flex justify-between gap-4">
        <span className="truncate">{label}</span>
        {percent !== undefined && <span className="figures text-muted">{percent}%</span>}
      </div>
      <div
        role="progressbar"
        aria-label={label}
        aria-valuenow={percent}
        className="h-1.5 overflow-hidden rounded-full bg-hover"
      >
        <div
          style={{ width: `${percent ?? 33}%` }}
          className={clsx(
            "h-full rounded-full bg-accent-solid",
            percent === undefined ? "animate-sweep" : "transition-[width]",
          )}
        />
      </div>
    </div>
  );
}
