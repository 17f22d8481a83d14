import { viewAgain } from "@/lib/auth/replica-view";
import { pause } from "@/lib/base/pacing";
import type { Actor } from "@/lib/model/actor";
import { lastViewOf } from "@/lib/read/replica/current";
import type { ReplicaView } from "@/lib/read/replica/view";
import type { BerWriter } from "./ber";
import { failWith } from "./protocol";

class Outdated extends Error {}

/**
 * Lets one operation work from the view that last served, while the database is asked whether that is still current.
 * Nothing may be sent until `confirm` has resolved. If the view was out of date, the operation starts again.
 */
export class EarlyView {
  private current: Promise<ReplicaView> | undefined;
  private guess: ReplicaView | undefined;

  constructor(
    private readonly actor: Actor | undefined,
    private readonly unsent: BerWriter,
  ) {}

  async get(): Promise<ReplicaView> {
    if (this.current) return this.current;
    const actor = this.actor ?? failWith("insufficientAccess", "Bind first.");
    this.current = viewAgain(actor);
    // Only so that a failure is not reported as unhandled before it is awaited.
    this.current.catch(() => {});
    this.guess = await lastViewOf(actor)?.catch(() => undefined);
    if (!this.guess) return this.current;
    // The question goes out only once this turn has ended.
    await pause();
    return this.guess;
  }

  async confirm(): Promise<void> {
    const { guess } = this;
    this.guess = undefined;
    try {
      if (guess && guess !== (await this.current)) throw new Outdated();
    } catch (error) {
      this.unsent.size = 0;
      throw error;
    }
  }

  async run<T>(operation: () => Promise<T>): Promise<T> {
    try {
      // A refusal too is held back, since what was missing may have come.
      return await operation().finally(() => this.confirm());
    } catch (error) {
      if (error instanceof Outdated) return operation();
      throw error;
    }
  }
}
