// What is made of an input takes up to a hundred times its size, so inputs take turns at the process's memory.
import { AsyncLocalStorage } from "node:async_hooks";
import { Gate } from "@/db/gate";

const MB = 1024 * 1024;

/** Up to this size an input takes no turn. */
export const SMALL = 64 * 1024;
/** Inputs up to this size share a gate of their own, so that none of them waits for a long import. */
const MEDIUM = 2 * MB;

type Turn = { size: number; patienceMs?: number; leave?: () => void };
type Turns = { current: AsyncLocalStorage<Turn>; medium: Gate; large: Gate };

const shared = globalThis as { musterTurns?: Turns };
shared.musterTurns ??= {
  current: new AsyncLocalStorage(),
  medium: new Gate(3 * MB, 20_000),
  large: new Gate(1, 120_000),
};
const { current, medium, large } = shared.musterTurns;

/** Whatever the work claims is its own until it ends. Within other such work, it is part of that. */
export async function inTurn<T>(work: () => Promise<T>, patienceMs?: number): Promise<T> {
  if (current.getStore()) return work();
  const turn: Turn = { size: 0, patienceMs };
  try {
    return await current.run(turn, work);
  } finally {
    turn.leave?.();
  }
}

/** Waits until there is room for an input of this size, in bytes of CSV or their like. Throws `Busy`. */
export async function claim(size: number): Promise<void> {
  const turn = current.getStore();
  if (!turn || size <= turn.size) return;
  if (size > MEDIUM && turn.size <= MEDIUM) {
    const leave = await large.enter(1, turn.patienceMs);
    turn.leave?.();
    turn.leave = leave;
  } else if (size > SMALL && turn.size <= SMALL) turn.leave = await medium.enter(size, turn.patienceMs);
  turn.size = size;
}
