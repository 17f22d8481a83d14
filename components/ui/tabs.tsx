"use client";

import clsx from "clsx";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { showNumber } from "@/lib/base/words";
import { Link } from "./link";

/** More go on a second line on a phone, where nothing would show that whole tabs are out of sight. */
const FEW = 5;

export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: ({ href: string; label: string; count?: number } | false)[];
}): ReactNode {
  const pathname = usePathname();
  return (
    <nav
      aria-label={label}
      className={clsx(
        "mb-5 -mx-1.5 flex overflow-x-auto max-sm:text-[13px] shadow-[inset_0_-1px_var(--color-line)] sm:gap-x-2 print:hidden",
        tabs.filter(Boolean).length > FEW && "flex-wrap",
      )}
    >
      {tabs.map(
        (tab) =>
          tab && (
            <Link
              key={tab.href}
              href={tab.href}
              ref={tab.href === pathname ? bringIntoView : undefined}
              aria-current={tab.href === pathname ? "page" : undefined}
              className={clsx(
                "flex h-10 items-center border-b-2 px-1.5 font-medium whitespace-nowrap -outline-offset-2",
                tab.href === pathname ? "border-accent" : "border-transparent text-muted hover:text-ink",
              )}
            >
              {tab.label}
              {tab.count !== undefined && (
                <span className="figures ml-1.5 rounded-sm bg-hover px-1 text-xs text-muted">
                  {showNumber(tab.count)}
                </span>
              )}
            </Link>
          ),
      )}
    </nav>
  );
}

/** Sideways only, where a phone has no room for every tab. */
function bringIntoView(tab: HTMLAnchorElement | null): void {
  const row = tab?.parentElement;
  if (row) row.scrollLeft += Math.max(0, tab.getBoundingClientRect().right - row.getBoundingClientRect().right);
}
