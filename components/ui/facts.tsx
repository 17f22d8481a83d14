import type { ReactNode } from "react";

export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="grid grid-cols-[8rem_1fr] gap-2 wrap-anywhere">
      {Object.entries(of).map(([name, value]) => (
        <div key={name} className="contents">
          <dt className="text-muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
