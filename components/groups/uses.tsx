import type { ReactNode } from "react";
import { ChangeButton } from "@/components/changes/change-form";
import type { Tone } from "@/components/ui/badge";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Name } from "@/components/ui/named";
import { Notice } from "@/components/ui/notice";
import { dayOf, showDay } from "@/lib/base/dates";
import type { GroupView } from "@/lib/read/groups/read";
import type { UseRow } from "@/lib/read/groups/uses";

const STATES: Record<UseRow["state"], { label: string; tone: Tone } | undefined> = {
  own: undefined,
  kept: { label: "Kept", tone: "good" },
  borrowed: { label: "Borrowed", tone: "plain" },
  lapsed: { label: "Lapsed", tone: "warn" },
};

export function Uses({ group, uses, timeZone }: { group: GroupView; uses: UseRow[]; timeZone: string }): ReactNode {
  return (
    <ul className="divide-y border-y">
      {uses.map(({ outerId, outer, inRule, by, since, state }) => {
        const pair = { group: { id: group.id }, outerId };
        const badge = STATES[state];
        return (
          <li key={outerId} className="flex items-center gap-2 py-2">
            <div className="min-w-0 flex-1 wrap-anywhere">
              <p>
                {inRule ? "In the rule of " : "A member of "}
                <Name of={outer} /> {badge && <Badge tone={badge.tone}>{badge.label}</Badge>}
              </p>
              <p className="text-xs text-muted">
                Put there by {by ? <Name of={by} /> : "the operator"} on {showDay(dayOf(since, "start", timeZone))}
                {state === "lapsed" && ", who may no longer see this group’s members. It shows none of them."}
              </p>
            </div>
            {(state === "borrowed" || state === "lapsed") && (
              <ChangeButton
                small
                aria-label={`Keep the use in ${outer.name}`}
                intents={[{ type: "group.keepUse", ...pair }]}
                done="Kept. It shows this group’s people from now on."
              >
                Keep
              </ChangeButton>
            )}
            <ChangeButton
              small
              className="text-bad"
              aria-label={`Cut the use in ${outer.name}`}
              intents={[{ type: "group.cutUse", ...pair }]}
              review={{ title: `Take ${group.displayName} out of ${outer.name}`, confirm: "Cut", danger: true }}
              done={`Took ${group.displayName} out of ${outer.name}`}
            >
              Cut…
            </ChangeButton>
          </li>
        );
      })}
    </ul>
  );
}

export function LapsedNotices({ group: { id, lapsed } }: { group: GroupView }): ReactNode {
  return (
    <>
      {lapsed.ofIt && (
        <Notice tone="warn" className="mb-3">
          <p>
            Someone who may no longer see this group’s members has put it in another group.{" "}
            <Link href={`/groups/${id}/structure#uses`} className="link">
              Keep or cut that use
            </Link>
          </p>
        </Notice>
      )}
      {(lapsed.inIt || lapsed.hidesPeople) && (
        <Notice tone="warn" className="mb-3">
          Some members come through another group, which the person who put it here can no longer see.{" "}
          {lapsed.hidesPeople ? "You are not shown them" : "Only those who can see that group are shown them"} until
          that group’s admins keep this use.
        </Notice>
      )}
    </>
  );
}
