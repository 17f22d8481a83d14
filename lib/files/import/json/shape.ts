import type { z } from "zod";
import { validate } from "@/lib/base/validate";
import type { Mode } from "@/lib/files/import/options";
import type { Reach, Roster } from "@/lib/files/import/roster";
import { issueText } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";

export type JsonObject = Record<string, unknown>;

/** A JSON body that some product writes. `row` counts its entries from 1. */
export type JsonShape = {
  name: string;
  /** Given the top-level object, or each element in turn of a top-level array. */
  matches: (body: JsonObject) => boolean;
  /** The mode that the file itself states. */
  mode?: (bodies: JsonObject[]) => Promise<Mode | undefined>;
  read: (roster: Roster, bodies: JsonObject[], nextRow: () => number) => Promise<Reach>;
};

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const objectsIn = (value: unknown): JsonObject[] => (Array.isArray(value) ? value.filter(isObject) : []);

/** As text. Null, a list and an object are blank. */
export const scalar = (value: unknown): string =>
  value === null || value === undefined || typeof value === "object" ? "" : String(value);

export async function parsed<Schema extends z.ZodType>(schema: Schema, body: unknown): Promise<z.infer<Schema>> {
  const result = await validate(schema, body);
  return result.success
    ? result.data
    : refuse("file.unreadable", { reason: `The JSON is not as expected at ${issueText(result.error)}.` });
}

/** A name in which a colon is no folder's, written so that a group cell reads it as one name. */
export const asOneName = (name: string): string => name.replace(/(?<!\s):(?!\s)/g, ": ");

export function refusePartial(roster: Roster, reason: string): void {
  if (roster.mode === "replace") refuse("file.partial", { reason });
}
