import { entry } from "@/lib/base/maps";
import { tidy } from "@/lib/base/normalize";
import { unguardCell } from "@/lib/base/spreadsheet";
import { type Field, GROUP_FIELDS, PERSON_FIELDS, POSIX_FIELDS } from "./fields";
import { GROUP_KINDS } from "./layouts";
import type { WordField } from "./words";

const NONE: number[] = [];
const OF_PERSON: Field[] = [
  "email",
  "username",
  "login",
  "externalId",
  "uuid",
  "otherId",
  "firstName",
  "lastName",
  "fullName",
  "uidNumber",
  "homeDirectory",
  "loginShell",
];
const WORD_FIELDS = ["status", "leaver", "role", "piFlag", "managerFlag"] as const;

/** How databases and people write "nothing". Not in names, where any of these could be real. */
export const NOTHING = /^(null|none|nan|n\/a|\\n|-|–|never)$/i;
const MAY_BE_NOTHING = new Set<Field>([
  "email",
  "role",
  "starts",
  "ends",
  "siteRole",
  "externalId",
  "uidNumber",
  "gidNumber",
  "leaver",
  "piFlag",
  "managerFlag",
  "mark",
]);
const DATABASE_NULL = /^(NULL|\\N)$/;

/** Printable ASCII with no space at either end and no quote at its start, as nearly every cell is. */
const CLEAN = /^(?:[!#-&(-<>-~](?:[ -~]*[!-~])?)?$/;

/** V8 keeps a piece of a string as a view of the whole, so one cell that is kept would keep the whole file. */
const copied = (cell: string): string => (cell.length < 13 ? cell : ` ${cell}`.slice(1));

export function cleanCell(cell: string): string {
  const raw = copied(cell);
  if (CLEAN.test(raw)) return raw;
  // A space after a closing quote leaves the quotes in the cell, and ="007" is how Excel is told to keep zeros.
  const text = raw.includes('"') ? raw.replace(/^"(.*)"\s+$|^="(.*)"$/s, "$1$2") : raw;
  return tidy(unguardCell(tidy(text)));
}

/** The cells of the current row, by what they hold. One object serves every row with the same columns. */
export class Cells {
  row = 0;
  private values: string[] = [];
  private readonly byField = new Map<Field, number[]>();
  readonly hasGroups: boolean;
  readonly hasMembers: boolean;
  readonly hasLists: boolean;
  readonly hasRoles: boolean;
  readonly hasPosix: boolean;
  /** Those that describe the row's one person. */
  readonly personColumns: number[];
  /** Those whose words say whether the person is a member, and in which role. */
  readonly wordColumns: { field: WordField; column: number }[];

  /** `keys` are the headers as `headerKey` gives them. */
  constructor(
    readonly fields: Field[],
    readonly keys: string[] = [],
  ) {
    for (const [column, field] of fields.entries()) entry(this.byField, field, () => []).push(column);
    this.hasGroups = this.hasAny(GROUP_FIELDS);
    this.hasMembers = this.hasAny([...PERSON_FIELDS, "memberGroup"]);
    this.hasLists = this.hasAny(["members", "managers", "pis"]);
    this.hasRoles = this.hasAny(["role", "managers", "piFlag", "managerFlag"]);
    this.hasPosix = this.hasAny(POSIX_FIELDS);
    this.personColumns = OF_PERSON.flatMap((field) => this.columns(field));
    this.wordColumns = WORD_FIELDS.flatMap((field) => this.columns(field).map((column) => ({ field, column })));
  }

  load(row: number, values: string[]): this {
    this.row = row;
    this.values = values;
    return this;
  }

  columns(field: Field): number[] {
    return this.byField.get(field) ?? NONE;
  }

  has(field: Field): boolean {
    return this.byField.has(field);
  }

  hasAny(fields: Field[]): boolean {
    return fields.some((field) => this.has(field));
  }

  at(column: number): string {
    const value = this.values[column] ?? "";
    const isNothing =
      value.length <= 5 && (MAY_BE_NOTHING.has(this.fields[column] ?? "ignore") ? NOTHING : DATABASE_NULL).test(value);
    return isNothing ? "" : value;
  }

  /** The first filled cell of this field. */
  first(field: Field): string {
    for (const column of this.columns(field)) {
      const value = this.at(column);
      if (value) return value;
    }
    return "";
  }

  under(key: string): string {
    return this.values[this.keys.indexOf(key)] ?? "";
  }

  get namesPerson(): boolean {
    return PERSON_FIELDS.some((field) => this.first(field)) && !GROUP_KINDS.test(this.first("memberKind"));
  }

  /** The row leaves empty the one column that could give its group, where a word for "none" would have been an answer. */
  get needsGroup(): boolean {
    const columns = this.columns("group");
    return (
      this.hasGroups &&
      !this.hasAny(["groups", "mark", "listed"]) &&
      columns.length < 2 &&
      !this.values[columns[0] ?? -1]
    );
  }

  /** Whether the row gives a role or a date, which only a member can have. */
  get hasTerms(): boolean {
    return (
      !this.hasLists && !this.first("memberGroup") && this.hasMembers && !!(this.first("role") || this.first("ends"))
    );
  }

  /** Where a problem with the row's person is to be mended: the filled login, or else the first that could be. */
  get loginColumn(): number | undefined {
    let empty: number | undefined;
    for (const field of PERSON_FIELDS)
      for (const column of this.columns(field)) {
        if (this.values[column]) return column;
        empty ??= column;
      }
    return empty;
  }
}
