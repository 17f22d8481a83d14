"use client";

import { Pencil } from "lucide-react";
import type { ReactNode } from "react";
import { useState, useTransition } from "react";
import { ChangeButton, ChangeDialog } from "@/components/changes/change-form";
import type { Run } from "@/components/changes/changes-context";
import { useChanges } from "@/components/changes/changes-context";
import { LastDayField } from "@/components/dates/day-field";
import { roleChoices } from "@/components/members/roles";
import { useConsole } from "@/components/shell/console-context";
import { ActionButton } from "@/components/ui/action-button";
import { ActionDialog } from "@/components/ui/action-dialog";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Checkbox, SelectField, TextAreaField } from "@/components/ui/field";
import { Name } from "@/components/ui/named";
import { dayOf, showBound, showDay } from "@/lib/base/dates";
import { counted } from "@/lib/base/words";
import { ASKS_TO, LONGEST_REASON, OBSTACLES } from "@/lib/model/inbox";
import type { Role } from "@/lib/model/membership";
import { ROLES } from "@/lib/model/membership";
import type { Result } from "@/lib/model/result";
import type { Approval } from "@/lib/workflows/requests/decide";
import type { RequestRow } from "@/lib/workflows/requests/list";
import type { Report, RunOptions } from "@/lib/write/report";

type Props = {
  requests: RequestRow[];
  approve: (input: Approval & { ids: number[] }, options: RunOptions) => Promise<Report>;
  decline: (input: { ids: number[]; reason: string }) => Promise<Result<void>>;
};

const whoseWords = ([first, ...rest]: RequestRow[]): string =>
  rest.length > 0 ? counted(rest.length + 1, "request") : `the request of ${first?.person.name}`;

