import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { filterFields, filterOf, rowsOf } from "@/lib/model/filter-rows";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleFilter } from "@/lib/read/people/filter";
import { searchPeople } from "@/lib/read/query/people";
import { accessOf, define, must, newPerson, root, withSite } from "@/lib/testing/site";
import { ruleOf } from "./rule";
import { countFilter } from "./trial";

const TEXTS = [
  "Biology",
  "bio",
  "ÅSA",
  "åsa",
  "İzmir",
  "izmir",
  "ΟΔΟΣ",
  "οδος",
  "οδοσ",
  "Straße",
  "a%b_",
  "😀",
  "ｚ",
  "10",
  "9",
];
const NUMBERS = [-1.5, 0, 9, 10, 0.1, 123456789012345];
const DAYS = ["1999-12-31", "2030-01-01", "2030-01-02"];

const ORDERED = ["eq", "ne", "gt", "ge", "lt", "le"];
const comparison = (names, operators, values) =>
  fc
    .tuple(fc.constantFrom(...names), fc.constantFrom(...operators), fc.constantFrom(...values))
    .map(([name, operator, value]) => `${name} ${operator} ${JSON.stringify(value)}`);

const leaf = fc.oneof(
  {
    weight: 5,
    arbitrary: comparison(
      ["unit", "Tags", "valueOf"],
      [...ORDERED, "co", "sw", "ew"],
      [...TEXTS, "", "A\u030a", "o", "Σ"],
    ),
  },
  comparison(["grade"], ORDERED, [...NUMBERS, "+09.0"]),
  comparison(["since"], ORDERED, DAYS),
  comparison(["email", "userName"], ["eq", "ne", "ew"], ["P1@example.org", "@EXAMPLE.org", ".net"]),
  comparison(["externalId"], ["sw", "co", "gt"], ["E1", "e1"]),
  comparison(["siteRole", "active"], ["eq", "ne"], [true, null]),
  comparison(["siteRole"], ORDERED, ["PI", "user"]),
  comparison(["unit", "tags", "grade", "since", "email", "externalId"], ["eq", "ne"], [null]),
);
const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 2 },
    { weight: 2, arbitrary: leaf },
    tie("filter").map((inner) => `not (${inner})`),
    fc.tuple(tie("filter"), fc.constantFrom("and", "or"), tie("filter")).map((parts) => `(${parts.join(" ")})`),
  ),
}));

describe.each([
  ["the server's own locale", ""],
  ["a locale that knows only ASCII", "C"],
])("in %s", (_, locale) => {
  withSite({ locale });
  test("a rule passes, and its count counts, the active people whom the same filter finds in a list", agreeWithLists);
});

async function agreeWithLists() {
  const some = (values, index) => values[index % (values.length + 1)] ?? null;
  const people = Array.from({ length: 40 }, (_, index) =>
    newPerson(`p${index}`, {
      ...(index % 5 === 2 && { email: index % 2 ? null : `p${index}@example.net`, username: `user${index}` }),
      externalId: index % 3 ? `E${index}` : null,
      siteRole: index % 4 ? "user" : "pi",
      active: index % 13 !== 12,
      attributes: {
        unit: some(TEXTS, index),
        tags: index % 4 ? [TEXTS[index % 15], TEXTS[(index * 7) % 15]] : null,
        grade: some(NUMBERS, index),
        since: some(DAYS, index),
      },
    }),
  );
  const types = { unit: "text", valueOf: "text", tags: "list", grade: "number", since: "date" };
  await must(root, ...Object.entries(types).map(([name, type]) => define(name, { type })), ...people);
  const access = await accessOf();
  const attributes = await listAttributes(access);
  const everyone = (await searchPeople(access, {})).rows;
  const ids = (found) => found.map(({ id }) => id).sort();
  const sizes = new Set();

  await fc.assert(
    fc.asyncProperty(filter, async (text) => {
      const { rows } = await searchPeople(access, { where: peopleFilter(text, attributes) });
      const listed = ids(rows.filter(({ active }) => active));
      expect(ids(everyone.filter(ruleOf(text, attributes).passes))).toEqual(listed);
      expect(await countFilter(access, text)).toBe(listed.length);
      sizes.add(listed.length);

      const conditions = rowsOf(text, filterFields(attributes));
      if (conditions) expect(ids(everyone.filter(ruleOf(filterOf(conditions), attributes).passes))).toEqual(listed);
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(sizes.size).toBeGreaterThan(25);
}
