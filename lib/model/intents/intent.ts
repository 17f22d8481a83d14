import { z } from "zod";
import type { Code, Reason } from "@/lib/model/problems";
import { attributeIntents } from "./attributes";
import { folderIntents } from "./folders";
import { grantIntents } from "./grants";
import { groupIntents } from "./groups";
import { memberIntents } from "./members";
import type { EraseIntent, ProvisionIntent } from "./people";
import { personIntents } from "./people";
import type { SourceIntent } from "./sources";
import type { UndoIntent } from "./undo";

/** Everything that a door can ask for. The schema checks shape; the planner checks values, rights and rules. */
export const Intent = z.discriminatedUnion("type", [
  ...personIntents,
  ...attributeIntents,
  ...folderIntents,
  ...groupIntents,
  ...memberIntents,
  ...grantIntents,
]);
export type Intent = z.infer<typeof Intent>;

export type AnyIntent = Intent | UndoIntent | EraseIntent | ProvisionIntent | SourceIntent;
export type IntentOf<Type extends AnyIntent["type"]> = Extract<AnyIntent, { type: Type }>;

/** Intents that stand or fall together, such as one row of a file. Items are planned in order. */
export type Item = {
  intents: AnyIntent[];
  row?: number;
  /** The door has already found the item faulty. Its intents then only say which group it was about. */
  fault?: Reason;
  /** Refusals that drop this item with a warning, without counting against the request. */
  tolerate?: (code: Code) => boolean;
};
