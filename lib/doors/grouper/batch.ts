import type { Intent, Item } from "@/lib/model/intents/intent";
import { reason } from "@/lib/model/problems";
import { type Outcome, submit } from "@/lib/write/submit";
import type { Call } from "./call";
import { Failure, type Status, statusOf } from "./status";

/** What one item asks for, or why it could not be translated. */
export type Step = Intent[] | Failure;

export type Batch = {
  outcome: Outcome;
  /** Undefined for an item that was carried out. */
  failureAt: (item: number) => Status | undefined;
};

const ROLLED_BACK: Status = { code: "TRANSACTION_ROLLED_BACK", message: "Not done, because another item failed." };

/** Submits all the items as one change. */
export async function runBatch({ access, atomic }: Call, steps: Step[]): Promise<Batch> {
  const items = steps.map(
    (step): Item =>
      step instanceof Failure
        ? { intents: [], fault: reason("input.invalid", { reason: step.message }) }
        : { intents: step },
  );
  const outcome = await submit(access.actor, { items, skipInvalid: !atomic });
  const failures = new Map<number, Status>();
  for (const problem of outcome.problems) {
    if (problem.severity !== "error") continue;
    if (problem.item === undefined) throw new Failure(statusOf(problem));
    const step = steps[problem.item];
    failures.set(problem.item, step instanceof Failure ? step.status : statusOf(problem));
  }
  return {
    outcome,
    failureAt: (item) => failures.get(item) ?? (outcome.status === "applied" ? undefined : ROLLED_BACK),
  };
}

/** Before version 1.4, a save or an addition had only one way to succeed. */
export const successAs = ({ version }: Call, code: string): Status => ({ code: version < 1004 ? "SUCCESS" : code });

/** Gives the code for each saved group or folder, in the order of the items: only the first can have inserted it. */
export function saveCodes({ plan, storedId }: Outcome, table: "groups" | "folders"): (id: number) => string {
  const codes = new Map(
    plan?.effects[table].map(({ before, after }) => [
      storedId?.(after.id),
      before ? "SUCCESS_UPDATED" : "SUCCESS_INSERTED",
    ]),
  );
  return (id) => {
    const code = codes.get(id);
    if (code) codes.set(id, "SUCCESS_UPDATED");
    return code ?? "SUCCESS_NO_CHANGES_NEEDED";
  };
}
