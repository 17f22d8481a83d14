// The columns that fill people's attributes.
import type { Attribute } from "@/lib/model/attribute";
import { headerKey } from "./fields";
import type { Shape } from "./header";

const namesOnePerson = ({ fields }: Shape): boolean =>
  fields.some((field) => ["email", "username", "login", "externalId", "uuid", "otherId"].includes(field));

/** The attribute whose name or label the header is. */
export function attributeHeading(header: string, attributes: Attribute[] = []): Attribute | undefined {
  const key = headerKey(header);
  if (!key) return undefined;
  return (
    attributes.find(({ name }) => headerKey(name) === key) ??
    attributes.find(({ displayName }) => headerKey(displayName) === key)
  );
}

export type AttributeColumn = { column: number; name: string; type?: Attribute["type"] };

/** A column that Muster has its own use for, such as an employee's number, fills the attribute of that name as well. */
export function attributeColumns(shape: Shape, attributes: Attribute[] = []): AttributeColumn[] {
  return shape.fields.flatMap((field, column) => {
    if (field === "ignore" || field === "secret") return [];
    const header = namesOnePerson(shape) && field !== "mark" ? (shape.header?.cells[column] ?? "") : "";
    const name = /^attribute:(.*)/.exec(field)?.[1] ?? attributeHeading(header, attributes)?.name;
    return name ? { column, name, type: attributes.find((attribute) => attribute.name === name)?.type } : [];
  });
}
