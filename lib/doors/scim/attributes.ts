export type Kind = "User" | "Group";

/** As `/Schemas` describes one. What is left out has RFC 7643's default. */
export type Attribute = {
  name: string;
  description: string;
  type?: "boolean" | "dateTime" | "binary" | "reference";
  multiValued?: boolean;
  required?: boolean;
  caseExact?: boolean;
  mutability?: "readOnly" | "immutable";
  uniqueness?: "server";
  subAttributes?: Attribute[];
  canonicalValues?: string[];
  referenceTypes?: string[];
};

/** An attribute, after those that it lies in. */
export type Chain = [Attribute, ...Attribute[]];

/** An extension is one of the attributes: a complex one, named by its URN. */
export type ResourceType = { kind: Kind; attributes: Attribute[] };

export const coreUrn = (name: string): string => `urn:ietf:params:scim:schemas:core:2.0:${name}`;

export const isExtension = ({ name }: Attribute): boolean => name.startsWith("urn:");

export const lastOf = (chain: Chain): Attribute => chain.at(-1) ?? chain[0];

export function named(attributes: Attribute[] | undefined, name: string): Attribute | undefined {
  const wanted = name.toLowerCase();
  return attributes?.find((attribute) => attribute.name.toLowerCase() === wanted);
}

/** Finds `name` or `name.sub`. */
export function descend(attributes: Attribute[] | undefined, dotted: string): Chain | undefined {
  const [first = "", second, ...more] = dotted.split(".");
  const attribute = named(attributes, first);
  if (!attribute || more.length > 0) return undefined;
  if (second === undefined) return [attribute];
  const sub = named(attribute.subAttributes, second);
  return sub && [attribute, sub];
}

/** Finds an attribute by its name in any case, with or without the URN of its schema. */
export function resolve({ kind, attributes }: ResourceType, text: string): Chain | undefined {
  const after = (urn: string): string =>
    text.toLowerCase().startsWith(`${urn.toLowerCase()}:`) ? text.slice(urn.length + 1) : text;
  const whole = named(attributes, text);
  const core: Chain | undefined = whole ? [whole] : descend(attributes, after(coreUrn(kind)));
  const extension = attributes.find(isExtension);
  if (core || !extension) return core;
  const inner = descend(extension.subAttributes, after(extension.name));
  return inner && [extension, ...inner];
}
