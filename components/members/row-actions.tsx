"use client";

import { CircleHelp, Pencil, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ChangeButton } from "@/components/changes/change-form";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import type { MemberRow } from "@/lib/read/members/rows";
import { OnlyPiWords, useIsOwnRole, useSetRole } from "./role-select";
import { STEPPING_DOWN } from "./roles";
import { TermsForm } from "./terms";
import { WhyDialog } from "./why";

/** `name` tells the row from the others in its list. On a phone, one Edit stands for the role, the dates and Why?. */
export function RowActions({ row, name, at }: { row: MemberRow; name: string; at?: string }): ReactNode {
  const { groupId, memberId, member, group, isGroup, may } = row;
  const [open, setOpen] = useState<"why" | "edit">();
  const isOwn = useIsOwnRole(row);
  const isEditable = may.setDates || (row.isOnlyPi && may.giveRoles.includes("pi"));
  const onClose = (): void => setOpen(undefined);
  const isOfPerson = name === group.name;
  return (
    <div className="flex justify-end">
      {isEditable && (
        <Button
          variant="quiet"
          small
          iconOnly
          aria-label={`Edit ${name}`}
          className="sm:hidden"
          onClick={() => setOpen("edit")}
        >
          <Pencil />
        </Button>
      )}
      {!isGroup && (
        <Button
          variant="quiet"
          small
          aria-label={`Why? ${name}`}
          className={isEditable ? "max-sm:hidden" : undefined}
          onClick={() => setOpen("why")}
        >
          <CircleHelp className="sm:hidden" />
          <span className="max-sm:hidden">Why?</span>
        </Button>
      )}
      {may.remove ? (
        <ChangeButton
          data-remove
          variant="quiet"
          small
          iconOnly
          title="Remove"
          aria-label={`Remove ${isOfPerson ? "from " : ""}${name}`}
          done={`Removed ${isOfPerson ? "from " : ""}${name}`}
          intents={[{ type: "member.remove", group: { id: groupId }, member: { id: memberId } }]}
          review={
            isGroup || isOwn
              ? {
                  title: `Take ${member.name} out of ${group.name}`,
                  confirm: "Remove",
                  note: isOwn ? STEPPING_DOWN : undefined,
                }
              : undefined
          }
          goTo={isOwn ? "/" : undefined}
        >
          <X />
        </ChangeButton>
      ) : (
        may.giveRoles.length > 0 && <span className="w-8 shrink-0 sm:w-7" />
      )}
      {open === "why" && <WhyDialog groupId={groupId} personId={memberId} at={at} onClose={onClose} />}
      {open === "edit" && <EditDialog row={row} onWhy={() => setOpen("why")} onClose={onClose} />}
    </div>
  );
}

function EditDialog({ row, onWhy, onClose }: { row: MemberRow; onWhy: () => void; onClose: () => void }): ReactNode {
  const { member, group, role, isGroup, may } = row;
  const setRole = useSetRole(row);
  return (
    <Dialog
      title={member.name}
      description={`${member.hint === member.name ? "In" : `${member.hint}, in`} ${group.name}`}
      onClose={onClose}
    >
      <div className="flex flex-wrap gap-1.5 empty:hidden">
        {may.setRole &&
          may.giveRoles
            .filter((other) => other !== role)
            .map((other) => (
              <Button
                key={other}
                onClick={() => {
                  onClose();
                  setRole(other);
                }}
              >
                Make {other === "pi" ? "PI" : other}
              </Button>
            ))}
        {!isGroup && <Button onClick={onWhy}>Why?</Button>}
      </div>
      {may.setDates ? <TermsForm row={row} onClose={onClose} /> : <OnlyPiWords row={row} />}
    </Dialog>
  );
}
