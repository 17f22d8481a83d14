// A kind's settings as a form and as the fields of an API's body.

import { z } from "zod";
import type { Connector } from "./connector";

export type SettingField = {
  name: string;
  label: string;
  hint?: string;
  example?: string;
  control: "line" | "lines" | "flag" | Record<string, string>;
  isRequired: boolean;
  /** It is optional, but most will need it. */
  isProminent: boolean;
  usual?: unknown;
};

export type KindForm = Pick<Connector, "label" | "about" | "secret"> & { kind: string; fields: SettingField[] };

function fieldsOf({ settings }: Connector): SettingField[] {
  const { properties = {}, required = [] } = z.toJSONSchema(z.object(settings), { io: "input" });
  return Object.entries(properties).flatMap(([name, schema]) => {
    if (typeof schema === "boolean") return [];
    const labels = (schema.labels ?? {}) as Record<string, string>;
    const choices = schema.enum && Object.fromEntries(schema.enum.map((each) => [each, labels[String(each)] ?? each]));
    return {
      name,
      label: schema.title ?? name,
      hint: schema.description,
      example: schema.examples?.[0]?.toString(),
      control: choices ?? (schema.type === "boolean" ? "flag" : schema.multiline ? "lines" : "line"),
      isRequired: required.includes(name),
      isProminent: !!schema.prominent,
      usual: schema.default,
    };
  });
}

export const formsOf = (kinds: Record<string, Connector>): KindForm[] =>
  Object.entries(kinds).map(([kind, connector]) => {
    const { label, about, secret } = connector;
    return { kind, label, about, secret: secret && { ...secret, check: undefined }, fields: fieldsOf(connector) };
  });

/** Every kind's settings side by side. Whether one belongs, and its value, is for its kind to say. */
export function settingsShape(kinds: Record<string, Connector>): Record<string, z.ZodType<unknown>> {
  const fields = formsOf(kinds).flatMap((form) => form.fields.map((field) => ({ ...field, kind: form.kind })));
  return Object.fromEntries(
    fields.map(({ name, control }) => {
      const meanings = fields.filter((other) => other.name === name).map(({ kind, label }) => `${kind}: ${label}`);
      return [name, (control === "flag" ? z.boolean() : z.string()).nullish().describe(meanings.join("; "))];
    }),
  );
}

/** A body in which the settings stand beside the other fields, with them gathered under `settings`. */
export function settingsApart<Fields>(
  body: Record<string, unknown>,
  shape: object,
): Fields & { settings?: Record<string, unknown> } {
  const part = (areSettings: boolean) =>
    Object.fromEntries(Object.entries(body).filter(([name]) => name in shape === areSettings));
  const settings = part(true);
  return { ...(part(false) as Fields), ...(Object.keys(settings).length > 0 && { settings }) };
}
