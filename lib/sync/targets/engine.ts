// One run of a target: work out what should be there, and send what is due, by turns, until nothing is.

import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { type Reason, reason, reasonOf } from "@/lib/model/problems";
import { resultOf } from "@/lib/model/result";
import type { Summary } from "@/lib/model/summary";
import { openConnection } from "@/lib/sync/connection";
import type { Connection } from "@/lib/sync/connector";
import { pushAccount } from "./accounts";
import { type Approval, Comparison } from "./compare";
import { pushGroup } from "./groups";
import type { FarSide } from "./kind";
import { pushAdditions, pushRemovals } from "./members";
import { isRejected, isThrottled, Push } from "./push";
import { kindOf, type Target } from "./store";
import { sendEvent, storeEvents } from "./webhook";
import { workOut } from "./work-out";

/** So that a long run sends a later change as promptly as a new run would. */
const LOOK_AGAIN_MS = 1000;
const RUN_MS = 12 * 60 * 60_000;
/** A longer wait is left to the queue. */
const THROTTLE = { waitMs: 10_000, times: 20 };
/** A receiver cannot be asked whether it is there, so this many events without an answer say that it is not. */
const MOST_SILENCES = 3;

export type Request = {
  /** Compare in full. */
  inFull?: boolean;
  approval?: Approval;
  /** False once this run must stop, as when the target has been edited. */
  mayGoOn(): Promise<boolean>;
};

/** `failure` is of the far side as a whole, or of the last call to which it gave no answer. */
export type Ending = { summary: Summary; failure?: Reason; waitMs?: number; isGone?: boolean };

/** Each says whether it found anything to do. */
type Step = () => Promise<boolean>;

export async function runEngine(target: Target, request: Request): Promise<Ending> {
  const push = new Push(target);
  const { summary } = push;
  await workOut(target, request);
  const opened = await resultOf(async () => openConnection(target, RUN_MS));
  if (!opened.ok) return { summary, failure: opened.reason };
  const [kind, connection] = [kindOf(target), opened.value];
  const attempt = attemptOf(push, connection, request);

  let failure: Reason | undefined;
  for (let [throttles, silences] = [0, 0]; ; ) {
    try {
      await attempt();
      return { summary, failure };
    } catch (error) {
      if (isRejected(error)) continue;
      const said = reason("connection.failed", { reason: error instanceof Error ? error.message : "" });
      if (error instanceof Error && "isGone" in error) return { summary, failure: said, isGone: true };
      if (isThrottled(error)) {
        if (error.waitMs > THROTTLE.waitMs || ++throttles > THROTTLE.times)
          return { summary, failure: said, waitMs: error.waitMs };
        await sleep(error.waitMs);
        continue;
      }
      failure = reasonOf(error);
      if (!failure) throw error;
      const isThere =
        "test" in kind
          ? (await resultOf(() => kind.test(connection)).catch(() => undefined))?.ok
          : ++silences < MOST_SILENCES;
      if (!push.subject || !isThere) return { summary, failure };
      push.skip(push.subject);
    }
  }
}

/** Gives the work on one connection, which can be taken up again on another. */
function attemptOf(push: Push, connection: Connection, request: Request): () => Promise<void> {
  const { target } = push;
  const kind = kindOf(target);
  let lookedAt = Date.now();

  /** The first list takes turns. The second waits until that has nothing to do, and is taken in order. */
  async function drive(urgent: Step[], patient: Step[] = []): Promise<void> {
    for (let isBusy = true; isBusy; ) {
      if (Date.now() - lookedAt > LOOK_AGAIN_MS) {
        if (!(await request.mayGoOn())) return;
        await workOut(target);
        lookedAt = Date.now();
      }
      isBusy = false;
      for (const step of urgent) if (await step()) isBusy = true;
      for (const step of patient) isBusy ||= await step();
    }
  }

  const markCompared = async (): Promise<void> => {
    await db().execute(sql`update target_progress set compared_at = now() where target_id = ${target.id}`);
  };
  if (!("open" in kind)) {
    return async () => {
      await drive([() => storeEvents(push), () => sendEvent(push, connection)]);
      if (request.inFull) await markCompared();
    };
  }

  const comparison = new Comparison(push, request.approval);
  let isBegun = !request.inFull;
  const begin = async (far: FarSide): Promise<boolean> => {
    if (isBegun) return false;
    await comparison.accounts(far);
    await push.update("mirror", sql`compared_at = null`, sql`is_wanted`);
    await markCompared();
    isBegun = true;
    return true;
  };
  return () =>
    kind.open(connection, (far) =>
      drive(
        [pushRemovals, pushAccount, pushGroup, pushAdditions].map((step) => () => step(push, far)),
        [() => begin(far), () => comparison.nextGroup(far), () => comparison.removeStrangers(far)],
      ),
    );
}
