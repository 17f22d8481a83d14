import { type Reason, reasonOf } from "./problems";

/** A read's or a command's answer as data, for a caller that an exception cannot reach. */
export type Result<T> = { ok: true; value: T } | { ok: false; reason: Reason };

export async function resultOf<T>(work: () => Promise<T>): Promise<Result<T>> {
  try {
    return { ok: true, value: await work() };
  } catch (error) {
    const reason = reasonOf(error);
    if (!reason) throw error;
    return { ok: false, reason };
  }
}

/** What is wrong with the result, in the form that a form takes. */
export const faultsOf = (result: Result<unknown>): Reason[] | undefined => (result.ok ? undefined : [result.reason]);
