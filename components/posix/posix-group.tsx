"use client";

import type { ReactNode } from "react";
import { ChangeButton, ChangeForm } from "@/components/changes/change-form";
import { TextField } from "@/components/ui/field";
import { quoted } from "@/lib/base/words";
import { isReservedPosixName } from "@/lib/model/posix";
import type { PosixOffer } from "@/lib/read/groups/posix";
import type { GroupView } from "@/lib/read/groups/read";
import { NumberField, typedNumber } from "./number-field";

function nameHint({ own, free }: PosixOffer): string {
  if (own === free) return "Small letters, digits, dots, hyphens and underscores.";
  const why = isReservedPosixName(own) ? "is kept by hosts for themselves" : "is another group’s";
  return `${quoted(own)} ${why}${free ? `, so ${quoted(free)} is offered` : ""}.`;
}

/** For a sysadmin. */
export function PosixGroupForm({ group, offer }: { group: GroupView; offer: PosixOffer }): ReactNode {
  const { id, displayName, posixName, gidNumber } = group;
  return (
    <div className="grid grid-cols-1 gap-4">
      <ChangeForm
        key={`${posixName} ${gidNumber}`}
        submit={posixName ? "Save" : "Make it a POSIX group"}
        done={({ text }) => (posixName ? "Saved" : `Hosts now know ${displayName} as ${text("posixName")}`)}
        reviewIfWarned={posixName ? `Change how hosts know ${displayName}` : `Make ${displayName} a POSIX group`}
        note={posixName ? undefined : "Each of its people who has a username gets a number and a home, and keeps them."}
        request={({ text }) => [
          {
            type: "group.update",
            group: { id },
            fields: { posixName: text("posixName"), gidNumber: typedNumber(text("gidNumber")) },
          },
        ]}
      >
        <div className="grid items-start gap-4 sm:grid-cols-2">
          <TextField
            name="posixName"
            label="POSIX name"
            defaultValue={posixName ?? offer.free ?? ""}
            required
            autoCapitalize="none"
            spellCheck={false}
            hint={posixName ? "It stays when the group is renamed or moved." : nameHint(offer)}
          />
          <NumberField
            name="gidNumber"
            label="Group number"
            defaultValue={gidNumber ?? ""}
            placeholder="The next free one"
            hint={gidNumber ? "Files on hosts bear it." : "Give one only if files on hosts already bear it."}
          />
        </div>
      </ChangeForm>
      {posixName && (
        <div>
          <ChangeButton
            intents={[{ type: "group.update", group: { id }, fields: { posixName: null } }]}
            done={`${displayName} is no longer a POSIX group`}
            review={{
              title: `Take ${displayName} off hosts`,
              confirm: "Take it off",
              danger: true,
              note: "Its people lose it on hosts, and keep their accounts. Its number is kept for it.",
            }}
          >
            Take it off hosts…
          </ChangeButton>
        </div>
      )}
    </div>
  );
}
