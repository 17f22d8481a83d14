import fc from "fast-check";
import JSON5 from "json5";
import { expect, test } from "vitest";
import { z } from "zod";
import { listOf, Text } from "@/lib/base/lenient";
import { validate } from "@/lib/base/validate";
import { mended, parseJson5 } from "@/lib/files/import/json/loose";
import { BadJson, parseInPieces, STRICT } from "./pieces";

const RUNS = { seed: 1, numRuns: 2000 };
const size = fc.integer({ min: 1, max: 30 });

/** The text as it is, or with a few characters put in or taken out. */
const marred = (texts, marks) =>
  fc
    .tuple(texts, fc.array(fc.tuple(fc.nat(), fc.constantFrom(...marks), fc.nat(2)), { maxLength: 2 }))
    .map(([whole, edits]) =>
      edits.reduce((text, [at, mark, cut]) => {
        const place = at % (text.length + 1);
        return text.slice(0, place) + mark + text.slice(place + cut);
      }, whole),
    );

async function outcome(parse, Fault) {
  try {
    return JSON.stringify(await parse());
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

test("JSON in pieces is read, or refused, as JSON.parse does it whole", async () => {
  const texts = fc.tuple(fc.jsonValue(), fc.nat(2)).map(([value, indent]) => JSON.stringify(value, null, indent));
  await fc.assert(
    fc.asyncProperty(marred(texts, ["", ...",:[]{}\"'\\ \n\u00a0", '"__proto__":1,']), size, async (text, piece) => {
      expect(await outcome(() => parseInPieces(text, STRICT, piece), BadJson)).toBe(
        await outcome(() => JSON.parse(text), SyntaxError),
      );
    }),
    RUNS,
  );
});

test("whatever JSON5 reads is read the same when it is mended and cut in pieces", async () => {
  const texts = fc.tuple(fc.jsonValue(), fc.nat(2)).map(([value, indent]) => JSON5.stringify(value, null, indent));
  const dialect = { parse: parseJson5, allowsTrailingComma: true };
  await fc.assert(
    fc.asyncProperty(marred(texts, ["", ",", "/* ], */", "// '\n", "\u00a0", "'", "]"]), size, async (text, piece) => {
      const read = await outcome(async () => parseInPieces(await mended(text, new Set()), dialect, piece), BadJson);
      const expected = await outcome(() => JSON5.parse(text), SyntaxError);
      if (expected !== undefined) expect(read).toBe(expected);
    }),
    RUNS,
  );
});

test("a large value is validated as zod does it whole, up to the first issue", async () => {
  const schema = z
    .looseObject({
      name: Text,
      lists: z.array(z.object({ users: listOf(z.object({ login: Text })).nullable() })).min(2),
      notes: z.record(z.string(), listOf(Text)).nullish(),
    })
    .transform((body) => ({ body }));
  const long = (entry) => fc.tuple(entry, entry).map(([usual, last]) => [...Array(600).fill(usual), last]);
  const scalar = fc.constantFrom("a", 1, null, "b", 2, true);
  const bodies = fc.record({
    name: scalar,
    other: scalar,
    lists: fc.array(fc.record({ users: long(fc.record({ login: scalar, more: scalar })) }), { maxLength: 3 }),
    notes: fc.record({ key: long(scalar) }),
  });
  await fc.assert(
    fc.asyncProperty(bodies, async (body) => {
      const [paced, whole] = [await validate(schema, body), schema.safeParse(body)];
      expect(paced.data).toEqual(whole.data);
      if (!whole.success) expect(whole.error.issues.map(({ path }) => path)).toContainEqual(paced.error.issues[0].path);
    }),
    { seed: 1, numRuns: 40 },
  );
});
