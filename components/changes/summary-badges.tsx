import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { showNumber } from "@/lib/base/words";
import { asPlanned, type Summary, summaryParts } from "@/lib/model/summary";

export function SummaryBadges({ summary }: { summary: Summary }): ReactNode {
  return (
    <div className="figures flex flex-wrap gap-1.5">
      {summaryParts(summary).map(({ count, words }) => (
        <Badge
          key={count}
          tone={/Removed|Deleted|Erased|Taken/.test(count) ? "bad" : /Changed|Merged/.test(count) ? "accent" : "good"}
        >
          {asPlanned(words)}
        </Badge>
      ))}
      {summary.unchanged > 0 && <Badge>{showNumber(summary.unchanged)} unchanged</Badge>}
    </div>
  );
}
