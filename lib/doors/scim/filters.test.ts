import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { db } from "@/db/connection";
import { storeToken } from "@/lib/auth/tokens";
import { editPerson, idOf, must, newPerson, root, withSite } from "@/lib/testing/site";
import { serveOdm } from "./odm";
import { ENTERPRISE } from "./schemas";
import { serveScim } from "./standard";

withSite({ emptyEach: false });

const ENT = ENTERPRISE.name;
const SEED = 7643;
const everyone = {};

async function send(method, path, body, [serve, base] = [serveScim, "/scim/v2"]) {
  const init = { method, headers: { authorization: "Bearer secret" }, body: JSON.stringify(body) };
  const response = await serve(new Request(`http://localhost${base}${path}`, init));
  return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
}

async function create(path, resource) {
  const { status, body } = await send("POST", path, resource);
  expect(status, body.detail).toBe(201);
  return body;
}

const word = fc.constantFrom("a", "A", "ab", "b", "Ba", "é", "É", "a%", "_", "\\", 'a"', "a b");
const some = (model) => fc.record(model, { requiredKeys: [] });
const type = fc.constantFrom("work", "Home");
const listOf = (value) =>
  fc
    .tuple(fc.array(some({ value, type }), { maxLength: 3 }), fc.nat(3))
    .map(([list, primary]) => list.map((one, index) => (index === primary ? { ...one, primary: true } : one)));
const profile = some({
  externalId: word,
  displayName: word,
  title: word,
  active: fc.boolean(),
  name: some({ givenName: word, familyName: word, formatted: word }),
  emails: listOf(fc.constantFrom("a@example.org", "B@example.org", "ab@example.net", "b")),
  roles: listOf(word),
  [ENT]: some({ department: word }),
});

beforeAll(async () => {
  await must(root, newPerson("root", { siteRole: "sysadmin", firstName: "A", lastName: "b" }));
  await storeToken(db(), "secret", { personId: await idOf("root"), name: "Test", readOnly: false });
  const made = [];
  for (const [index, user] of fc.sample(profile, { seed: SEED, numRuns: 30 }).entries()) {
    const manager = index % 3 === 1 ? made[index - 1].id : undefined;
    made.push(await create("/Users", { ...user, userName: `${"aB"[index % 2]}${index}`, manager }));
  }
  await must(root, editPerson("a", { lastName: "Ba", email: "moved@example.org" }));
  for (const [index, displayName] of ["a", "Ab", "b", "É", "a%", "a b"].entries()) {
    const members = made.filter((_, place) => index > 0 && (place * 7 + index) % (index + 2) === 0).map(({ id }) => id);
    made.push(await create("/Groups", { displayName, externalId: "aA"[index], members }));
  }
  for (const path of ["/Users", "/Groups"]) everyone[path] = (await send("GET", path)).body.Resources;
});

const ATTRIBUTES = {
  "/Users": {
    single: [
      "id",
      "userName",
      "externalId",
      "displayName",
      "title",
      "active",
      "name.givenName",
      "name.familyName",
      "name.formatted",
      "meta.created",
      `${ENT}:department`,
      `${ENT}:manager.displayName`,
    ],
    lists: {
      emails: ["value", "type", "primary"],
      roles: ["value", "type", "primary"],
      groups: ["value", "display", "type"],
    },
  },
  "/Groups": {
    single: ["id", "displayName", "externalId", "meta.lastModified", "meta.location", "meta.version"],
    lists: { members: ["value", "display", "type", "$ref"] },
  },
};
const EXACT = /^(id|externalId|meta\..*|(groups|members)\.(value|\$ref))$/;

/** Every value at the path, with one undefined for each gap. */
function valuesAt(resource, path) {
  const names = path.startsWith(ENT) ? [ENT, ...path.slice(ENT.length + 1).split(".")] : path.split(".");
  const step = (value, name) => ([value?.[name]].flat().length > 0 ? value?.[name] : undefined);
  return names.reduce((values, name) => values.flatMap((value) => step(value, name)), [resource]);
}

function compares(stored, operator, wanted, exact) {
  if (operator === "ne") return !compares(stored, "eq", wanted, exact);
  if (operator === "pr") return stored !== undefined;
  if (stored === undefined) return false;
  const [a, b] = [stored, wanted].map((value) => (exact ? String(value) : String(value).toLowerCase()));
  return {
    eq: a === b,
    co: a.includes(b),
    sw: a.startsWith(b),
    ew: a.endsWith(b),
    gt: a > b,
    ge: a >= b,
    lt: a < b,
    le: a <= b,
  }[operator];
}

