import type { ReactNode } from "react";
import { Name } from "@/components/ui/named";
import { counted, countedPeople, listed, showNumber } from "@/lib/base/words";
import type { Named } from "@/lib/read/search/named";
import type { Impact, Movement } from "@/lib/write/impact";

export function ImpactList({ impact }: { impact: Impact }): ReactNode {
  const { targets = [] } = impact;
  return (
    <>
      <Through impact={impact} />
      {targets.length > 0 && (
        <section aria-label="Outside Muster" className="grid gap-1.5">
          <h3 className="text-[13px] font-semibold">Outside Muster</h3>
          <p className="wrap-anywhere">This will reach {listed(targets)}.</p>
        </section>
      )}
    </>
  );
}

function Through({ impact }: { impact: Impact }): ReactNode {
  if (impact.groups.length === 0) return null;
  return (
    <section aria-label="Through nesting and rules" className="grid gap-1.5">
      <h3 className="text-[13px] font-semibold">Through nesting and rules</h3>
      <ul className="grid gap-1.5">
        {impact.groups.map(({ group, gained, lost }) => (
          <li key={group.hint} className="wrap-anywhere">
            <Name of={group} plain /> <Moved verb="gains" colour="text-good" movement={gained} />
            {gained.count > 0 && lost.count > 0 && " and "}
            <Moved verb="loses" colour="text-bad" movement={lost} />
          </li>
        ))}
      </ul>
      {impact.moreGroups > 0 && <p className="text-muted">…and {counted(impact.moreGroups, "more group")}</p>}
    </section>
  );
}

function Moved({
  verb,
  colour,
  movement: { count, sample },
}: {
  verb: string;
  colour: string;
  movement: Movement<Named>;
}): ReactNode {
  if (count === 0) return null;
  const names = [
    ...sample.map(({ name }) => name),
    ...(count > sample.length ? [`${showNumber(count - sample.length)} more`] : []),
  ];
  return (
    <>
      <span className={colour}>
        {verb} {countedPeople(count)}
      </span>
      <span className="text-muted">: {listed(names)}</span>
    </>
  );
}
