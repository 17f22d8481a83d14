import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { showMoment } from "@/lib/base/dates";
import { counted } from "@/lib/base/words";
import type { ShownTarget } from "@/lib/sync/targets/read";

export function TargetBadges({ target: { trouble, pausedBy, isNew, isBusy } }: { target: ShownTarget }): ReactNode {
  return (
    <>
      {isBusy && !trouble && <Badge tone="accent">Sending</Badge>}
      {!isBusy && !trouble && !pausedBy && <Badge tone="good">In step</Badge>}
      {trouble === "held" && <Badge tone="warn">Held</Badge>}
      {trouble === "failed" && <Badge tone="bad">Failed</Badge>}
      {pausedBy && <Badge tone={pausedBy === "hand" ? "plain" : "warn"}>{isNew ? "Not on yet" : "Paused"}</Badge>}
    </>
  );
}

export const scopeWords = ({ folder, groups }: ShownTarget): string =>
  [
    folder !== null && (folder ? `Every group in ${folder}` : "Every group"),
    groups.length > 0 && (groups.length === 1 ? groups[0]?.path : counted(groups.length, "chosen group")),
  ]
    .filter(Boolean)
    .join(", and ") || "No groups yet";

/** For when the target itself answers, and so has no error of its own. */
const TROUBLES = {
  held: "Removing members whom Muster never put there waits for your yes",
  failed: "Some of its groups or people are not in step",
};

export function TargetList({ targets, timeZone }: { targets: ShownTarget[]; timeZone: string }): ReactNode {
  return (
    <ItemList>
      {targets.map((target) => {
        const { id, name, kindLabel, error, trouble, succeededAt } = target;
        const why = error ?? (trouble && TROUBLES[trouble]);
        return (
          <Item
            key={id}
            title={
              <>
                <Link href={`/targets/${id}`} className="name-link leading-6 underline decoration-edge">
                  {name}
                </Link>
                <TargetBadges target={target} />
              </>
            }
            facts={[
              ...(why ? [why] : [kindLabel, scopeWords(target)]),
              succeededAt && `last run ${showMoment(succeededAt, timeZone)}`,
            ]}
          />
        );
      })}
    </ItemList>
  );
}
