// The columns that fill people's attributes.
import { type Attribute, attributeField } from "@/lib/model/attribute";
import { type Field, headerKey } from "./fields";
import type { Shape } from "./header";

const namesOnePerson = ({ fields }: Shape): boolean =>
  fields.some((field) => ["email", "username", "login", "externalId", "uuid", "otherId"].includes(field));

function headedBy(shape: Shape, column: number, attributes: Attribute[]): Attribute | undefined {
  const key = namesOnePerson(shape) && headerKey(shape.header?.cells[column] ?? "");
  if (!key) return undefined;
  return (
    attributes.find(({ name }) => headerKey(name) === key) ??
    attributes.find(({ displayName }) => headerKey(displayName) === key)
  );
}

/** Gives each column that has no other meaning to the attribute whose name or label heads it. */
export function withAttributeColumns(shape: Shape, attributes: Attribute[] = []): Shape {
  const fields = shape.fields.map((field, column): Field => {
    const attribute = field === "ignore" && headedBy(shape, column, attributes);
    return attribute ? attributeField(attribute.name) : field;
  });
  return { ...shape, fields, unknown: shape.unknown.filter((column) => fields[column] === "ignore") };
}

export type AttributeColumn = { column: number; name: string; type?: Attribute["type"] };

/** A column that Muster has its own use for, such as an employee's number, fills the attribute of that name as well. */
export function attributeColumns(shape: Shape, attributes: Attribute[] = []): AttributeColumn[] {
  return shape.fields.flatMap((field, column) => {
    if (field === "ignore" || field === "secret") return [];
    const name = /^attribute:(.*)/.exec(field)?.[1] ?? headedBy(shape, column, attributes)?.name;
    return name ? { column, name, type: attributes.find((attribute) => attribute.name === name)?.type } : [];
  });
}
