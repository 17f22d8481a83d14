import { ChevronRight, Inbox } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";

/** One large link to the inbox. */
export function WaitingNotice({ children }: { children: ReactNode }): ReactNode {
  return (
    <Link
      href="/inbox"
      className="mb-4 flex min-h-11 items-center gap-2.5 rounded-lg bg-accent-soft px-3 py-2 font-medium text-accent print:hidden"
    >
      <Inbox className="size-4 shrink-0" />
      <span className="flex-1 text-balance">{children}</span>
      <ChevronRight className="size-4 shrink-0" />
    </Link>
  );
}
