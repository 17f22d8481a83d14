// SCIM's grammar of filters and of PATCH paths. Names are not looked up here.
import { quoted } from "@/lib/base/words";

const MAX_BYTES = 8192;
const MAX_LEVELS = 32;

const OPERATORS = ["eq", "ne", "co", "sw", "ew", "gt", "ge", "lt", "le", "pr"] as const;
export type FilterOperator = (typeof OPERATORS)[number];

/** A value is kept as text, since only its attribute says what it is. `pr` has null. */
export type Test = { kind: "test"; attribute: string; operator: FilterOperator; value: string | null };

export type Filter =
  | Test
  | { kind: "and" | "or"; parts: Filter[] }
  | { kind: "not"; inner: Filter }
  | { kind: "within"; attribute: string; inner: Filter };

export type Path = { attribute: string; filter?: Filter; sub?: string };

const NAME = String.raw`(?:[a-z][\w-]*|\$ref)`;
const ATTRIBUTE = new RegExp(String.raw`(?:[a-z][^\s"()[\]]*:)?${NAME}(?:\.${NAME})?(?=[\s[]|$)`, "iy");
const SUB_ATTRIBUTE = new RegExp(String.raw`\.${NAME}`, "iy");
const KEYWORDS = { and: /and(?=[\s(])/iy, or: /or(?=[\s(])/iy };

/** Throws the caller's own kind of error. */
type Fail = (message: string) => never;

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly fail: Fail,
  ) {
    if (new TextEncoder().encode(text).length > MAX_BYTES)
      fail(`A filter or a path may have at most ${MAX_BYTES} bytes.`);
  }

  filter(level: number, bracketed: boolean): Filter {
    if (level > MAX_LEVELS) this.fail(`A filter may be nested at most ${MAX_LEVELS} levels deep.`);
    return this.series("or", () => this.series("and", () => this.factor(level, bracketed)));
  }

  path(level: number, bracketed: boolean): Path {
    const attribute = this.take(ATTRIBUTE) ?? this.expected("an attribute");
    if (bracketed || !this.take(/\[/y)) return { attribute };
    const filter = this.filter(level + 1, true);
    if (!this.take(/]/y)) this.expected("“]”");
    return { attribute, filter, sub: this.take(SUB_ATTRIBUTE)?.slice(1) };
  }

  end<Parsed>(parsed: Parsed): Parsed {
    return this.take(/$/y) === undefined ? this.expected("nothing more") : parsed;
  }

  private series(kind: "and" | "or", next: () => Filter): Filter {
    const first = next();
    const parts = [first];
    while (this.take(KEYWORDS[kind])) parts.push(next());
    return parts.length > 1 ? { kind, parts } : first;
  }

  private factor(level: number, bracketed: boolean): Filter {
    const opening = this.take(/(?:not\s*)?\(/iy);
    if (opening) {
      const inner = this.filter(level + 1, bracketed);
      if (!this.take(/\)/y)) this.expected("“)”");
      return opening === "(" ? inner : { kind: "not", inner };
    }
    const { attribute, filter, sub } = this.path(level, bracketed);
    if (!filter) return this.test(attribute);
    return { kind: "within", attribute, inner: sub ? { kind: "and", parts: [filter, this.test(sub)] } : filter };
  }

  private test(attribute: string): Test {
    const word = this.take(/[a-z]{2}\b/iy)?.toLowerCase();
    const operator = OPERATORS.find((known) => known === word) ?? this.expected(`one of ${OPERATORS.join(", ")}`);
    return { kind: "test", attribute, operator, value: operator === "pr" ? null : this.value() };
  }

  private value(): string | null {
    // Entra leaves some strings unquoted.
    const text = this.take(/"(?:[^"\\]|\\.)*"|[^\s"()[\]][^\s)\]]*/y) ?? this.expected("a value");
    if (!text.startsWith('"')) return text.toLowerCase() === "null" ? null : text;
    try {
      return JSON.parse(text);
    } catch {
      return this.expected("a JSON string");
    }
  }

  private take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private expected(what: string): never {
    return this.fail(`Expected ${what} near character ${this.at + 1} of ${quoted(this.text)}.`);
  }
}

export function filterIn(text: string, fail: Fail): Filter {
  const parser = new Parser(text, fail);
  return parser.end(parser.filter(0, false));
}

export function pathIn(text: string, fail: Fail): Path {
  const parser = new Parser(text, fail);
  return parser.end(parser.path(0, false));
}

export function testsIn(filter: Filter): Test[] {
  if (filter.kind === "test") return [filter];
  return "parts" in filter ? filter.parts.flatMap(testsIn) : testsIn(filter.inner);
}

/** The `eq` tests that make up the filter, if it is nothing but those joined by this word. */
export function equalities(filter: Filter, joinedBy: "and" | "or"): Test[] | undefined {
  if (filter.kind === "test") return filter.operator === "eq" ? [filter] : undefined;
  if (filter.kind !== joinedBy) return undefined;
  const parts = filter.parts.map((part) => equalities(part, joinedBy));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}
