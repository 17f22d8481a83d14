"use client";

import { type ReactNode, useState } from "react";
import { AskButton } from "@/components/inbox/ask-button";
import { ExtendDialog } from "@/components/members/extend-dialog";
import { useConsole } from "@/components/shell/console-context";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Name } from "@/components/ui/named";
import { showBound } from "@/lib/base/dates";
import type { MemberRow } from "@/lib/read/members/rows";

export function EndingSoon({
  endings,
  asked,
}: {
  endings: MemberRow[];
  /** The groups about which the viewer has a pending request. */
  asked: number[];
}): ReactNode {
  const { viewer } = useConsole();
  const [renewing, setRenewing] = useState<MemberRow>();
  return (
    <>
      <ul className="divide-y border-y">
        {endings.map((ending) => {
          const { groupId, memberId, member, group, endsAt, may } = ending;
          return (
            <li key={`${groupId} ${memberId}`} className="flex items-center gap-3 py-2">
              <div className="min-w-0 flex-1 wrap-anywhere">
                <p>
                  <Name of={member} /> in <Name of={group} />
                </p>
                <p className="figures pt-0.5 text-xs text-muted">
                  Until {showBound(endsAt ?? "", "end", viewer.timeZone)}
                </p>
              </div>
              {!may.setDates &&
                memberId === viewer.id &&
                (asked.includes(groupId) ? (
                  <Badge tone="accent">Asked</Badge>
                ) : (
                  <AskButton small kind="renew" group={{ id: groupId, name: group.name }} />
                ))}
              {may.setDates && (
                <Button small aria-label={`Renew ${member.name} in ${group.name}`} onClick={() => setRenewing(ending)}>
                  Renew
                </Button>
              )}
            </li>
          );
        })}
      </ul>
      {renewing && (
        <ExtendDialog
          title={`Renew ${renewing.member.name}`}
          description={`In ${renewing.group.name}.`}
          submit="Renew"
          done={`Renewed ${renewing.member.name}`}
          request={(by) => [
            { type: "member.extend", group: { id: renewing.groupId }, member: { id: renewing.memberId }, by },
          ]}
          onClose={() => setRenewing(undefined)}
        />
      )}
    </>
  );
}
