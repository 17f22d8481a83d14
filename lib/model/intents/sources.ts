import type { GroupRef } from "@/lib/model/refs";

/** The last items of a source's run. They have no schema, since no caller can send them. */
export type SourceIntent =
  /** Lets go of the group's members whom the source listed before, and the run has not named. */
  | { type: "source.release"; group: GroupRef; isSpared?: boolean }
  /** For someone who has been missing for long enough, unless the run has named them. */
  | { type: "source.deactivate"; id: number };
