import { z } from "zod";
import { publicUrl } from "@/lib/base/environment";
import { XLSX_TYPE } from "@/lib/files/export/xlsx";
import { Answer } from "@/lib/files/http/answer";
import { PATH_NAMES } from "./names";
import { BASE, type Route } from "./route";

export type Schema = z.core.JSONSchema.BaseSchema;
type Content = Record<string, { schema?: Schema }>;
type Parameter = { name: string; in: "path" | "query"; required: boolean; description?: string; schema: Schema };

export type Operation = {
  operationId: string;
  tags: string[];
  summary: string;
  description?: string;
  security?: [];
  parameters: Parameter[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<number, { description: string; content?: Content }>;
};

export type OpenApi = {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
};

export const FAILURES = {
  400: "A parameter or a field is unknown, or makes no sense",
  401: "No credentials, or wrong ones",
  403: "Not allowed",
  404: "Not there, or not for you",
  413: "Past a limit",
  422: "Problems stop it",
  429: "Too many wrong passwords",
  503: "Muster is busy, or its database is away or read-only. Retry-After says when to try again",
};

const HEALTH: Operation = {
  operationId: "health",
  tags: ["Reference"],
  summary: "Whether the database answers",
  security: [],
  parameters: [],
  responses: { 200: { description: "It does" }, 503: { description: "It does not" } },
};

function parametersOf({ path, query }: Route): Parameter[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(
    ([, name = ""]): Parameter => ({
      name,
      in: "path",
      required: true,
      description: PATH_NAMES[name],
      schema: { type: name === "id" ? "integer" : "string" },
    }),
  );
  const inQuery = Object.entries<z.ZodType>(query.shape).map(([name, field]): Parameter => {
    const { $schema: _dialect, description, ...schema } = z.toJSONSchema(field);
    return { name, in: "query", required: !field.safeParse(undefined).success, description, schema };
  });
  return [...inPath, ...inQuery];
}

/** Muster's own routes. Those of other products' APIs are described by those products. */
export function openApiDocument(sections: Record<string, Route[]>): OpenApi {
  const schemas: Record<string, Schema> = {};
  // As input, by which an answer may have further keys: later releases may add some.
  const json = (shape: z.ZodType): Content => {
    const text = JSON.stringify(z.toJSONSchema(z.object({ shape }), { io: "input" }));
    const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/')) as Schema;
    for (const [name, { id: _id, ...schema }] of Object.entries($defs ?? {})) schemas[name] = schema;
    return { "application/json": { schema: properties?.shape as Schema } };
  };
  const failure = json(Answer);
  const operation = (tag: string, route: Route): Operation => {
    const { id, summary, about, method, body, takesFile, answer, givesCsv, publicly } = route;
    const failures = Object.entries(publicly ? {} : FAILURES).filter(
      ([status]) => method !== "GET" || !/413|422/.test(status),
    );
    const file: Content = { "application/octet-stream": { schema: { type: "string", format: "binary" } } };
    return {
      operationId: id,
      tags: [tag],
      summary,
      description: about,
      security: publicly && [],
      parameters: parametersOf(route),
      requestBody: takesFile
        ? { required: true, content: file }
        : body && { required: !body.safeParse({}).success, content: json(body) },
      responses: {
        200: {
          description: method === "GET" ? "The answer" : "Applied, or a dry run that nothing would stop",
          content: { ...(givesCsv && { "text/csv": {}, [XLSX_TYPE]: {} }), ...json(answer) },
        },
        ...Object.fromEntries(failures.map(([status, description]) => [status, { description, content: failure }])),
      },
    };
  };

  const paths: OpenApi["paths"] = {};
  for (const [tag, routes] of Object.entries(sections))
    for (const route of routes)
      paths[BASE + route.path] = { ...paths[BASE + route.path], [route.method.toLowerCase()]: operation(tag, route) };
  const document = {
    openapi: "3.1.0",
    info: { title: "Muster", version: "1" },
    servers: [{ url: publicUrl() }],
    security: [{ token: [] }, { password: [] }],
    tags: Object.keys(sections).map((name) => ({ name })),
    paths: { ...paths, "/api/health": { get: HEALTH } },
    components: {
      schemas,
      securitySchemes: { token: { type: "http", scheme: "bearer" }, password: { type: "http", scheme: "basic" } },
    },
  };
  return document;
}
