"use client";

import clsx from "clsx";
import { Check, X } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Fragment, startTransition, useOptimistic, useTransition } from "react";
import { toast } from "sonner";
import type { Run } from "@/components/changes/changes-context";
import { useChanges } from "@/components/changes/changes-context";
import { useConsole } from "@/components/shell/console-context";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Name } from "@/components/ui/named";
import { unanswered } from "@/components/ui/unanswered";
import { useBar } from "@/components/ui/use-bar";
import { dayOf, showBound, showDay } from "@/lib/base/dates";
import type { Page } from "@/lib/base/page";
import { capitalised, listed, showNumber } from "@/lib/base/words";
import { ROLE_LABELS } from "@/lib/model/membership";
import type { Result } from "@/lib/model/result";
import type { Named } from "@/lib/read/search/named";
import type { Decision } from "@/lib/workflows/reviews/decide";
import type { ReviewRow } from "@/lib/workflows/reviews/list";
import type { ReviewedMember, ReviewQuery } from "@/lib/workflows/reviews/members";
import type { Report, RunOptions } from "@/lib/write/report";
import { progressWords } from "./review-links";

type Props = {
  review: ReviewRow;
  members: Page<ReviewedMember>;
  /** Given if a search or a filter is in use. */
  narrowed?: ReviewQuery;
  decide: (input: Decision & { id: number }) => Promise<Result<void>>;
  complete: (input: { id: number; seen: number }, options: RunOptions) => Promise<Report>;
  /** What follows the list. */
  children: ReactNode;
};

/** Each tap is saved at once, so that the reviewer can stop anywhere. */
export function ReviewSheet({ review, members, narrowed, decide, complete, children }: Props): ReactNode {
  const router = useRouter();
  const changes = useChanges();
  const bar = useBar();
  const [busy, start] = useTransition();
  const [tapped, tap] = useOptimistic(new Map<number, boolean>(), (all, [id, keep]: [number, boolean]) =>
    new Map(all).set(id, keep),
  );
  const { id, group, version } = review;

  const counts = { ...review.counts };
  const column = (keep: boolean | null): keyof typeof counts =>
    keep === null ? "undecided" : keep ? "keep" : "remove";
  const rows = members.rows.map((row) => ({ ...row, keep: tapped.get(row.memberId) ?? row.keep }));
  for (const { keep } of members.rows) counts[column(keep)]--;
  for (const { keep } of rows) counts[column(keep)]++;

  const save = (chosen: number | ReviewQuery, keep: boolean): void =>
    startTransition(async () => {
      if (typeof chosen === "number") tap([chosen, keep]);
      const result = await decide({ id, chosen: typeof chosen === "number" ? [chosen] : chosen, keep }).catch(
        unanswered,
      );
      if (!result.ok) toast.error(result.reason.message);
      startTransition(() => router.refresh());
    });

  /** The server says who is marked, since another reviewer may be at it too. */
  const finish = (): void =>
    start(async () => {
      const run: Run = (options) => complete({ id, seen: version }, options);
      const words = `Reviewed ${group.name}`;
      const afterwards = { done: words, already: words, goTo: () => "/inbox" };
      const report = await run({ dryRun: true }).catch(unanswered);
      if ("reason" in report) toast.error(report.reason.message);
      else if (report.status === "previewed" && report.summary.membersRemoved === 0)
        await changes.applyOrToast((options) => run({ ...options, expect: report.preview?.fingerprint }), afterwards);
      else if (report.status === "previewed")
        changes.review({
          title: `Finish the review of ${group.name}`,
          confirm: "Remove and finish",
          note: "Everyone else is confirmed, in your name.",
          run,
          report,
          ...afterwards,
        });
      else {
        toast.error(report.problems[0]?.message ?? "Something else changed first. Try again.");
        router.refresh();
      }
    });

  return (
    <>
      {narrowed && members.total > 0 && (
        <div className="mb-2 flex flex-wrap items-center gap-2">
          <span className="figures mr-auto text-[13px] text-muted">{showNumber(members.total)} shown</span>
          <Button small onClick={() => save(narrowed, true)}>
            Keep these
          </Button>
          <Button small className="text-bad" onClick={() => save(narrowed, false)}>
            Remove these
          </Button>
        </div>
      )}
      <ul aria-label="Direct members" className="divide-y border-y empty:hidden">
        {rows.map((row) => (
          <Row key={row.memberId} row={row} onDecide={(keep) => save(row.memberId, keep)} />
        ))}
      </ul>
      {children}
      <section
        ref={bar}
        aria-label="Progress"
        className="sticky bottom-0 -mx-4 mt-6 flex items-center gap-3 border-t bg-raised px-4 py-3 sm:mx-0 sm:rounded-t-lg sm:border-x"
      >
        <p role="status" className="figures min-w-0 flex-1 text-[13px] text-muted">
          {progressWords(counts)}
          {counts.remove > 0 && (
            <span className="block font-medium text-bad">{showNumber(counts.remove)} to remove</span>
          )}
        </p>
        <Button variant="primary" busy={busy} onClick={finish}>
          {counts.undecided === 0
            ? "Finish"
            : counts.keep + counts.remove === 0
              ? "Keep everyone"
              : `Keep the other ${showNumber(counts.undecided)}`}
          {counts.undecided > 0 && " and finish"}
        </Button>
      </section>
    </>
  );
}

