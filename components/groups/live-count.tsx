import type { ReactNode } from "react";
import type { Answer } from "@/components/shell/use-answer";
import { countedPeople } from "@/lib/base/words";

/** How many people a rule would have. `until` says what it still lacks to be counted. */
export function LiveCount({ count, until }: { count: Answer<number>; until: string }): ReactNode {
  const words =
    count.value === undefined
      ? `${until} to see how many people that makes.`
      : `That makes ${countedPeople(count.value)} today.`;
  return (
    <p role="status" className="rounded-md bg-hover px-3 py-2 wrap-anywhere">
      {count.stale ? "Counting…" : (count.fault ?? words)}
    </p>
  );
}