/** Each is approved by one tap, and so are all that are ticked. */
export function RequestList({ requests, approve, decline }: Props): ReactNode {
  const changes = useChanges();
  const { timeZone } = useConsole().viewer;
  const [busy, start] = useTransition();
  const [unticked, setUnticked] = useState(new Set<number>());
  const [open, setOpen] = useState<{ dialog: "terms" | "decline"; rows: RequestRow[] }>();
  const grantable = requests.filter(({ obstacle }) => !obstacle);
  const ticked = grantable.filter(({ id }) => !unticked.has(id));
  const isMany = grantable.length > 1;

  const approving =
    (rows: RequestRow[], approval: Approval = {}): Run =>
    (options) =>
      approve({ ids: rows.map(({ id }) => id), ...approval }, options);
  const done = (rows: RequestRow[]): string => `Approved ${whoseWords(rows)}`;

  /** If some cannot be granted, the plan says why, and offers the rest. */
  const approveTicked = (): void =>
    start(async () => {
      const [run, afterwards] = [approving(ticked), { done: done(ticked) }];
      const report = await changes.apply(run, afterwards).catch(() => undefined);
      if (report?.status !== "applied")
        changes.review({ title: `Approve ${whoseWords(ticked)}`, confirm: "Approve", run, report });
    });

  const toggle = (id: number): void => {
    const next = new Set(unticked);
    if (!next.delete(id)) next.add(id);
    setUnticked(next);
  };

  return (
    <>
      {isMany && (
        <div className="flex flex-wrap gap-2 pb-3">
          <Button variant="primary" busy={busy} disabled={ticked.length === 0} onClick={approveTicked}>
            Approve{" "}
            {ticked.length < grantable.length ? ticked.length : ticked.length === 2 ? "both" : `all ${ticked.length}`}
          </Button>
          <Button
            disabled={ticked.length === 0 || ticked.some(({ kind }) => kind === "leave")}
            onClick={() => setOpen({ dialog: "terms", rows: ticked })}
          >
            Role or date…
          </Button>
          <Button disabled={ticked.length === 0} onClick={() => setOpen({ dialog: "decline", rows: ticked })}>
            Decline…
          </Button>
        </div>
      )}
      <ul className="divide-y border-y">
        {requests.map((row) => {
          const { id, person, personId, group, kind, reason, obstacle, offeredEnd, endsAt } = row;
          const which = `${person.name}, ${group.name}`;
          const facts = [
            person.hint !== person.name && person.hint,
            showDay(dayOf(row.createdAt, "start", timeZone)),
            row.byLink && "by the join link",
            kind === "renew" && endsAt && `now until ${showBound(endsAt, "end", timeZone)}`,
          ];
          return (
            <li key={id} className="flex gap-3 py-3">
              {isMany && (
                <label htmlFor={`request-${id}`} className="-m-1 h-fit p-1.5">
                  <Checkbox
                    id={`request-${id}`}
                    aria-label={`Include ${which}`}
                    checked={!obstacle && !unticked.has(id)}
                    onChange={() => toggle(id)}
                    {...(obstacle && { disabled: true })}
                  />
                </label>
              )}
              <div className="grid min-w-0 flex-1 gap-1 wrap-anywhere">
                <p>
                  <Name of={person} /> asks {ASKS_TO[kind]} <Name of={group} />{" "}
                  {!personId && <Badge tone="accent">New to Muster</Badge>}
                </p>
                <p className="text-xs text-muted">{facts.filter(Boolean).join(" · ")}</p>
                {reason && (
                  <blockquote dir="auto" className="border-l-2 pl-2.5 whitespace-pre-line">
                    {reason}
                  </blockquote>
                )}
                {obstacle ? (
                  <div className="flex items-center gap-3 pt-1">
                    <p className="text-[13px] text-warn">It can no longer be granted. {OBSTACLES[obstacle]}</p>
                    <ActionButton
                      small
                      aria-label={`Close: ${which}`}
                      action={() => decline({ ids: [id], reason: "" })}
                      done="Closed"
                    >
                      Close
                    </ActionButton>
                  </div>
                ) : (
                  <div className="flex flex-wrap items-center gap-x-1 gap-y-1 pt-1">
                    <ChangeButton
                      variant={isMany ? "plain" : "primary"}
                      aria-label={`Approve: ${which}`}
                      intents={approving([row])}
                      done={done([row])}
                    >
                      Approve
                    </ChangeButton>
                    {kind !== "leave" && (
                      <Button
                        variant="quiet"
                        className="px-1.5! text-[13px] font-normal"
                        aria-label={`${endWords(offeredEnd)}: change the role or end for ${which}`}
                        onClick={() => setOpen({ dialog: "terms", rows: [row] })}
                      >
                        <span className="figures">{endWords(offeredEnd)}</span> <Pencil className="size-3.5!" />
                      </Button>
                    )}
                    <Button
                      variant="quiet"
                      className="ml-auto px-1.5! text-[13px]"
                      aria-label={`Decline: ${which}`}
                      onClick={() => setOpen({ dialog: "decline", rows: [row] })}
                    >
                      Decline
                    </Button>
                  </div>
                )}
              </div>
            </li>
          );
        })}
      </ul>
      {open?.dialog === "terms" && (
        <TermsDialog
          rows={open.rows}
          done={done(open.rows)}
          request={(approval) => approving(open.rows, approval)}
          onClose={() => setOpen(undefined)}
        />
      )}
      {open?.dialog === "decline" && (
        <ActionDialog
          title={`Decline ${whoseWords(open.rows)}`}
          submit="Decline"
          done={`Declined ${whoseWords(open.rows)}`}
          action={({ text }) => decline({ ids: open.rows.map(({ id }) => id), reason: text("reason") })}
          onClose={() => setOpen(undefined)}
        >
          <TextAreaField
            name="reason"
            label="Reason"
            placeholder="Optional"
            hint="Whoever asked will read it."
            maxLength={LONGEST_REASON}
          />
        </ActionDialog>
      )}
    </>
  );
}

const endWords = (day: string | null): string => (day ? `Until ${showDay(day)}` : "No end");

type TermsProps = { rows: RequestRow[]; done: string; request: (approval: Approval) => Run; onClose: () => void };

function TermsDialog({ rows, request, ...dialog }: TermsProps): ReactNode {
  const roles = ROLES.filter((role) =>
    rows.every(({ rolesToGive, kind }) => kind === "join" && rolesToGive.includes(role)),
  );
  const [end, ...otherEnds] = new Set(rows.map(({ offeredEnd }) => offeredEnd));
  const isMixed = otherEnds.length > 0;
  return (
    <ChangeDialog
      title={`Approve ${whoseWords(rows)}`}
      submit="Approve"
      request={({ text, has }) =>
        request({
          role: has("role") ? (text("role") as Role) : undefined,
          ends: text("ends") || (isMixed ? undefined : null),
        })
      }
      {...dialog}
    >
      {roles.length > 1 && <SelectField name="role" label="Role" choices={roleChoices(roles)} />}
      <LastDayField
        ifPast="That has passed."
        {...(isMixed ? { placeholder: "As each row says", presets: undefined } : { defaultValue: end ?? "" })}
      />
    </ChangeDialog>
  );
}
