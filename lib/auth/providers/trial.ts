// A test sign-in: the whole exchange with the provider, ending in a report in place of a session.
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { challenges } from "@/lib/auth/challenges";
import type { Claims, Identity, Protocol, Refused } from "./identity";
import { type Match, matchOf } from "./match";

export type TrialResult = { protocol: Protocol; claims: Claims; matchClaim?: string; match: Match };

const TRIALS = challenges<{ by: number; result?: TrialResult }>("trial", 15);

export async function startTrial(access: Access): Promise<string> {
  requireSysadmin(access, "test single sign-on");
  const personId = requireConsole(access);
  return TRIALS.put({ by: personId }, { personId });
}

/** Returns the page that shows the result. */
export async function finishTrial(key: string, protocol: Protocol, answer: Identity | Refused): Promise<string> {
  const trial = await TRIALS.peek(key);
  const found =
    "refused" in answer ? { match: answer } : { matchClaim: answer.match.claim, match: await matchOf(answer) };
  if (trial) await TRIALS.put({ ...trial, result: { protocol, claims: answer.claims ?? {}, ...found } }, { key });
  return `/settings/sign-in?trial=${key}`;
}

/** Only whoever began it sees the result. */
export async function readTrial(access: Access, key: string): Promise<TrialResult | undefined> {
  requireSysadmin(access, "test single sign-on");
  const trial = await TRIALS.peek(key);
  return trial?.by === requireConsole(access) ? trial.result : undefined;
}
