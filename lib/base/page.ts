import { z } from "zod";

export const PAGE_SIZE = 50;

export type Page<Row> = { rows: Row[]; total: number; page: number };

/** These are read from addresses that people edit and share, so a bad value falls back instead of failing. */
export const ListQuery = z.object({
  q: z.string().max(200).catch(""),
  page: z.coerce.number().int().min(1).max(1_000_000).catch(1),
  dir: z.enum(["asc", "desc"]).catch("asc"),
});

export const OptionalId = z.coerce.number().int().min(1).max(2147483647).optional().catch(undefined);

/** A page past the end is the last one, so that removing a page's rows never shows an empty list. */
export const clampPage = (page: number, total: number): number =>
  Math.max(1, Math.min(page, Math.ceil(total / PAGE_SIZE)));

/** One of the keys of a filter's choices, or nothing. */
export const OptionalChoice = <Choice extends string>(choices: Record<Choice, string>) =>
  z
    .enum(Object.keys(choices) as Choice[])
    .optional()
    .catch(undefined);

/** Nothing is on record from before 1900, and PostgreSQL has no year zero. */
const notBefore1900 = (text: string): string =>
  text < "1900" ? `1900${text.slice(4).replace("02-29", "02-28")}` : text;

export const OptionalDay = z.iso.date().transform(notBefore1900).optional().catch(undefined);
export const OptionalInstant = z.iso.datetime().transform(notBefore1900).optional().catch(undefined);
