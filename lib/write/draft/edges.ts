import { entry } from "@/lib/base/maps";
import { listFor } from "./cache";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

type Edits = Map<number, Map<number, boolean>>;

/** Which group lies directly above which, by nesting or as a factor: what the rule against cycles is checked on. */
export class Edges {
  private readonly up: Edits = new Map();
  private readonly down: Edits = new Map();

  constructor(
    private readonly stored: Stored,
    private readonly journal: Journal,
  ) {}

  above(id: number): number[] {
    return edited(listFor(this.stored.above, id), this.up.get(id));
  }

  below(id: number): number[] {
    return edited(listFor(this.stored.below, id), this.down.get(id));
  }

  prefetch(parentId: number, childId: number): void {
    if (parentId > 0) this.stored.above.prefetch(parentId);
    if (childId > 0) this.stored.below.prefetch(childId);
  }

  set(parentId: number, childId: number, exists: boolean): void {
    this.journal.set(
      entry(this.up, childId, () => new Map()),
      parentId,
      exists,
    );
    this.journal.set(
      entry(this.down, parentId, () => new Map()),
      childId,
      exists,
    );
  }
}

function edited(stored: number[], edits: Map<number, boolean> | undefined): number[] {
  return edits ? [...new Set([...stored, ...edits.keys()])].filter((id) => edits.get(id) !== false) : stored;
}
