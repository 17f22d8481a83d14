import clsx from "clsx";
import { ArrowDown } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";
import type { Neighbour, Side, Structure } from "@/lib/groups/structure";
import { counted, countedPeople } from "@/lib/text/words";

/** Boxes have one height, so the lines between them can be drawn without measuring anything. */
const BOX = 56;
const GAP = 8;

const LINK_WORDS: Record<Neighbour["link"], string> = {
  member: "",
  union: "either",
  intersection: "required",
  included: "included",
  excluded: "excluded",
};

/** People flow from left to right: from the groups inside this one, to the groups that it is part of. */
export function Diagram({
  name,
  structure: { people, above, below },
}: {
  name: string;
  structure: Structure;
}): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-y-2 rounded-lg border bg-panel p-4 lg:grid-cols-[minmax(0,1fr)_4rem_minmax(0,1fr)_4rem_minmax(0,1fr)] lg:p-6">
      <Column title="Takes members from" none="No other group" side={below} className="lg:col-start-1" />
      <Lines side={below} className="lg:col-start-2" />
      <div
        className="grid content-center gap-0.5 self-center rounded-lg border-2 border-accent bg-raised px-3 lg:col-start-3 lg:row-start-2"
        style={{ height: BOX + 8 }}
      >
        <span className="truncate font-semibold">{name}</span>
        <span className="figures text-xs text-muted">{countedPeople(people)} in all</span>
      </div>
      <Lines side={above} className="-scale-x-100 lg:col-start-4" />
      <Column title="Passes members to" none="No other group" side={above} className="lg:col-start-5" />
    </div>
  );
}

function Column({
  title,
  none,
  side,
  className,
}: {
  title: string;
  none: string;
  side: Side;
  className: string;
}): ReactNode {
  return (
    <>
      <h2 className={clsx("text-xs font-medium text-muted lg:row-start-1", className)}>{title}</h2>
      <ul
        aria-label={title}
        className={clsx("grid grid-cols-1 self-center lg:row-start-2", className)}
        style={{ gap: GAP }}
      >
        {side.groups.map(({ id, displayName, path, link, people }) => (
          <li key={id}>
            <Link
              href={people === null ? `/groups/${id}` : `/groups/${id}/structure`}
              title={path}
              className="grid grid-cols-1 content-center gap-0.5 rounded-lg border border-edge bg-raised px-3 hover:border-accent"
              style={{ height: BOX }}
            >
              <span className="truncate font-medium">{displayName}</span>
              <span className="figures flex justify-between gap-2 text-xs text-muted">
                <span className="truncate">{people === null ? path : countedPeople(people)}</span>
                <span className={clsx("font-medium", link === "excluded" ? "text-bad" : "text-accent")}>
                  {LINK_WORDS[link]}
                </span>
              </span>
            </Link>
          </li>
        ))}
        {side.total === 0 && (
          <li className="grid h-14 place-items-center rounded-lg border border-dashed border-edge text-muted">
            {none}
          </li>
        )}
      </ul>
      {side.total > side.groups.length && (
        <p className={clsx("text-muted lg:row-start-3", className)}>
          …and {counted(side.total - side.groups.length, "more group")}
        </p>
      )}
    </>
  );
}

function Lines({ side: { groups }, className }: { side: Side; className: string }): ReactNode {
  const height = Math.max(groups.length * (BOX + GAP) - GAP, 0);
  return (
    <div aria-hidden className={clsx("grid place-items-center self-center lg:row-start-2", className)}>
      <ArrowDown className="size-4 text-muted lg:hidden" />
      <svg aria-hidden="true" width={64} height={height} fill="none" strokeWidth={1.5} className="max-lg:hidden">
        {groups.map(({ id, link }, index) => {
          const y = index * (BOX + GAP) + BOX / 2;
          return (
            <path
              key={id}
              d={`M0 ${y} C32 ${y} 32 ${height / 2} 64 ${height / 2}`}
              strokeDasharray={link === "excluded" ? "4 3" : undefined}
              className={link === "excluded" ? "stroke-bad" : link === "member" ? "stroke-edge" : "stroke-accent"}
            />
          );
        })}
      </svg>
    </div>
  );
}
