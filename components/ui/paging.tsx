"use client";

import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { PAGE_SIZE, type Page } from "@/lib/base/page";
import { showNumber } from "@/lib/base/words";
import { Input } from "./field";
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
  const last = Math.ceil(total / PAGE_SIZE);
  const style = buttonStyle({ small: true, iconOnly: true });
  const step = (to: number, label: string, icon: ReactNode): ReactNode =>
    to >= 1 && to <= last ? (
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
        <span className="hidden print:inline">. Print, under Export, has them all.</span>
      </span>
      <div className="flex items-center gap-2 print:hidden">
        {step(page - 1, "Previous page", <ChevronLeft />)}
        {last > 2 && (
          <Input
            key={page}
            inputMode="numeric"
            aria-label={`Page, of ${showNumber(last)}`}
            defaultValue={page}
            className="figures h-8! w-14 text-center text-ink sm:h-7!"
            onKeyDown={({ key, currentTarget }) =>
              key === "Enter" && query.set({ [name]: Math.min(Number.parseInt(currentTarget.value, 10) || page, last) })
            }
          />
        )}
        {step(page + 1, "Next page", <ChevronRight />)}
      </div>
    </div>
  );
}
