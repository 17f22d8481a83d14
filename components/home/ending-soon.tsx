"use client";

import { type ReactNode, useState } from "react";
import { ChangeDialog } from "@/components/changes/change-form";
import { LastDayField } from "@/components/members/last-day";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { Name } from "@/components/ui/named";
import { dayOf, showBound, yearAfter } from "@/lib/base/dates";
import type { Ending } from "@/lib/history/home";

export function EndingSoon({ endings }: { endings: Ending[] }): ReactNode {
  const { timeZone } = useConsole().viewer;
  const [renewing, setRenewing] = useState<Ending>();
  return (
    <>
      <ul className="divide-y border-y">
        {endings.map((ending) => (
          <li key={`${ending.groupId} ${ending.memberId}`} className="flex items-center gap-3 py-2">
            <div className="min-w-0 flex-1 wrap-anywhere">
              <p>
                <Name of={ending.member} /> in <Name of={ending.group} />
              </p>
              <p className="figures pt-0.5 text-xs text-muted">Until {showBound(ending.endsAt, "end", timeZone)}</p>
            </div>
            {ending.may.setDates && (
              <Button
                small
                aria-label={`Renew ${ending.member.name} in ${ending.group.name}`}
                onClick={() => setRenewing(ending)}
              >
                Renew
              </Button>
            )}
          </li>
        ))}
      </ul>
      {renewing && (
        <ChangeDialog
          title={`Renew ${renewing.member.name}`}
          description={`In ${renewing.group.name}.`}
          submit="Renew"
          done={`Renewed ${renewing.member.name}`}
          request={({ text }) => [
            {
              type: "member.update",
              group: { id: renewing.groupId },
              member: { id: renewing.memberId },
              ends: text("ends") || null,
            },
          ]}
          onClose={() => setRenewing(undefined)}
        >
          <LastDayField label="New last day" defaultValue={yearAfter(dayOf(renewing.endsAt, "end", timeZone))} />
        </ChangeDialog>
      )}
    </>
  );
}
