"use client";

import { type ReactNode, useState } from "react";
import { WhomToAsk } from "@/components/groups/whom-to-ask";
import { ExtendDialog } from "@/components/members/extend-dialog";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { Name } from "@/components/ui/named";
import { showBound } from "@/lib/base/dates";
import type { Contact } from "@/lib/read/groups/contacts";
import type { MemberRow } from "@/lib/read/members/rows";

export function EndingSoon({
  endings,
  contacts,
}: {
  endings: MemberRow[];
  contacts: Map<number, Contact[]>;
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
                {!may.setDates && memberId === viewer.id && (
                  <p className="pt-1 text-[13px]">
                    To renew, ask{" "}
                    <WhomToAsk
                      contacts={contacts.get(groupId)?.filter(({ id }) => id !== viewer.id)}
                      subject={`Renewing my membership of ${group.name}`}
                    />
                    .
                  </p>
                )}
              </div>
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
