import { X } from "lucide-react";
import type { ReactNode } from "react";
import { ChangeButton } from "@/components/changes/change-form";
import { STEPPING_DOWN } from "@/components/members/roles";
import { WhyButton } from "@/components/members/why";
import { Badge } from "@/components/ui/badge";
import { NameCell } from "@/components/ui/named";
import { showSpan } from "@/lib/base/dates";
import { ROLE_LABELS } from "@/lib/model/membership";
import type { PersonGroupRow } from "@/lib/read/people/groups-of";

export function PersonGroups({
  personId,
  groups,
  timeZone,
  isOwn,
}: {
  personId: number;
  groups: PersonGroupRow[];
  timeZone: string;
  /** These are the viewer's own groups, and their rights may rest on them. */
  isOwn: boolean;
}): ReactNode {
  return (
    <table className="data-table">
      <thead>
        <tr>
          <th scope="col">Group</th>
          <th scope="col" className="w-22 sm:w-28">
            Role
          </th>
          <th scope="col" className="w-56 max-xl:hidden">
            Dates
          </th>
          <th scope="col" className="w-22">
            <span className="sr-only">Actions</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {groups.map((group) => (
          <tr key={group.id}>
            <td>
              <NameCell stacked of={{ type: "group", id: group.id, name: group.displayName, hint: group.path }}>
                {!group.effective && <Badge>Not in effect</Badge>}
              </NameCell>
              <div className="figures text-xs xl:hidden">{showSpan(group, timeZone)}</div>
            </td>
            <td className={group.role ? undefined : "text-muted"}>
              {group.role ? ROLE_LABELS[group.role] : "Inherited"}
            </td>
            <td className="figures text-[13px] max-xl:hidden">{showSpan(group, timeZone)}</td>
            <td className="px-0!">
              <div className="flex">
                <WhyButton groupId={group.id} personId={personId} label={group.displayName} />
                {group.may.remove && (
                  <ChangeButton
                    variant="quiet"
                    small
                    iconOnly
                    title="Remove"
                    aria-label={`Remove from ${group.displayName}`}
                    done={`Removed from ${group.displayName}`}
                    {...(isOwn &&
                      group.role !== "member" && {
                        review: {
                          title: `Leave ${group.displayName}`,
                          confirm: "Leave",
                          danger: true,
                          note: STEPPING_DOWN,
                        },
                      })}
                    intents={[{ type: "member.remove", group: { id: group.id }, member: { id: personId } }]}
                  >
                    <X />
                  </ChangeButton>
                )}
              </div>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
