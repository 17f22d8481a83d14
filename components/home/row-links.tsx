import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";

export type RowLink = { href: string; title: string; detail?: string; note?: ReactNode };

/** Each row is one large link, since this is what a PI taps on a phone. */
export function RowLinks({ links }: { links: RowLink[] }): ReactNode {
  return (
    <ul className="divide-y border-y">
      {links.map(({ href, title, detail, note }) => (
        <li key={href}>
          <Link href={href} className="flex min-h-11 items-center gap-3 py-1.5 hover:bg-panel">
            <span className="grid min-w-0 flex-1">
              <span className="truncate font-medium">{title}</span>
              {detail && detail !== title && <span className="text-xs text-muted wrap-anywhere">{detail}</span>}
            </span>
            <span className="figures text-[13px] text-muted">{note}</span>
            <ChevronRight className="size-4 shrink-0 text-muted" />
          </Link>
        </li>
      ))}
    </ul>
  );
}
