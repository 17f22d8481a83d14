import type { ReactNode } from "react";

/** A short list on a settings page. */
export const ItemList = ({ children }: { children: ReactNode }): ReactNode => (
  <ul className="divide-y border-y empty:hidden">{children}</ul>
);

type ItemProps = { title: ReactNode; facts: (string | false | null | undefined)[]; children?: ReactNode };

/** `children` are its buttons. */
export function Item({ title, facts, children }: ItemProps): ReactNode {
  return (
    <li className="flex items-center gap-3 py-2">
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p className="flex flex-wrap items-center gap-1.5 font-medium">{title}</p>
        <p className="text-xs text-muted">{facts.filter(Boolean).join(" · ")}</p>
      </div>
      {children}
    </li>
  );
}
