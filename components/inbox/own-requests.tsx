import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Badge, type Tone } from "@/components/ui/badge";
import { Name } from "@/components/ui/named";
import { dayOf, showDay } from "@/lib/base/dates";
import { capitalised } from "@/lib/base/words";
import type { RequestStatus } from "@/lib/model/inbox";
import { ASKS_TO, OBSTACLES } from "@/lib/model/inbox";
import type { Result } from "@/lib/model/result";
import type { RequestRow } from "@/lib/workflows/requests/list";

const BADGES: Record<RequestStatus, [string, Tone]> = {
  pending: ["Waiting", "accent"],
  approved: ["Approved", "good"],
  declined: ["Declined", "bad"],
  withdrawn: ["Withdrawn", "plain"],
  lapsed: ["Lapsed", "warn"],
  closed: ["Closed", "plain"],
};

function story({ status, createdAt, expiresAt, decidedAt, decidedBy, isUndone }: RequestRow, timeZone: string): string {
  const day = (instant: string): string => showDay(dayOf(instant, "start", timeZone));
  if (status === "pending") return `Asked on ${day(createdAt)}. Unanswered, it lapses on ${day(expiresAt)}.`;
  if (status === "lapsed") return `Nobody had answered by ${day(expiresAt)}. You may ask again.`;
  return `${decidedBy ? `By ${decidedBy}, on` : "On"} ${day(decidedAt ?? createdAt)}.${isUndone ? " That has since been undone." : ""}`;
}

type Props = { requests: RequestRow[]; timeZone: string; withdraw: (id: number) => Promise<Result<void>> };

export function OwnRequests({ requests, timeZone, withdraw }: Props): ReactNode {
  return (
    <ul className="divide-y border-y">
      {requests.map((row) => {
        const { id, kind, group, status, answer, obstacle } = row;
        const [word, tone] = BADGES[status];
        return (
          <li key={id} className="flex items-center gap-3 py-2.5">
            <div className="grid min-w-0 flex-1 gap-1 wrap-anywhere">
              <p>
                {capitalised(ASKS_TO[kind])} <Name of={group} /> <Badge tone={tone}>{word}</Badge>
              </p>
              <p className="text-xs text-muted">{story(row, timeZone)}</p>
              {obstacle && <p className="text-[13px] text-warn">It can no longer be granted. {OBSTACLES[obstacle]}</p>}
              {answer && (
                <blockquote dir="auto" className="border-l-2 pl-2.5 whitespace-pre-line">
                  {answer}
                </blockquote>
              )}
            </div>
            {status === "pending" && (
              <ActionButton
                small
                aria-label={`Withdraw: ${group.name}`}
                action={withdraw.bind(null, id)}
                done="Withdrawn"
              >
                Withdraw
              </ActionButton>
            )}
          </li>
        );
      })}
    </ul>
  );
}
