// The kinds of field that several tables have.

import { z } from "zod";
import { counted, quoted } from "@/lib/base/words";
import { checkKey, checkName, checkText, mergeExtras, PARAGRAPHS } from "@/lib/model/values";
import type { FieldSpec } from "./field";

/** History gives the old value and the new. */
const withValues =
  (label: string) =>
  (before: string | null, after: string | null): string =>
    `${label} ${before ? quoted(before) : "none"} → ${after ? quoted(after) : "none"}`;

/** History says only that it changed, since its values are long or take a right of their own. */
export const withoutValues = (label: string) => (): string => label;

export const ID = { blank: 0 };

/** Null until the record is stored, unless the caller chose one. */
export const UUID_FIELD = { blank: null as string | null };

export const DELETED = { blank: false as boolean };

export const NAME_FIELD = { blank: "", input: z.string(), check: checkName };

export const PATH = { blank: "", history: withValues("path"), exported: "all" } satisfies FieldSpec;

export function line(label: string) {
  return {
    blank: "",
    input: z.string(),
    check: (raw: string, name: string) => checkText(name, raw, { label }),
    history: withValues(label),
    exported: "all",
  } satisfies FieldSpec;
}

/** Text that something is looked up by. Blank is null. */
export function identifier(label: string, limit?: number) {
  return {
    blank: null as string | null,
    input: z.string().nullable(),
    check: (raw: string | null, name: string) => checkKey(name, raw, { label, limit }),
    history: withValues(label),
    exported: "all",
  } satisfies FieldSpec;
}

export const EXTERNAL_ID = { ...identifier("external id"), history: withoutValues("external id") };

export const DESCRIPTION = {
  blank: "",
  input: z.string(),
  check: (raw: string, name: string) => checkText(name, raw, { label: "description", ...PARAGRAPHS }),
  history: withoutValues("description"),
  exported: "all",
} satisfies FieldSpec;

/** In an edit, null removes a key. */
export const EXTRAS = {
  blank: {} as Record<string, unknown>,
  input: z.record(z.string(), z.unknown()),
  check: (update: Record<string, unknown>, _name: string, current: Record<string, unknown>) =>
    mergeExtras(current, update),
  history: withoutValues("details kept for an API"),
  exported: "admins",
  omitBlank: true,
  about: "What an API stores for itself, under its own key",
} satisfies FieldSpec;

export const Months = z.int().min(1).max(120);

/** A number of months, or null for none. */
function months(label: string, about: string) {
  const words = (count: number | null): string => (count ? counted(count, "month") : "none");
  return {
    blank: null as number | null,
    input: Months.nullable(),
    history: (before: number | null, after: number | null) => `${label} ${words(before)} → ${words(after)}`,
    exported: "all",
    about,
  } satisfies FieldSpec;
}

export const MEMBERSHIP_MONTHS = months(
  "default length",
  "How long a membership lasts by default, when a request is approved or the console adds someone",
);
export const REVIEW_MONTHS = months("time between reviews", "A review starts this many months after the last did");
