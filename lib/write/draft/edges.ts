import { entry } from "@/lib/base/maps";
import { listFor } from "./cache";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

type Edits = Map<number, Map<number, boolean>>;

/** Which group lies directly above which, by nesting or as a factor: what the rule against cycles is checked on. */
export class Links {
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

  want(parentId: number, childId: number): void {
    if (parentId > 0) this.stored.above.want(parentId);
    if (childId > 0) this.stored.below.want(childId);
  }

  set(parentId: number, childId: number, linked: boolean): void {
    this.journal.set(
      entry(this.up, childId, () => new Map()),
      parentId,
      linked,
    );
    this.journal.set(
      entry(this.down, parentId, () => new Map()),
      childId,
      linked,
    );
  }
}

function edited(stored: number[], edits: Map<number, boolean> | undefined): number[] {
  return edits ? [...new Set([...stored, ...edits.keys()])].filter((id) => edits.get(id) !== false) : stored;
}
