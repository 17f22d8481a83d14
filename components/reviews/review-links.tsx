import type { ReactNode } from "react";
import type { RowLink } from "@/components/home/row-links";
import { RowLinks } from "@/components/home/row-links";
import { Badge } from "@/components/ui/badge";
import { dayOf, showBound, showDay } from "@/lib/base/dates";
import { capitalised, showNumber } from "@/lib/base/words";
import type { ReviewRow } from "@/lib/workflows/reviews/list";

export function outcomeWords(
  { status, counts: { keep, remove }, endedBy, endedAt }: ReviewRow,
  timeZone: string,
): string {
  const ended = `${capitalised(status)}${endedBy ? ` by ${endedBy}` : ""} on ${showDay(dayOf(endedAt ?? "", "start", timeZone))}`;
  return status === "completed" ? `${ended}: ${showNumber(keep)} kept, ${showNumber(remove)} removed` : ended;
}

export const progressWords = ({ keep, remove, undecided }: ReviewRow["counts"]): string =>
  `${showNumber(keep + remove)} of ${showNumber(keep + remove + undecided)} decided`;

/** `withLeaders` is for someone who is following other people's reviews. */
export function ReviewLinks({
  reviews,
  timeZone,
  withLeaders,
}: {
  reviews: ReviewRow[];
  timeZone: string;
  withLeaders?: boolean;
}): ReactNode {
  const linkTo = (review: ReviewRow): RowLink => {
    const { id, group, status, dueAt, isOverdue, counts, leaders } = review;
    const open = [
      `Due by ${showBound(dueAt, "end", timeZone)}`,
      progressWords(counts),
      withLeaders && (leaders.join(", ") || "No PI or manager"),
    ];
    return {
      href: `/reviews/${id}`,
      title: group.name,
      detail: status === "open" ? open.filter(Boolean).join(" · ") : outcomeWords(review, timeZone),
      note: isOverdue ? (
        <Badge tone="warn">Overdue</Badge>
      ) : status === "completed" ? (
        <Badge tone="good">Done</Badge>
      ) : (
        <Badge tone="accent">Open</Badge>
      ),
    };
  };
  return <RowLinks links={reviews.map(linkTo)} />;
}
