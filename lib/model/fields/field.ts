// A table of fields describes a kind of record once. Its type, blank, schemas, SQL, History and export follow from it.
import type { z } from "zod";
import type { Right } from "@/lib/model/rights";

export type FieldSpec = {
  /** Its value in a new record, which also gives the field its type. */
  blank: unknown;
  /** What a caller may send. A field without it is Muster's alone to set. */
  input?: z.ZodType;
  /** What was sent as it will be stored, or a refusal that names the field. Without it, input is stored as it came. */
  check?: (input: never, name: string, current: never) => unknown;
  /** How History words an edit. A field without it goes unmentioned. */
  history?: (before: never, after: never, groupName: (id: number) => string, timeZone: string) => string;
  /** In Muster's JSON: for every reader, or for a group's admins and, of a person, for sysadmins. */
  exported?: "all" | "admins";
  omitBlank?: boolean;
  /** For the published schemas. */
  about?: string;
  /** The SQL that reads a field which has a table of its own. */
  select?: string;
  /** Of a person: blank to all but themselves and those who keep people. */
  confidential?: boolean;
  /** Of a person: they may edit it themselves. Any other field is a sysadmin's. */
  own?: boolean;
  /** Of a group: blank without this right. */
  seenWith?: Exclude<Right, "create">;
  /** Of a group: the right that an edit takes, where that is less than `admin`. */
  editedWith?: Right;
};

export type FieldTable = Record<string, FieldSpec>;

export type RecordOf<Table extends FieldTable> = { [Name in keyof Table]: Table[Name]["blank"] };

type InputShape<Table extends FieldTable, Having = unknown> = {
  [Name in keyof Table as Table[Name] extends { input: z.ZodType } & Having ? Name : never]: z.ZodOptional<
    NonNullable<Table[Name]["input"]>
  >;
};

export const fieldsOf = <Table extends FieldTable>(table: Table): [keyof Table & string, FieldSpec][] =>
  Object.entries(table);

export function namesWhere<Table extends FieldTable>(
  table: Table,
  test: (field: FieldSpec) => unknown,
): (keyof Table & string)[] {
  return fieldsOf(table).flatMap(([name, field]) => (test(field) ? [name] : []));
}

export function blankOf<Table extends FieldTable>(table: Table): RecordOf<Table> {
  return Object.fromEntries(fieldsOf(table).map(([name, { blank }]) => [name, blank])) as RecordOf<Table>;
}

function shapeOf(table: FieldTable, test: (field: FieldSpec) => unknown): Record<string, z.ZodType> {
  return Object.fromEntries(
    fieldsOf(table).flatMap(([name, field]) => {
      const schema = test(field) ? field.input?.optional() : undefined;
      return schema ? [[name, field.about ? schema.describe(field.about) : schema]] : [];
    }),
  );
}

/** For the schema of an intent, in which a field that is left out stays as it is. */
export const inputShape = <Table extends FieldTable>(table: Table) => shapeOf(table, () => true) as InputShape<Table>;

/** For the schema of Muster's JSON. */
export const exportedShape = <Table extends FieldTable>(table: Table) =>
  shapeOf(table, ({ exported }) => exported) as InputShape<Table, { exported: string }>;

/** The record with what a caller sent, each field checked and tidied. */
export function withInput<Row extends object>(
  table: Record<keyof Row, FieldSpec>,
  record: Row,
  input: Partial<Record<keyof Row, unknown>>,
): Row {
  const next = { ...record };
  for (const name in table) {
    const [sent, field] = [input[name], table[name]];
    if (sent === undefined || !field.input) continue;
    next[name] = (field.check ? field.check(sent as never, name, record[name] as never) : sent) as Row[typeof name];
  }
  return next;
}

/** The fields of a record that Muster's JSON has. */
export function exportedOf<Table extends FieldTable>(table: Table, record: RecordOf<Table>): Exported<Table> {
  return Object.fromEntries(
    namesWhere(table, ({ exported }) => exported).map((name) => [name, record[name]]),
  ) as Exported<Table>;
}

type Exported<Table extends FieldTable> = {
  [Name in keyof Table as Table[Name] extends { exported: string } ? Name : never]: Table[Name]["blank"];
};

type ShownShape<Table extends FieldTable> = {
  [Name in keyof Table as Table[Name] extends { input: z.ZodType; exported: string } ? Name : never]: NonNullable<
    Table[Name]["input"]
  >;
};

/** For the schema of an answer, which has every field. */
export const shownShape = <Table extends FieldTable>(table: Table) =>
  Object.fromEntries(
    fieldsOf(table).flatMap(([name, { input, exported, about }]) =>
      input && exported ? [[name, about ? input.describe(about) : input]] : [],
    ),
  ) as ShownShape<Table>;
