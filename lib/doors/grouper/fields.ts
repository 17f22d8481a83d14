// A request's fields, as they are whatever the encoding.

import { z } from "zod";
import { parseInstant } from "@/lib/base/dates";
import { isObject } from "@/lib/base/json";
import { validate } from "@/lib/base/validate";
import { issueText } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";
import { invalid } from "./status";

export type Fields = Record<string, unknown>;

export const MAX_DEPTH = 64;
export const TOO_DEEP = `The request is nested more than ${MAX_DEPTH} levels deep.`;

export const isFields = (value: unknown): value is Fields => isObject(value);

/** Trimmed, and without what is blank or null. Only an attribute's value may be blank, since it goes by position. */
export function tidyFields(fields: Fields, depth = 1): Fields {
  const tidy = (value: unknown, level: number): unknown => {
    if (level > MAX_DEPTH) invalid(TOO_DEEP);
    if (Array.isArray(value)) return value.map((each) => tidy(each, level + 1) ?? "");
    if (isFields(value)) return tidyFields(value, level + 1);
    if (typeof value !== "string") return value ?? undefined;
    if (value.includes("\0")) invalid("The request holds a NUL character.");
    return value.toWellFormed().trim() || undefined;
  };
  const kept: [string, unknown][] = [];
  for (const [name, raw] of Object.entries(fields)) {
    const keepsBlank = name === "attributeValues" && raw === "" && !!fields.attributeNames;
    const value = keepsBlank ? [""] : tidy(raw, depth);
    if (value !== undefined) kept.push([name, value]);
  }
  return Object.fromEntries(kept);
}

/** Without the objects in which nothing is filled in, which clients send for what they do not use. */
export function withoutUnused(fields: Fields): Fields {
  const isUsed = (value: unknown): boolean =>
    typeof value === "object" && value !== null ? Object.values(value).some(isUsed) : value !== "";
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => isUsed(value)));
}

/** For fields that may hold a long list. */
export async function parseFields<Schema extends z.ZodType>(schema: Schema, fields: Fields): Promise<z.infer<Schema>> {
  const result = await validate(schema, fields);
  return result.success ? result.data : refuse("input.invalid", { reason: issueText(result.error) });
}

/** One of these words, in any case. */
export function wordOf<const Word extends string>(
  field: string,
  given: string | undefined,
  words: readonly Word[],
): Word | undefined {
  if (given === undefined) return undefined;
  return (
    words.find((word) => word.toLowerCase() === given.toLowerCase()) ??
    invalid(`${field} must be one of ${words.join(", ")}, not '${given}'.`)
  );
}

/** Each attribute that is named is written for each subject of an answer. */
const MOST_WORDS = 100;

/** A list, or in a Lite request its items with commas between them. */
export const Words = z
  .preprocess(
    (value) =>
      typeof value === "string" || typeof value === "number"
        ? String(value).split(",", MOST_WORDS + 1)
        : (value ?? undefined),
    z.array(z.unknown()).max(MOST_WORDS).pipe(z.array(z.string())).optional(),
  )
  .transform((words = []) => words.map((word) => word.trim()).filter(Boolean));

/** Grouper's times carry no zone, so they are read on the site's clock. */
export function instantFrom(
  field: string,
  text: string | undefined,
  timeZone: string,
  bound: "start" | "end" = "start",
): string | undefined {
  if (text === undefined) return undefined;
  return (
    parseInstant(text.replaceAll("/", "-"), bound, timeZone) ??
    invalid(`${field} must be written as yyyy/MM/dd HH:mm:ss.SSS, not '${text}'.`)
  );
}

/** As `major * 1000 + minor`, which is as much as any behaviour depends on. */
export function versionFrom(text: string | undefined): number {
  const [, major, minor] = /^v?(\d+)[._](\d+)[._]\d+(?:[._]\d+)?(?:[._-]?rc\d+|-SNAPSHOT)?$/i.exec(text ?? "") ?? [];
  return major
    ? Number(major) * 1000 + Number(minor)
    : invalid(`'${text ?? ""}' is not a client version, such as v4_0_000.`);
}
