/** Waiting has gone on for too long. Nothing was done, and the caller may try again. */
export class Busy extends Error {
  readonly code = "MUSTER_BUSY";
}

type Waiter = { weight: number; admit: () => void };

/** Lets in a limited weight at a time, first come first served, and makes nobody wait for long. */
export class Gate {
  private used = 0;
  private readonly waiting = new Set<Waiter>();

  constructor(
    private readonly capacity: number,
    private readonly patienceMs: number,
  ) {}

  /** Returns the way to leave, which may be called more than once. Throws `Busy`. */
  async enter(weight = 1, patienceMs = this.patienceMs): Promise<() => void> {
    if (this.waiting.size === 0 && this.fits(weight)) this.used += weight;
    else await this.wait(weight, patienceMs);
    let isInside = true;
    return () => {
      if (isInside) this.used -= weight;
      isInside = false;
      this.admitNext();
    };
  }

  async through<T>(work: () => Promise<T>, weight = 1): Promise<T> {
    const leave = await this.enter(weight);
    try {
      return await work();
    } finally {
      leave();
    }
  }

  /** One that is heavier than the whole capacity goes in alone. */
  private fits(weight: number): boolean {
    return this.used === 0 || this.used + weight <= this.capacity;
  }

  private wait(weight: number, patienceMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiting.delete(waiter);
        reject(new Busy("Waited too long for a turn."));
        this.admitNext();
      }, patienceMs);
      const waiter = {
        weight,
        admit: () => {
          clearTimeout(timer);
          resolve();
        },
      };
      this.waiting.add(waiter);
    });
  }

  private admitNext(): void {
    for (const waiter of this.waiting) {
      if (!this.fits(waiter.weight)) return;
      this.waiting.delete(waiter);
      this.used += waiter.weight;
      waiter.admit();
    }
  }
}

const shared = globalThis as { musterGates?: Map<string, Gate> };

/** The process's one gate of this name, which the command and each of Next's bundles share. */
export function gateNamed(name: string, capacity: number, patienceMs: number): Gate {
  shared.musterGates ??= new Map();
  const gates = shared.musterGates;
  let gate = gates.get(name);
  if (!gate) {
    gate = new Gate(capacity, patienceMs);
    gates.set(name, gate);
  }
  return gate;
}
