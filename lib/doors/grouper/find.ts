// findGroups and findStems: Grouper's query filters as conditions.

import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { listOf, Text } from "@/lib/base/lenient";
import { fold } from "@/lib/base/normalize";
import type { Kind } from "@/lib/model/group";
import { parseInput } from "@/lib/model/input";
import { ALWAYS, type Column, type Condition, equals, inFolder, NEVER } from "@/lib/read/query/condition";
import { searchFolders } from "@/lib/read/query/folders";
import { searchGroups } from "@/lib/read/query/groups";
import type { Call } from "./call";
import { type Fields, parseFields, Words, wordOf } from "./fields";
import { type Finder, GroupLookup, groupFinder, type Lookup, oneStem, StemLookup, stemFinder } from "./lookups";
import { isDeep, Paging, searchOf } from "./paging";
import { groupWriter, wsStem } from "./show";
import { type Answer, cannotHonour, invalid, SUCCESS } from "./status";
import { bareUuid } from "./subjects";

const AnyFilter = z.record(z.string(), z.unknown());
const FindGroups = z.object({ wsQueryFilter: AnyFilter.optional(), wsGroupLookups: listOf(GroupLookup) });
const FindStems = z.object({ wsStemQueryFilter: AnyFilter.optional(), wsStemLookups: listOf(StemLookup) });
const Narrowing = z.object({ typeOfGroups: Words });

/** Each may cost a query of its own. */
const MOST_FILTERS = 100;

export async function findGroups(call: Call): Promise<Answer> {
  const { access } = call;
  const { wsQueryFilter, wsGroupLookups = [] } = await parseFields(FindGroups, call.fields);
  const queried =
    wsQueryFilter &&
    (await filterOf(
      wsQueryFilter,
      "queryFilter",
      async (query) => ({ all: [await groupFilter(access, query), isEnabled(query)] }),
      ofKinds,
    ));
  const where = unionOf(queried, wsGroupLookups, await groupFinder(access, wsGroupLookups));
  const { rows: groups } = await searchGroups(access, searchOf(where, parseInput(Paging, wsQueryFilter ?? {})));
  return { status: SUCCESS, body: { groupResults: groups.map(await groupWriter(call, groups)) } };
}

export async function findStems({ access, fields }: Call): Promise<Answer> {
  const { wsStemQueryFilter, wsStemLookups = [] } = await parseFields(FindStems, fields);
  const queried =
    wsStemQueryFilter && (await filterOf(wsStemQueryFilter, "stemQueryFilter", (query) => stemFilter(access, query)));
  const where = unionOf(queried, wsStemLookups, await stemFinder(access, wsStemLookups));
  const folders = await searchFolders(access, searchOf(where, parseInput(Paging, wsStemQueryFilter ?? {})));
  return { status: SUCCESS, body: { stemResults: folders.map(wsStem) } };
}

const byIds = (lookups: Lookup[], find: Finder<{ id: number }>): Condition => ({
  keys: { ids: lookups.flatMap((lookup) => find(lookup)?.id ?? []) },
});

function unionOf(queried: Condition | undefined, lookups: Lookup[], find: Finder<{ id: number }>): Condition {
  if (lookups.length === 0) return queried ?? invalid("Give a query filter or at least one lookup.");
  return { any: [queried ?? NEVER, byIds(lookups, find)] };
}

/** One filter that joins no others. */
type Query = { type: string; may: (field: string) => string | undefined; must: (field: string) => string };

const JOINS = new Map<string, (left: Condition, right: Condition) => Condition>([
  ["AND", (left, right) => ({ all: [left, right] })],
  ["OR", (left, right) => ({ any: [left, right] })],
  ["MINUS", (left, right) => ({ all: [left, { not: right }] })],
]);

const NOT_WITHIN = ["queryTerm", "pageSize", "pageLastCursorField"];

function filterOf(
  top: Fields,
  prefix: string,
  simple: (query: Query) => Promise<Condition>,
  narrowing: (fields: Fields) => Condition = () => ALWAYS,
): Promise<Condition> {
  let count = 0;
  const read = async (own: Fields, enabled?: string): Promise<Condition> => {
    // A side that does not give `enabled` takes that of the filter which joins it.
    const fields: Fields = { ...own, enabled: own.enabled || enabled };
    if (++count > MOST_FILTERS) invalid(`A query may hold at most ${MOST_FILTERS} filters.`);
    const stray = own === top ? undefined : NOT_WITHIN.find((field) => field in fields);
    if (stray) cannotHonour(stray, "A filter within another cannot have it.");
    const may = (field: string): string | undefined => parseInput(Text, fields[field]);
    const must = (field: string): string => may(field) ?? invalid(`This filter needs ${field}.`);
    const side = (index: number): Promise<Condition> =>
      read(
        AnyFilter.safeParse(fields[prefix + index]).data ?? invalid(`This filter needs ${prefix}${index}.`),
        may("enabled"),
      );
    const type = must(`${prefix}Type`).toUpperCase();
    const join = JOINS.get(type);
    return { all: [join ? join(await side(0), await side(1)) : await simple({ type, may, must }), narrowing(fields)] };
  };
  return read(top);
}

function ofKinds(fields: Fields): Condition {
  const { typeOfGroups } = parseInput(Narrowing, fields);
  const kinds = typeOfGroups.flatMap((word): Kind[] => {
    const kind = wordOf("typeOfGroups", word, ["group", "role", "entity"]);
    return kind === "role" || kind === "entity" ? [kind] : ["group", "lab"];
  });
  return kinds.length > 0 ? { any: [...new Set(kinds)].map((kind) => is("kind", kind)) } : ALWAYS;
}

