// Zod checks a value in one go and gathers every issue, which for a million entries holds up the whole process.
import { z } from "zod";
import { isDue, pause } from "./pacing";

export type Checked<Output> = { success: true; data: Output } | { success: false; data?: undefined; error: z.ZodError };

const FEW_VALUES = 500;

/** As `safeParse`, but a large value is checked entry by entry, with pauses, and only up to its first issue. */
export async function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): Promise<Checked<z.infer<Schema>>> {
  if (isDue()) await pause();
  try {
    return { success: true, data: (await walk(schema, value, [])) as z.infer<Schema> };
  } catch (error) {
    if (error instanceof z.ZodError) return { success: false, error };
    throw error;
  }
}

function whole(schema: z.core.$ZodType, value: unknown, path: PropertyKey[]): unknown {
  const result = z.safeParse(schema, value);
  if (result.success) return result.data;
  throw new z.ZodError(result.error.issues.slice(0, 1).map((issue) => ({ ...issue, path: [...path, ...issue.path] })));
}

async function walk(schema: z.core.$ZodType, value: unknown, path: PropertyKey[]): Promise<unknown> {
  if (isSmall(value)) return whole(schema, value, path);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) return walk(schema.unwrap(), value, path);
  if (schema instanceof z.ZodPipe) return walk(schema.out, await walk(schema.in, value, path), path);
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    const elements: unknown[] = [];
    for (const [index, element] of value.entries()) {
      const at = [...path, index];
      elements.push(isSmall(element) ? whole(schema.element, element, at) : await walk(schema.element, element, at));
      if (isDue()) await pause();
    }
    return whole(schema.clone({ ...schema.def, element: z.unknown() }), elements, path);
  }
  if (Array.isArray(value)) return whole(schema, value, path);
  const given = value as Record<string, unknown>;
  if (schema instanceof z.ZodRecord) {
    const entries: [string, unknown][] = [];
    for (const key of Object.keys(given)) {
      entries.push([key, await walk(schema.valueType, given[key], [...path, key])]);
      if (isDue()) await pause();
    }
    return whole(schema.clone({ ...schema.def, valueType: z.unknown() }), Object.fromEntries(entries), path);
  }
  if (!(schema instanceof z.ZodObject)) return whole(schema, value, path);
  const [fields, shape] = [{ ...given }, { ...schema.shape }];
  for (const [key, field] of Object.entries<z.core.$ZodType>(schema.shape)) {
    if (isSmall(given[key])) continue;
    fields[key] = await walk(field, given[key], [...path, key]);
    shape[key] = z.unknown();
  }
  return whole(schema.clone({ ...schema.def, shape }), fields, path);
}

/** Whether a value, with all that it holds, can be gone through without a pause. */
export const isSmall = (value: unknown): boolean => roomAfter(value, FEW_VALUES) >= 0;

function roomAfter(value: unknown, room: number): number {
  let left = room - 1;
  if (typeof value !== "object" || value === null) return left;
  for (const inner of Array.isArray(value) ? value : Object.values(value)) {
    if (left < 0) break;
    left = roomAfter(inner, left);
  }
  return left;
}
