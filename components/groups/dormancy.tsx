import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { type Bound, showBound } from "@/lib/base/dates";
import { isDormant } from "@/lib/model/group-dates";
import type { GroupView } from "@/lib/read/groups/read";

/** What follows the name of a group that is past its end, or before its start. */
export function dormancyWords(bound: Bound, instant: string, timeZone: string): string {
  const day = showBound(instant, bound, timeZone);
  return bound === "end"
    ? `ended on ${day}, so it has no members.`
    : `starts on ${day}, and has no members until then.`;
}

export function DormancyNotice({ group, timeZone }: { group: GroupView; timeZone: string }): ReactNode {
  const { id, kind, starts, ends, may, takesMembers } = group;
  const bound = isDormant({ starts: null, ends }) ? "end" : "start";
  const instant = bound === "end" ? ends : starts;
  if (!instant || !isDormant(group)) return null;
  return (
    <Notice tone="warn" className="mb-3">
      <p>
        This {kind === "lab" ? "lab" : "group"} {dormancyWords(bound, instant, timeZone)}{" "}
        {may.read && takesMembers && "Its direct memberships stay on record, and its admins keep their rights. "}
        {may.admin && (
          <Link href={`/groups/${id}/settings`} className="link">
            Change its dates
          </Link>
        )}
      </p>
    </Notice>
  );
}
