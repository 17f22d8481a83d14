import { quoted } from "@/lib/base/words";
import type { Actor } from "@/lib/model/actor";
import { ALWAYS, type Search } from "@/lib/read/query/condition";
import { inReadContext } from "@/lib/read/query/context";
import { lastOf, resolve } from "./attributes";
import { type Binding, collationOf, conditionOf, DERIVED, namesOf, simplest } from "./conditions";
import type { Endpoint } from "./endpoint";
import { invalid, messageUrn } from "./errors";
import { EVERYTHING, type Projection, projector, readProjection } from "./projection";
import { parseFilter } from "./syntax";
import { type Entries, listIn, textIn } from "./values";

export const MAX_RESULTS = 1000;
const DEFAULT_COUNT = 100;
const LAST_INDEX = 2 ** 31 - 1;

/** A query's or a search request's parameters, by their standard names. */
export type Parameters = (name: string) => unknown;

function textOf(parameters: Parameters, name: string): string | undefined {
  const text =
    textIn(parameters(name) ?? "") ??
    invalid(name === "filter" ? "invalidFilter" : "invalidValue", `${name} must be a string.`);
  return text.trim() || undefined;
}

function wholeOf(parameters: Parameters, name: string, least: number, most: number): number | undefined {
  const raw = parameters(name) ?? "";
  if (raw === "") return undefined;
  const isWhole = typeof raw === "string" ? /^\s*[+-]?\d+\s*$/.test(raw) : Number.isInteger(raw);
  return isWhole
    ? Math.min(Math.max(Number(raw), least), most)
    : invalid("invalidValue", `${name} must be a whole number.`);
}

export function projectionIn(parameters: Parameters): Projection | undefined {
  const names = (name: string): string[] =>
    listIn(parameters(name)).map((one) => textIn(one) ?? invalid("invalidValue", `${name} must be a list of names.`));
  return readProjection(names("attributes"), names("excludedAttributes"));
}

function orderOf(parameters: Parameters, endpoint: Endpoint, binding: Binding, all: Endpoint[]): Search["order"] {
  const sortBy = textOf(parameters, "sortBy");
  const sortOrder = textOf(parameters, "sortOrder")?.toLowerCase() ?? "ascending";
  if (!/^(?:a|de)scending$/.test(sortOrder)) invalid("invalidValue", "sortOrder must be ascending or descending.");
  if (!sortBy) return undefined;
  const found = resolve(endpoint.type, sortBy);
  if (!found && all.some(({ type }) => resolve(type, sortBy))) return undefined;
  const chain = found && simplest(found);
  const field = chain && binding.field(namesOf(chain));
  if (
    !chain ||
    !field ||
    field === DERIVED ||
    lastOf(chain).subAttributes ||
    ["schemas", "members", "groups"].includes(chain[0].name)
  )
    return invalid("invalidValue", `A list cannot be sorted by ${quoted(sortBy)}.`);
  return {
    field,
    as: collationOf(lastOf(chain)),
    descending: sortOrder === "descending",
  };
}

export function listResponse(Resources: object[], totalResults = Resources.length, startIndex = 1): Entries {
  return { schemas: [messageUrn("ListResponse")], totalResults, startIndex, itemsPerPage: Resources.length, Resources };
}

/** One page of the matches at each endpoint in turn, and the page size that was in force. */
export function list(
  actor: Actor,
  endpoints: Endpoint[],
  parameters: Parameters,
): Promise<{ body: Entries; count: number }> {
  const startIndex = wholeOf(parameters, "startIndex", 1, LAST_INDEX) ?? 1;
  const count = wholeOf(parameters, "count", 0, MAX_RESULTS) ?? DEFAULT_COUNT;
  const projection = projectionIn(parameters) ?? EVERYTHING;
  const text = textOf(parameters, "filter");
  const filter = text && parseFilter(text);
  const types = endpoints.map(({ type }) => type);
  if (filter) for (const endpoint of endpoints) endpoint.checkFilter?.(filter);

  return inReadContext(actor, async (context) => {
    const resources: Entries[] = [];
    let total = 0;
    for (const endpoint of endpoints) {
      const binding = endpoint.binding(context);
      const where = filter ? conditionOf(filter, endpoint.type, binding, types) : ALWAYS;
      const order = orderOf(parameters, endpoint, binding, endpoints);
      const { wants, project } = projector(endpoint.type, projection);
      const page = { offset: Math.max(startIndex - 1 - total, 0), limit: count - resources.length };
      const found = await endpoint.search(context, { where, order, ...page }, wants);
      resources.push(...found.rows.map(({ resource }) => project(resource)));
      total += found.total;
    }
    return { body: listResponse(resources, total, startIndex), count };
  });
}
