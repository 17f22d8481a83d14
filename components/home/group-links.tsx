import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";

export type GroupLink = { id: number; displayName: string; path: string; note?: string };

/** Each row is one large link, since this is what a PI taps on a phone. */
export function GroupLinks({ groups }: { groups: GroupLink[] }): ReactNode {
  return (
    <ul className="divide-y border-y">
      {groups.map(({ id, displayName, path, note }) => (
        <li key={id}>
          <Link href={`/groups/${id}`} className="flex min-h-12 items-center gap-3 py-1.5 hover:bg-panel">
            <span className="grid min-w-0 flex-1">
              <span className="truncate font-medium">{displayName}</span>
              {path !== displayName && <span className="truncate text-xs text-muted">{path}</span>}
            </span>
            <span className="text-[13px] text-muted">{note}</span>
            <ChevronRight className="size-4 shrink-0 text-muted" />
          </Link>
        </li>
      ))}
    </ul>
  );
}
