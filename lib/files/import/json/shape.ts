import type { z } from "zod";
import { isObject } from "@/lib/base/json";
import { validate } from "@/lib/base/validate";
import type { Mode } from "@/lib/files/import/options";
import type { Reach, Roster } from "@/lib/files/import/roster";
import { issueText } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";

export type JsonObject = Record<string, unknown>;

/** The keys of a layout, each list parted by spaces. */
export type Keys = {
  /** By the key that holds them, which is "" at the top. What a key holds is looked at only if it has an entry here. */
  used: Record<string, string>;
  /** Those that hold an object whose own keys are names. */
  named?: string;
  /** Part of the layout, and of no use here. */
  unneeded?: string;
};

/** A JSON body that some product writes. `row` counts its entries from 1. */
export type JsonShape = {
  name: string;
  /** Given the top-level object, or each element in turn of a top-level array. */
  matches: (body: JsonObject) => boolean;
  keys: Keys;
  /** The mode that the file itself states. */
  mode?: (bodies: JsonObject[]) => Promise<Mode | undefined>;
  read: (roster: Roster, bodies: JsonObject[], nextRow: () => number) => Promise<Reach>;
};

/** As text. Null, a list and an object are blank. */
export const scalar = (value: unknown): string =>
  value === null || value === undefined || typeof value === "object" ? "" : String(value);

export async function parsed<Schema extends z.ZodType>(schema: Schema, body: unknown): Promise<z.infer<Schema>> {
  const result = await validate(schema, body);
  return result.success
    ? result.data
    : refuse("file.unreadable", { reason: `The JSON is not as expected at ${issueText(result.error)}.` });
}

export function refusePartial(roster: Roster, reason: string): void {
  if (roster.mode === "replace") refuse("file.partial", { reason });
}

const MOST_LOOKED_AT = 100_000;

/** At any depth, as values or as keys. */
export function addressesWithin(value: unknown): string[] {
  const found: string[] = [];
  const waiting = [value];
  for (let index = 0; index < waiting.length; index++) {
    const node = waiting[index];
    if (typeof node === "string" && /^[^\s@]{1,64}@[^\s@]{3,255}$/.test(node)) found.push(node);
    const inner = Array.isArray(node) ? node : isObject(node) ? Object.entries(node).flat() : [];
    for (const each of inner.slice(0, MOST_LOOKED_AT - waiting.length)) waiting.push(each);
  }
  return found;
}
