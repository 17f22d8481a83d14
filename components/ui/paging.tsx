"use client";

import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { PAGE_SIZE, type Page } from "@/lib/base/page";
import { showNumber } from "@/lib/base/words";
import { Link } from "./link";
import { buttonStyle } from "./styles";
import { useQuery } from "./use-query";

export function Pager({
  page,
  total,
  name = "page",
}: Pick<Page<unknown>, "page" | "total"> & { name?: string }): ReactNode {
  const query = useQuery();
  if (total <= PAGE_SIZE) return null;
  const style = buttonStyle({ small: true, iconOnly: true });
  const step = (to: number, label: string, icon: ReactNode): ReactNode =>
    to >= 1 && (to - 1) * PAGE_SIZE < total ? (
      <Link href={query.href({ [name]: to })} aria-label={label} className={style}>
        {icon}
      </Link>
    ) : (
      <span data-off className={style}>
        {icon}
      </span>
    );
  return (
    <div className="flex items-center justify-end gap-2 pt-3 text-[13px] text-muted">
      <span className="figures mr-1">
        {showNumber((page - 1) * PAGE_SIZE + 1)}–{showNumber(Math.min(page * PAGE_SIZE, total))} of {showNumber(total)}
      </span>
      {step(page - 1, "Previous page", <ChevronLeft />)}
      {step(page + 1, "Next page", <ChevronRight />)}
    </div>
  );
}

type SortProps = {
  by: string;
  current: { sort: string; dir: "asc" | "desc" } /** The direction of the first click. */;
  first?: "asc" | "desc";
  className?: string;
  children: ReactNode;
};

export function SortHeader({ by, current, first = "asc", className, children }: SortProps): ReactNode {
  const query = useQuery();
  const dir = current.sort === by ? current.dir : undefined;
  const Arrow = dir === "desc" ? ArrowDown : ArrowUp;
  return (
    <th scope="col" aria-sort={dir && (dir === "asc" ? "ascending" : "descending")} className={className}>
      <Link
        scroll={false}
        href={query.href({ sort: by, dir: dir ? (dir === "asc" ? "desc" : "asc") : first })}
        className="inline-flex h-6 items-center gap-1 hover:text-ink"
      >
        {children}
        {dir && <Arrow className="size-3" />}
      </Link>
    </th>
  );
}
