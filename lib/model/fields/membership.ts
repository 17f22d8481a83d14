// The terms of a membership. It is never edited in place, and there are millions, so its table is of a plainer kind.
import { z } from "zod";
import type { Bound } from "@/lib/base/dates";
import { parseInstant, showBound } from "@/lib/base/dates";
import { tidy } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import type { Role } from "@/lib/model/membership";
import { ROLE_LABELS, ROLES } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { checkText } from "@/lib/model/values";

type Term = {
  /** What requests and Muster's JSON call it. */
  key: string;
  /** Its value in a plain membership. */
  blank: string | null;
  input: z.ZodType;
  /** What was sent as it will be stored, or a refusal. */
  check?: (input: never, timeZone: string) => string | null;
  /** How a plan and History word a value. `before` is undefined where the membership is new. */
  history: (value: never, before: never, timeZone: string) => string;
  isInstant?: boolean;
};

function date<Key extends string>(key: Key, bound: Bound, word: string) {
  return {
    key,
    blank: null as string | null,
    input: z.string().nullable().describe("An ISO 8601 instant, or a day in the site's time zone"),
    check(raw: string | null, timeZone: string): string | null {
      const value = tidy(raw ?? "");
      return value === "" ? null : (parseInstant(value, bound, timeZone) ?? refuse("date.invalid", { value }, key));
    },
    history(value: string | null, before: string | null | undefined, timeZone: string): string {
      const [old, next] = [before, value].map((each) => each && showBound(each, bound, timeZone));
      if (before === undefined) return `${word} ${next}`;
      return old ? `${word} ${old} → ${next ?? `no ${bound} date`}` : `no ${bound} date → ${word} ${next}`;
    },
    isInstant: true,
  } satisfies Term;
}

export const MEMBERSHIP_FIELDS = {
  role: {
    key: "role" as const,
    blank: "member" as Role,
    input: z.enum(ROLES),
    history: (role: Role, before: Role | undefined) =>
      before ? `${ROLE_LABELS[before]} → ${ROLE_LABELS[role]}` : `as ${ROLE_LABELS[role]}`,
  },
  startsAt: date("starts", "start", "from"),
  /** The first instant at which it no longer holds. */
  endsAt: date("ends", "end", "until"),
  reason: {
    key: "reason" as const,
    blank: null as string | null,
    input: z.string().nullable().describe("Why they are a member. Whoever may see the members may read it"),
    check: (raw: string | null) => checkText("reason", raw ?? "", { label: "reason" }) || null,
    history: (reason: string | null, before: string | null | undefined) =>
      `reason ${before ? `${quoted(before)} → ` : ""}${reason ? quoted(reason) : "none"}`,
  },
} satisfies Record<string, Term>;

type Table = typeof MEMBERSHIP_FIELDS;
export type TermName = keyof Table;

/** The terms of one direct membership. Never mutated, so equal terms can share an object. */
export type Membership = { readonly isGroup: boolean } & { readonly [Name in TermName]: Table[Name]["blank"] };

export const TERMS = Object.entries(MEMBERSHIP_FIELDS) as [TermName, Term][];
const NAMES = TERMS.map(([name]) => name);

/** A term that is left out stays as it is, and null clears it. */
export const Terms = z.object(
  Object.fromEntries(TERMS.map(([, { key, input }]) => [key, input.optional()])) as {
    [Name in TermName as Table[Name]["key"]]: z.ZodOptional<Table[Name]["input"]>;
  },
);
export type Terms = z.infer<typeof Terms>;
export const TERM_KEYS = Object.keys(Terms.shape) as (keyof Terms)[];

/** A person's, with no role and no dates. Nearly all are, and they all share this object. */
export const PLAIN_MEMBERSHIP = Object.fromEntries([
  ["isGroup", false],
  ...TERMS.map(([name, { blank }]) => [name, blank]),
]) as Membership;

export function membershipOf(terms: Partial<Membership>): Membership {
  const whole = { ...PLAIN_MEMBERSHIP, ...terms };
  return !whole.isGroup && sameTerms(whole, PLAIN_MEMBERSHIP) ? PLAIN_MEMBERSHIP : whole;
}

export function sameTerms(a: Membership | null, b: Membership | null): boolean {
  return a === b || (!!a && !!b && NAMES.every((name) => a[name] === b[name]));
}

/** The membership with what a caller sent, each term checked. */
export function withTerms(base: Membership, input: Terms, timeZone: string): Membership {
  let next = base;
  for (const [name, { key, check }] of TERMS) {
    const sent = input[key as keyof Terms];
    const value = sent === undefined ? base[name] : check ? check(sent as never, timeZone) : sent;
    if (value !== base[name]) next = { ...next, [name]: value };
  }
  return next === base ? base : membershipOf(next);
}

/** The terms that differ from `before`, or from a plain membership. */
export function termWords(terms: Membership, before: Membership | null, timeZone: string): string {
  const differing = TERMS.filter(([name]) => terms[name] !== (before ?? PLAIN_MEMBERSHIP)[name]);
  return differing
    .map(([name, term]) => term.history(terms[name] as never, before?.[name] as never, timeZone))
    .join(", ");
}
