import type { ReactNode } from "react";
import type { Schema } from "@/lib/doors/api/openapi";

export type Entry = { name: string; schema: Schema; required?: boolean; description?: string };

export function entriesOf({ properties = {}, required }: Schema): Entry[] {
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    schema: schema as Schema,
    required: required?.includes(name),
  }));
}

const joined = (parts: ReactNode[], mark: string): ReactNode[] =>
  parts.flatMap((part, index) => (index > 0 ? [mark, part] : [part]));

/** A schema in a line, with a link for each that has a name. */
export function typeOf(schema: Schema): ReactNode {
  const name = schema.$ref?.split("/").at(-1) ?? schema.allOf?.[0]?.$ref?.split("/").at(-1);
  if (name)
    return (
      <a key={name} href={`#${name}`} className="link">
        {name}
      </a>
    );
  if (schema.anyOf) return joined(schema.anyOf.map(typeOf), " | ");
  if (schema.enum) return schema.enum.join(" | ");
  if (schema.const !== undefined) return String(schema.const);
  if (schema.type === "array") return ["[", typeOf(schema.items as Schema), "]"];
  const entries = entriesOf(schema);
  if (entries.length > 0)
    return [
      "{ ",
      joined(
        entries.map((entry) => [`${entry.name}: `, typeOf(entry.schema)]),
        ", ",
      ),
      " }",
    ];
  return [schema.type ?? "any"].flat().join(" | ");
}

export function Fields({ title, entries }: { title?: string; entries: Entry[] }): ReactNode {
  if (entries.length === 0) return null;
  return (
    <div>
      {title && <p className="pb-1 text-xs font-medium text-muted">{title}</p>}
      <dl className="divide-y border-y">
        {entries.map(({ name, schema, required, description = schema.description }) => (
          <div key={name} className="grid gap-x-4 py-1.5 wrap-anywhere sm:grid-cols-[11rem_1fr]">
            <dt>
              <code className="text-[13px] font-medium">{name}</code>{" "}
              {title && required && <span className="text-xs text-muted">required</span>}
            </dt>
            <dd>
              <code className="text-xs text-muted">{typeOf(schema)}</code>
              {schema.default !== undefined && (
                <span className="text-xs text-muted">, by default {String(schema.default)}</span>
              )}
              {description && <p>{description}</p>}
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
