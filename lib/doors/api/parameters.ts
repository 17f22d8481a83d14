// How a query is read, and the parameters that many routes have.
import { z } from "zod";
import { oneEditBetween } from "@/lib/base/normalize";
import { listed, quoted } from "@/lib/base/words";
import { parseInput } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";
import { Id, LARGEST_ID } from "@/lib/model/refs";
import type { Stretch } from "@/lib/read/members/after";

/** Present with no value is true. Anything unclear is refused, since a dry run taken for a real one does harm. */
export const flag = (description: string) =>
  z
    .preprocess((value) => (value === "" ? "true" : value), z.stringbool())
    .optional()
    .describe(description);

export const dryRun = flag("Plan, and apply nothing");

export const at = z.string().optional().describe("An ISO 8601 instant, past or future. A day alone means its end");

export const q = z.string().max(200).optional().describe("Words to look for, as in the console’s search");

export const paging = {
  limit: z.coerce.number().int().min(1).max(1000).default(100).describe("The most items to give"),
  after: z
    .string()
    .regex(/^\d{1,10}(\.\d{1,10})?$/, "not a cursor that Muster gave")
    .optional()
    .describe("The `next` of the answer before"),
};

/** An id in a path. Anything else gives 0, which nothing has. */
export const numberIn = (text: string): number => Id.safeParse(Number(text)).data ?? 0;

export type Paging = { limit: number; after?: string };

/** The numbers in a cursor. */
export function placeOf({ after = "0" }: Paging, most = LARGEST_ID): [number, number] {
  const [first = 0, second = 0] = after.split(".").map(Number);
  return Math.max(first, second) > most
    ? refuse("input.invalid", { reason: "after: not a cursor that Muster gave" })
    : [first, second];
}

/** One row more than the page has, by which `pageFrom` can tell that it is not the last. */
export const stretchOf = (paging: Paging): Stretch => ({ after: placeOf(paging)[0], limit: paging.limit + 1 });

export type List<Item> = { items: Item[]; next: string | null };

/** `show` may leave a row out. */
export function pageFrom<Row, Item>(
  rows: Row[],
  { limit }: Paging,
  cursorOf: (row: Row) => number | string,
  show: (row: Row) => Item | [],
): List<Item> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit).flatMap(show), next: last ? String(cursorOf(last)) : null };
}

const loosely = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");

/** What a lenient route passes over. */
export function unknownParameters(request: Request, shape: z.ZodRawShape): string[] {
  const known = Object.keys(shape).map(loosely);
  return [...new Set(new URL(request.url).searchParams.keys())].filter((key) => !known.includes(loosely(key)));
}

/** For a lenient route that does more without a parameter than with it, and so must not pass over one that is mistyped. */
export function refuseMistyped(request: Request, shape: z.ZodRawShape): void {
  for (const key of unknownParameters(request, shape)) {
    const meant = Object.keys(shape).find(
      (name) => loosely(key).startsWith(loosely(name)) || oneEditBetween(loosely(key), loosely(name)),
    );
    if (meant)
      refuse("input.invalid", { reason: `This route has no parameter ${quoted(key)}. Did you mean ${quoted(meant)}?` });
  }
}

const takesMany = (field: z.ZodType | undefined): boolean =>
  !!field?.safeParse([]).success && field.safeParse("").error !== undefined;

/**
 * Refuses a parameter that is unknown, or repeated where it may not be. The routes of the first release are `lenient`:
 * they pass over what they do not know, but take `dry_run` for `dryRun`, since to ignore it would be to write for real.
 */
export function queryOf<Schema extends z.ZodObject>(
  request: Pick<Request, "url">,
  schema: Schema,
  lenient = false,
): z.infer<Schema> {
  const names = Object.keys(schema.shape);
  const plain = (key: string): string => (lenient ? loosely(key) : key);
  const given = new Map<string, string | string[]>();
  for (const [key, value] of new URL(request.url).searchParams) {
    const name = names.find((known) => plain(known) === plain(key));
    if (name && takesMany(schema.shape[name])) given.set(name, [given.get(name) ?? [], value].flat());
    else if (name && (lenient || !given.has(name))) given.set(name, value);
    else if (!lenient) {
      const known = names.length > 0 ? `It takes ${listed(names)}.` : "It takes none.";
      refuse("input.invalid", {
        reason: name
          ? `The parameter ${quoted(key)} is given twice.`
          : `This route has no parameter ${quoted(key)}. ${known}`,
      });
    }
  }
  return parseInput(schema, Object.fromEntries(given));
}