/** Filters as their text, each with a naive way to evaluate it on a resource's JSON. */
function filters(route) {
  const { single, lists } = ATTRIBUTES[route];
  const comparison = (path, whole = path) => {
    const stored = everyone[route].flatMap((resource) => valuesAt(resource, whole)).filter((one) => one !== undefined);
    const isFlag = /active|primary/.test(path);
    const isInstant = /created|Modified/.test(path);
    const operators = [
      "eq",
      "ne",
      "pr",
      ...(isFlag ? [] : ["gt", "ge", "lt", "le"]),
      ...(isFlag || isInstant ? [] : ["co", "sw", "ew"]),
    ];
    const known = fc.constantFrom(...stored);
    const value = isFlag
      ? fc.boolean()
      : isInstant
        ? known
        : fc.oneof(
            word,
            known,
            known.map((text) => text.toUpperCase()),
          );
    return fc.tuple(fc.constantFrom(...operators), value).map(([operator, wanted]) => ({
      text: `${path} ${operator}${operator === "pr" ? "" : ` ${JSON.stringify(wanted)}`}`,
      holds: (subject) => valuesAt(subject, path).some((one) => compares(one, operator, wanted, EXACT.test(whole))),
    }));
  };
  const logic = (leaves) =>
    fc.letrec((tie) => ({
      filter: fc.oneof(
        { maxDepth: 2 },
        fc.oneof(...leaves),
        tie("filter").map(({ text, holds }) => ({ text: `not (${text})`, holds: (subject) => !holds(subject) })),
        fc.tuple(tie("filter"), tie("filter")).map(([a, b]) => ({
          text: `(${a.text} or ${b.text})`,
          holds: (subject) => a.holds(subject) || b.holds(subject),
        })),
        fc.tuple(tie("filter"), tie("filter")).map(([a, b]) => ({
          text: `${a.text} and ${b.text}`,
          holds: (subject) => a.holds(subject) && b.holds(subject),
        })),
      ),
    })).filter;
  const onLists = Object.entries(lists).flatMap(([list, subs]) => [
    ...subs.map((sub) => comparison(`${list}.${sub}`)),
    logic(subs.map((sub) => comparison(sub, `${list}.${sub}`))).map(({ text, holds }) => ({
      text: `${list}[${text}]`,
      holds: (resource) => (resource[list] ?? []).some(holds),
    })),
  ]);
  return logic([...single.map((path) => comparison(path)), ...onLists]);
}

test.each(["/Users", "/Groups"])("the SQL filter on %s agrees with a naive evaluator", async (route) => {
  const agrees = fc.asyncProperty(filters(route), async ({ text, holds }) => {
    const { body } = await send("POST", `${route}/.search`, { filter: text, attributes: ["id"] });
    const expected = everyone[route].filter(holds).map(({ id }) => id);
    expect(body.detail ?? body.Resources.map(({ id }) => id)).toEqual(expected);
  });
  await fc.assert(agrees, { seed: SEED, numRuns: 400 });
});

const piece = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.constantFrom(
      ...'( ) [ ] . " \\ not and or eq ne co gt pr null true 1e999 "\\u0000" "\\ud800" emails members groups name value type schemas manager meta.created __proto__'.split(
        " ",
      ),
      ENT,
    ),
  },
  fc.string({ unit: "binary", maxLength: 4 }),
);
const soup = fc
  .tuple(fc.array(piece, { maxLength: 6 }), fc.constantFrom(" ", ""))
  .map(([pieces, gap]) => pieces.join(gap));
const attribute = fc.constantFrom(
  ..."id schemas meta meta.created userName displayName active name emails emails.primary addresses groups members members.value manager x509Certificates constructor".split(
    " ",
  ),
  ENT,
);
const nearly = fc.tuple(attribute, fc.constantFrom("eq", "ne", "sw", "le"), piece).map((parts) => parts.join(" "));
const bracketed = fc
  .tuple(
    attribute,
    fc.constantFrom("value eq", "primary eq", "type ne", "display sw"),
    piece,
    fc.constantFrom("", ".value", ".type"),
  )
  .map(([list, start, value, tail]) => `${list}[${start} ${value}]${tail}`);
const text = fc.oneof(soup, attribute, nearly, bracketed);

test("any filter gives a list or a 400", async () => {
  const answered = fc.asyncProperty(text, attribute, async (filter, sortBy) => {
    const answers = [
      await send("POST", "/.search", { filter, sortBy, attributes: [filter] }),
      await send("GET", `/Users?${new URLSearchParams({ filter })}`, undefined, [serveOdm, "/api/v1/scim"]),
    ];
    for (const { status } of answers) expect([200, 400]).toContain(status);
  });
  await fc.assert(answered, { seed: SEED, numRuns: 400 });
});

test("any operation on any path is applied or gives a 400", async () => {
  const value = fc.oneof(piece, fc.jsonValue({ maxDepth: 2 }), fc.array(some({ value: piece, primary: fc.boolean() })));
  const operation = fc.record({ op: fc.constantFrom("add", "replace", "remove"), path: text, value });
  const answered = fc.asyncProperty(operation, async (one) => {
    for (const [route, resources] of Object.entries(everyone)) {
      const { status } = await send("PATCH", `${route}/${resources.at(-1).id}`, { Operations: [one] });
      // A new name may happen to be taken.
      expect([200, 204, 400, ...(/Name$/.test(one.path) ? [409] : [])]).toContain(status);
    }
  });
  await fc.assert(answered, { seed: SEED, numRuns: 400 });
});
