import fc from "fast-check";
import { expect, test } from "vitest";
import { ScimError } from "./errors";
import { parseFilter, parsePath } from "./syntax";

test("any text is a filter or a path, or is refused in SCIM's terms", () => {
  const parts = [...'()[]." \\:', " and ", " or ", "not", " eq ", " pr", "emails", "urn:a:b", '"x"', "null", "$ref"];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...parts)), fc.constantFrom(1, 1, 1, 500), (some, times) => {
      for (const parse of [parseFilter, parsePath])
        try {
          parse(some.join("").repeat(times));
        } catch (error) {
          expect(error).toBeInstanceOf(ScimError);
        }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("a filter's value is read as it was quoted", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (value) => {
      expect(parseFilter(`not (title eq ${JSON.stringify(value)})`).inner.value).toBe(value);
    }),
    { seed: 1 },
  );
});
