// From a filter to a test of one kind of entry, and the few entries that are worth testing.

import { entry } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import { isDue } from "@/lib/base/pacing";
import type { Rdn } from "@/lib/files/import/table/dn";
import type { LdapFilter } from "./decode";
import { keyOfDn, parseDn } from "./dn";
import type { Entries } from "./entries";
import { failWith, OID } from "./protocol";
import type { LdapAttribute } from "./schema";
import { attributeNamed } from "./schema";

/** `among` has, in rising order, every entry that can pass. Without it, any can. */
export type Matcher<Row> = { test(row: Row): boolean; among?: ArrayLike<number> };

const NONE = { test: () => false, among: [] };
const ALL = { test: () => true };

/** The place of the first id that is no lower than this one. */
export function placeIn(ids: ArrayLike<number>, id: number): number {
  let [low, high] = [0, ids.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ids[middle] ?? 0) < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One entry is tested without a pause, and the lists of a filter's terms are all held at once, so each has a limit. */
const MOST = { comparisons: 400_000, listedIds: 20_000_000 };

const tooCostly = (): never => failWith("adminLimitExceeded", "The filter asks too much. Use fewer terms.");

/**
 * Negations are pushed down to the terms. A term that is Undefined then passes nothing either way round, which is all
 * that is left of LDAP's third truth value.
 */
export async function matcherOf<Row extends { id: number }>(
  entries: Entries<Row>,
  whole: LdapFilter,
  breathe: () => Promise<void>,
): Promise<Matcher<Row>> {
  let [comparisons, listedIds] = [0, 0];
  const compared = (): unknown => ++comparisons > MOST.comparisons && tooCostly();

  async function compile(filter: LdapFilter, isNegated: boolean): Promise<Matcher<Row>> {
    if (filter.type === "not") return compile(filter.of, !isNegated);
    if (!("of" in filter)) return signed(termOf(entries, filter, compared), isNegated);
    const isAnd = (filter.type === "and") !== isNegated;
    const parts: Matcher<Row>[] = [];
    for (const each of filter.of) {
      const part = "of" in each ? await compile(each, isNegated) : signed(termOf(entries, each, compared), isNegated);
      if (part === (isAnd ? NONE : ALL)) return part;
      if (part !== (isAnd ? ALL : NONE)) parts.push(part);
      listedIds += part.among?.length ?? 0;
      if (listedIds > MOST.listedIds) tooCostly();
      if (isDue()) await breathe();
    }
    return parts.length > 1 ? (isAnd ? allOfThese(parts) : anyOfThese(parts)) : (parts[0] ?? (isAnd ? ALL : NONE));
  }
  const { test, among } = await compile(whole, false);
  return {
    among,
    test(row) {
      comparisons = 0;
      return test(row);
    },
  };
}

function signed<Row>(term: Matcher<Row> | undefined, isNegated: boolean): Matcher<Row> {
  if (!term || !isNegated) return term ?? NONE;
  return term === NONE ? ALL : { test: (row) => !term.test(row) };
}

function allOfThese<Row>(parts: Matcher<Row>[]): Matcher<Row> {
  let among: ArrayLike<number> | undefined;
  for (const part of parts) if (part.among && part.among.length < (among?.length ?? Infinity)) among = part.among;
  return { test: (row) => parts.every((part) => part.test(row)), among };
}

/** A longer list is searched for each entry, and not spread into an index. */
const FEW = 16;

/** A client may ask for each of a great many people in one filter, so an entry is tested only by the parts that could pass it. */
function anyOfThese<Row extends { id: number }>(parts: Matcher<Row>[]): Matcher<Row> {
  const byId = new Map<number, Matcher<Row>[]>();
  const wide: Matcher<Row>[] = [];
  for (const part of parts) {
    if (!part.among || part.among.length > FEW) wide.push(part);
    else for (const id of Array.from(part.among)) entry(byId, id, () => []).push(part);
  }
  const isNarrow = wide.length <= FEW && wide.every(({ among }) => among);
  const ids = isNarrow && new Set([...byId.keys(), ...wide.flatMap(({ among = [] }) => Array.from(among))]);
  return {
    test: (row) => !!byId.get(row.id)?.some((part) => part.test(row)) || wide.some((part) => part.test(row)),
    among: ids ? Int32Array.from(ids).sort() : undefined,
  };
}

type Term = Exclude<LdapFilter, { of: unknown }>;

/** Undefined is LDAP's Undefined. */
function termOf<Row extends { id: number }>(
  entries: Entries<Row>,
  term: Term,
  compared: () => void,
): Matcher<Row> | undefined {
  const attribute = attributeNamed(term.attribute);
  if (!attribute) return undefined;
  const { name, key } = attribute;
  if (term.type === "extensible") {
    if (
      term.rule !== undefined &&
      !(term.rule === OID.inChain && ["member", "uniqueMember", "memberOf"].includes(name))
    )
      return undefined;
    const own = termOf(entries, { ...term, type: "equal" }, compared);
    if (!own || !term.inDn) return own;
    const wanted = keyOf(term.value);
    const isNamed = ({ type, value }: Rdn): boolean => {
      compared();
      return type === key && keyOf(value) === wanted;
    };
    return { test: (row) => own.test(row) || !!parseDn(entries.dnOf(row))?.some(isNamed) };
  }

  const passes = valueTest(attribute, term);
  const valuesOf = entries.values[name];
  if (!passes || !valuesOf) return passes && NONE;
  if (name === "objectClass" && entries.classes && !entries.classes.some(passes)) return NONE;
  const among = term.type === "equal" && entries.having[name]?.(term.value);
  if (among) return among.length === 0 ? NONE : { test: ({ id }) => among[placeIn(among, id)] === id, among };
  return {
    test(row) {
      compared();
      for (const value of valuesOf(row)) {
        compared();
        if (passes(value)) return true;
      }
      return false;
    },
  };
}

/** As it is compared. Undefined for what the attribute cannot hold. */
function comparable({ syntax }: LdapAttribute, value: string): string | number | undefined {
  if (syntax === "number") return /^-?\d+$/.test(value) ? Number(value) : undefined;
  const rdns = syntax === "dn" && parseDn(value);
  return rdns === false ? keyOf(value) : rdns && keyOfDn(rdns);
}

/** Its spaces count, even at its ends. */
const pieceKey = (piece: string): string => keyOf(`|${piece}|`).slice(1, -1);

function valueTest(
  attribute: LdapAttribute,
  term: Exclude<Term, { type: "extensible" }>,
): ((value: string) => boolean) | undefined {
  if (term.type === "present") return () => true;
  if (term.type === "substrings") {
    const [initial, final, any] = [
      pieceKey(term.initial),
      pieceKey(term.final),
      term.any.map(pieceKey).filter(Boolean),
    ];
    return (value) => {
      const text = keyOf(value);
      let at = text.startsWith(initial) ? initial.length : -1;
      for (const piece of any) {
        const found = at < 0 ? -1 : text.indexOf(piece, at);
        if (found < 0) return false;
        at = found + piece.length;
      }
      return at >= 0 && text.length - final.length >= at && text.endsWith(final);
    };
  }
  const wanted = comparable(attribute, term.value);
  if (wanted === undefined) return undefined;
  return (value) => {
    const held = comparable(attribute, value) ?? "";
    return term.type === "equal" ? held === wanted : term.type === "atLeast" ? held >= wanted : held <= wanted;
  };
}