function Row({ row, onDecide }: { row: ReviewedMember; onDecide: (keep: boolean) => void }): ReactNode {
  const { timeZone } = useConsole().viewer;
  const { member, role, since, addedBy, endsAt, keep, novelty, alsoThrough } = row;
  const facts = [
    since && `${row.upcoming ? "From" : "Since"} ${showDay(dayOf(since, "start", timeZone))}`,
    row.keptBy.length > 0 ? `kept by ${listed(row.keptBy)}` : addedBy && `added by ${addedBy.name}`,
    endsAt ? `until ${showBound(endsAt, "end", timeZone)}` : "no end",
  ];
  const choice = (value: boolean, label: string, icon: ReactNode, look: string): ReactNode => (
    <Button
      aria-label={`${label} ${member.name}`}
      aria-pressed={keep === value}
      disabled={!value && !row.may.remove}
      className={clsx("max-sm:w-11 max-sm:px-0", keep === value && look)}
      onClick={() => onDecide(value)}
    >
      {icon}
      <span className="max-sm:hidden">{label}</span>
    </Button>
  );
  return (
    <li className="flex items-center gap-2 py-2">
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p className="flex flex-wrap items-center gap-x-1.5">
          <span className={clsx("min-w-0 leading-6", keep === false && "line-through")}>
            <Name of={member} plain={!row.isGroup} />
          </span>
          {row.isGroup && <Badge>Group</Badge>}
          {role && role !== "member" && <Badge>{ROLE_LABELS[role]}</Badge>}
          {!row.active && <Badge tone="warn">Deactivated</Badge>}
          {novelty && <Badge tone="accent">{capitalised(novelty)}</Badge>}
          {member.hint !== member.name && <span className="text-xs text-muted max-sm:hidden">{member.hint}</span>}
        </p>
        <p className="figures text-xs text-muted">{facts.filter(Boolean).join(" · ")}</p>
        {row.reason && (
          <p dir="auto" className="text-xs text-muted">
            {row.reason}
          </p>
        )}
        {alsoThrough.length > 0 && (
          <p className="pt-0.5 text-xs text-warn">
            Also a member through <GroupNames groups={alsoThrough} />
          </p>
        )}
      </div>
      {choice(true, "Keep", <Check />, "border-good! bg-good-soft! text-good")}
      {choice(false, "Remove", <X />, "border-bad! bg-bad-soft! text-bad")}
    </li>
  );
}

export function GroupNames({ groups }: { groups: Named[] }): ReactNode {
  return groups.map((group, index) => (
    <Fragment key={group.hint}>
      {index > 0 && " and "}
      <Name of={group} />
    </Fragment>
  ));
}
