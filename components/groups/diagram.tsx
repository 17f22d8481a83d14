import clsx from "clsx";
import { ArrowDown } from "lucide-react";
import type { CSSProperties, ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { Pager } from "@/components/ui/paging";
import { countedPeople } from "@/lib/base/words";
import type { Neighbour, Side, Structure } from "@/lib/read/groups/structure";

/** Boxes have one height, so the lines between them can be drawn without measuring anything. */
const BOX = 56;
const GAP = 8;
/** The group itself stands no lower than the middle of this many, so that it is in view beside a long column. */
const IN_VIEW = 5;

const heightOf = (boxes: number): number => Math.max(boxes, 1) * (BOX + GAP) - GAP;

/** How far down a column of this many boxes begins, for it to be centred on `middle` as far as it can be. */
const topOf = (boxes: number, middle: number): number => Math.max(middle - heightOf(boxes) / 2, 0);

const drop = (boxes: number, middle: number): CSSProperties =>
  ({ "--drop": `${topOf(boxes, middle)}px` }) as CSSProperties;

const RELATION_WORDS: Record<Neighbour["relation"], string> = {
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
  seesAll,
}: {
  name: string;
  structure: Structure;
  /** No group is hidden from the reader. */
  seesAll: boolean;
}): ReactNode {
  const middle = heightOf(Math.min(Math.max(above.rows.length, below.rows.length), IN_VIEW)) / 2;
  return (
    <div className="grid grid-cols-1 items-start gap-y-2 rounded-lg border bg-panel p-4 lg:grid-cols-[minmax(0,1fr)_4rem_minmax(0,1fr)_4rem_minmax(0,1fr)] lg:p-6">
      <Column
        title="Takes members from"
        name="below"
        side={below}
        {...{ middle, seesAll }}
        className="lg:col-start-1"
      />
      <Lines middle={middle} side={below} className="lg:col-start-2" />
      <div
        className="grid content-center grid-cols-1 gap-0.5 lg:mt-(--drop) rounded-lg border-2 border-accent bg-raised px-3 lg:col-start-3 lg:row-start-2"
        style={{ height: BOX, ...drop(1, middle) }}
      >
        <span className="truncate font-semibold">{name}</span>
        <span className="figures text-xs text-muted">{countedPeople(people)} in all</span>
      </div>
      <Lines middle={middle} side={above} className="-scale-x-100 lg:col-start-4" />
      <Column title="Passes members to" name="above" side={above} {...{ middle, seesAll }} className="lg:col-start-5" />
    </div>
  );
}

function Column({
  title,
  name,
  middle,
  side,
  seesAll,
  className,
}: {
  seesAll: boolean;
  title: string;
  name: string;
  middle: number;
  side: Side;
  className: string;
}): ReactNode {
  return (
    <>
      <div
        className={clsx("flex min-h-7 flex-wrap items-center justify-between gap-x-2 *:pt-0 lg:row-start-1", className)}
      >
        <h2 className="text-xs font-medium text-muted">{title}</h2>
        <Pager name={name} page={side.page} total={side.total} />
      </div>
      <ul
        aria-label={title}
        className={clsx("grid grid-cols-1 lg:row-start-2 lg:mt-(--drop)", className)}
        style={{ gap: GAP, ...drop(side.rows.length, middle) }}
      >
        {side.rows.map(({ id, displayName, path, relation, people }) => (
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
                <span className={clsx("font-medium", relation === "excluded" ? "text-bad" : "text-accent")}>
                  {RELATION_WORDS[relation]}
                </span>
              </span>
            </Link>
          </li>
        ))}
        {side.total === 0 && (
          <li className="grid h-14 place-items-center rounded-lg border border-dashed border-edge px-3 text-center text-muted">
            {seesAll ? "None" : "No group that you can see"}
          </li>
        )}
      </ul>
    </>
  );
}

function Lines({
  side: { rows: groups },
  middle,
  className,
}: {
  side: Side;
  middle: number;
  className: string;
}): ReactNode {
  const top = topOf(groups.length, middle);
  return (
    <div aria-hidden className={clsx("grid place-items-center lg:row-start-2", className)}>
      <ArrowDown className="size-4 text-muted lg:hidden" />
      <svg
        aria-hidden="true"
        width={64}
        height={top + heightOf(groups.length)}
        fill="none"
        strokeWidth={1.5}
        className="max-lg:hidden"
      >
        {groups.map(({ id, relation }, index) => {
          const y = top + index * (BOX + GAP) + BOX / 2;
          return (
            <path
              key={id}
              d={`M0 ${y} C32 ${y} 32 ${middle} 64 ${middle}`}
              strokeDasharray={relation === "excluded" ? "4 3" : undefined}
              className={
                relation === "excluded" ? "stroke-bad" : relation === "member" ? "stroke-edge" : "stroke-accent"
              }
            />
          );
        })}
      </svg>
    </div>
  );
}
