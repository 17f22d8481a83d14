// The kinds of field that hosts read.
import { z } from "zod";
import { isFitPosixNumber, isFitPosixPath } from "@/lib/model/posix";
import { refuse } from "@/lib/model/problems";
import type { FieldSpec } from "./field";
import { identifier } from "./kinds";

export function posixNumber(label: string, about: string) {
  return {
    blank: null as number | null,
    input: z.int().nullable(),
    check: (number: number | null, name: string) =>
      number === null || isFitPosixNumber(number) ? number : refuse("posix.badNumber", { number }, name),
    history: (before: number | null, after: number | null) => `${label} ${before ?? "none"} → ${after ?? "none"}`,
    about,
  } satisfies FieldSpec;
}

export function posixPath(label: string, about: string) {
  return {
    ...identifier(label),
    check(raw: string | null, name: string) {
      const value = raw?.trim().toWellFormed() || null;
      return value === null || isFitPosixPath(value) ? value : refuse("posix.badPath", { label, value }, name);
    },
    about,
  } satisfies FieldSpec;
}
