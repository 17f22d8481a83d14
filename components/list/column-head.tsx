import { ArrowDown, ArrowUp } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { useQuery } from "@/components/ui/use-query";

export type Order = { sort?: string; dir: "asc" | "desc" };

export type Head = {
  label: string;
  /** For the head and the cells alike. */
  className?: string;
  hideLabel?: boolean;
  sort?: string;
  /** The direction of the first click. */
  first?: Order["dir"];
  /** A second way to sort by this column. */
  also?: { sort: string; label: string };
};

export function ColumnHead({
  head: { label, className, hideLabel, sort, first = "asc", also },
  order,
}: {
  head: Head;
  order: Order;
}): ReactNode {
  const query = useQuery();
  const link = (by: string, words: string): ReactNode => {
    const dir = order.sort === by ? order.dir : undefined;
    const Arrow = dir === "desc" ? ArrowDown : ArrowUp;
    return (
      <Link
        scroll={false}
        href={query.href({ sort: by, dir: dir ? (dir === "asc" ? "desc" : "asc") : first })}
        className="inline-flex h-6 items-center gap-1 hover:text-ink"
      >
        {words}
        {dir && <Arrow className="size-3" />}
      </Link>
    );
  };
  const isSorted = !!order.sort && (order.sort === sort || order.sort === also?.sort);
  return (
    <th scope="col" aria-sort={isSorted ? `${order.dir}ending` : undefined} className={className}>
      {sort ? link(sort, label) : <span className={hideLabel ? "sr-only" : undefined}>{label}</span>}
      {also && <span className="ml-3 font-normal max-sm:hidden print:hidden">{link(also.sort, also.label)}</span>}
    </th>
  );
}
