// Where a group or a person is mirrored, as their own pages say it.

import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Refreshing } from "@/components/ui/use-refreshing";
import { showMoment } from "@/lib/base/dates";
import { counted } from "@/lib/base/words";
import { MIRROR_STATES, type MirrorState } from "@/lib/model/target";
import type { Hold, Mirroring } from "@/lib/read/targets";

const TONES: Record<MirrorState, Tone> = { inStep: "good", behind: "plain", failed: "bad", held: "warn" };

export const StateBadge = ({ state }: { state: MirrorState }): ReactNode => (
  <Badge tone={TONES[state]}>{MIRROR_STATES[state]}</Badge>
);

export function MirroredAt({ mirrors, isLinked }: { mirrors: Mirroring[]; isLinked: boolean }): ReactNode {
  if (mirrors.length === 0) return null;
  return (
    <p className="mb-3 flex flex-wrap items-center gap-x-3 gap-y-1 text-[13px] text-muted print:hidden">
      {mirrors.some(({ state, isPaused }) => state === "behind" && !isPaused) && <Refreshing everyMs={2000} />}
      Mirrored at
      {mirrors.map(({ targetId, name, state, isPaused, absent }) => (
        <span key={targetId} className="flex flex-wrap items-center gap-1.5 wrap-anywhere">
          {isLinked ? (
            <Link href={`/targets/${targetId}`} className="link py-0.5">
              {name}
            </Link>
          ) : (
            <span className="text-ink">{name}</span>
          )}
          {isPaused ? <Badge>Paused</Badge> : <StateBadge state={state} />}
          {absent > 0 && `${counted(absent, "member has", "members have")} no account there`}
        </span>
      ))}
    </p>
  );
}

/** For those who have left: whether each target has taken them out of its groups. */
export function LettingGo({ holds, timeZone }: { holds: Hold[]; timeZone: string }): ReactNode {
  if (holds.length === 0) return null;
  const holding = holds.filter(({ letGoAt }) => !letGoAt);
  return (
    <Notice tone={holding.length > 0 ? "warn" : "good"} className="mb-3">
      {holding.some(({ isPaused }) => !isPaused) && <Refreshing everyMs={2000} />}
      {holds.map(({ targetId, name, isPaused, letGoAt, error }) => (
        <p key={targetId}>
          <Link href={`/targets/${targetId}`} className="font-medium underline">
            {name}
          </Link>{" "}
          {letGoAt
            ? `let go on ${showMoment(letGoAt, timeZone)}.`
            : `has not let go yet. ${isPaused ? "It is paused." : (error ?? "")}`}
        </p>
      ))}
    </Notice>
  );
}