function isEnabled({ may }: Query): Condition {
  const word = wordOf("enabled", may("enabled"), ["T", "F", "A", "true", "false", "all"]) ?? "T";
  return /^a/i.test(word) ? ALWAYS : is("isDormant", String(/^f/i.test(word)));
}

const is = (column: Column, value: string): Condition => equals({ column }, value);

const resembles = (column: Column, value: string): Condition => ({
  field: { column },
  is: "resembles",
  value,
  as: "caseless",
});

export const nameResembles = (text: string): Condition => ({
  field: { column: "search" },
  is: "resembles",
  value: fold(text),
  as: "exact",
});

/** In the stem that `field` names. Its scope, or else `deep`, says whether that takes in the whole subtree. */
async function inStem(access: Access, { may, must }: Query, field: string, deep: boolean): Promise<Condition> {
  const { id } = await oneStem(access, { name: must(field) }, "INVALID_QUERY");
  return isDeep(`${field}Scope`, may(`${field}Scope`), deep) ? { beneath: [id] } : inFolder(id);
}

/** Grouper counts the own fields of a group or a stem among its attributes. */
const OWN_TEXTS: [string, Column][] = [
  ["name", "path"],
  ["displayName", "displayPath"],
  ["extension", "name"],
  ["displayExtension", "displayName"],
  ["description", "description"],
];
const OWN_FIELDS = new Map<string, Column>([...OWN_TEXTS, ["uuid", "bareUuid"], ["idIndex", "id"]]);

type Test = (column: Column, value: string) => Condition;

function ownFieldIs(name: string, value: string, test: Test): Condition | undefined {
  const column = OWN_FIELDS.get(name);
  return column && test(column, column === "bareUuid" ? bareUuid(value).toLowerCase() : value);
}

/** Without a name, any attribute will do, or any of the group's own texts. */
function hasAttribute(name: string | undefined, value: string, test: Test): Condition {
  const own = name ? [ownFieldIs(name, value, test) ?? NEVER] : OWN_TEXTS.map(([, column]) => test(column, value));
  return {
    any: [...own, { some: "attributes", where: { all: [name ? is("name", name) : ALWAYS, test("value", value)] } }],
  };
}

async function groupFilter(access: Access, query: Query): Promise<Condition> {
  const { type, may, must } = query;
  const exactly = async (lookup: Lookup): Promise<Condition> => byIds([lookup], await groupFinder(access, [lookup]));
  const scoped = async (condition: Condition): Promise<Condition> =>
    may("stemName") ? { all: [condition, await inStem(access, query, "stemName", true)] } : condition;
  switch (type) {
    case "FIND_BY_GROUP_NAME_EXACT":
      return exactly({ name: must("groupName") });
    case "FIND_BY_GROUP_UUID":
      return exactly({ uuid: must("groupUuid") });
    case "FIND_BY_GROUP_NAME_APPROXIMATE":
      return scoped(nameResembles(must("groupName")));
    case "FIND_BY_STEM_NAME":
      return inStem(access, query, "stemName", false);
    case "FIND_BY_EXACT_ATTRIBUTE":
      return scoped(hasAttribute(must("groupAttributeName"), must("groupAttributeValue"), is));
    case "FIND_BY_APPROXIMATE_ATTRIBUTE":
      return scoped(hasAttribute(may("groupAttributeName"), must("groupAttributeValue"), resembles));
    case "FIND_BY_TYPE":
      return scoped({ some: "types", where: is("name", must("groupTypeName")) });
    default:
      return invalid(`'${type}' is not a queryFilterType.`);
  }
}

/** The root has no name, which a lone % would otherwise match. */
const NOT_ROOT: Condition = { has: { column: "folderId" } };

async function stemFilter(access: Access, query: Query): Promise<Condition> {
  const { type, may, must } = query;
  const exactly = async (lookup: Lookup): Promise<Condition> => byIds([lookup], await stemFinder(access, [lookup]));
  const scoped = async (condition: Condition): Promise<Condition> =>
    may("parentStemName") ? { all: [condition, await inStem(access, query, "parentStemName", true)] } : condition;
  const named = (text: string): Condition => ({ all: [NOT_ROOT, nameResembles(text)] });
  switch (type) {
    case "FIND_BY_STEM_NAME":
      return exactly({ name: must("stemName") });
    case "FIND_BY_STEM_UUID":
      return exactly({ uuid: must("stemUuid") });
    case "FIND_BY_STEM_NAME_APPROXIMATE":
      return scoped(named(must("stemName")));
    case "FIND_BY_PARENT_STEM_NAME":
      return inStem(access, query, "parentStemName", false);
    case "FIND_BY_APPROXIMATE_ATTRIBUTE": {
      const [attribute, value] = [may("stemAttributeName"), must("stemAttributeValue")];
      if (!attribute) return scoped({ any: [named(value), resembles("description", value)] });
      const own =
        ownFieldIs(attribute, value, resembles) ??
        cannotHonour("stemAttributeName", `A stem has only ${[...OWN_FIELDS.keys()].join(", ")}.`);
      return scoped({ all: [NOT_ROOT, own] });
    }
    default:
      return invalid(`'${type}' is not a stemQueryFilterType.`);
  }
}
