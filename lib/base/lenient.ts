// How other products' clients write scalars and lists. The importer and the dialects read their bodies with these.
import { z } from "zod";

/** Text, or a number that stands for it. Null is absent. */
export const Text = z
  .union([z.string(), z.number().transform(String)])
  .nullish()
  .transform((value) => value ?? undefined);

/** `true`, `"true"`, `"True"` or Grouper's `"T"`. Null and blank are absent. */
export const Flag = z.preprocess((value) => {
  if (typeof value !== "string") return value ?? undefined;
  return value.trim() === "" ? undefined : /^t(rue)?$/i.test(value) ? true : /^f(alse)?$/i.test(value) ? false : value;
}, z.boolean().optional());

export const Whole = z.preprocess(
  (value) => (typeof value === "string" && /^-?\d+$/.test(value) ? Number(value) : (value ?? undefined)),
  z.int().optional(),
);

/** A lone value is a list of one. Null is absent. */
export const listOf = <Element extends z.ZodType>(element: Element) =>
  z.preprocess(
    (value) => (value === null || value === undefined ? undefined : Array.isArray(value) ? value : [value]),
    z.array(element).optional(),
  );
