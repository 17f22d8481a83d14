import { z } from "zod";
import { publicUrl } from "@/lib/base/environment";
import { documentSchema } from "@/lib/files/export/document";
import { Answer } from "@/lib/files/http/answer";
import { CheckAnswer, CheckQuery, ExportQuery, ImportQuery, UndoQuery } from "./schemas";

const json = (name: string): object => ({ "application/json": { schema: { $ref: `#/components/schemas/${name}` } } });

function parameters(query: z.ZodObject): object[] {
  return Object.entries<z.ZodType>(query.shape).map(([name, field]) => {
    const { $schema: _dialect, description, ...schema } = z.toJSONSchema(field);
    return { name, in: "query", required: !field.safeParse(undefined).success, description, schema };
  });
}

const FAILURES = {
  400: "A parameter makes no sense",
  401: "No credentials, or wrong ones",
  403: "Not allowed",
  404: "Not there, or not for you",
  413: "Past a limit",
  422: "Problems stop it",
  429: "Too many wrong passwords",
  503: "Muster is busy, or its database is away or read-only. Retry-After says when to try again",
};

function responses(description: string, content: object, ...failures: (keyof typeof FAILURES)[]): object {
  const statuses = [400, 401, 403, 429, 503, ...failures] as const;
  return {
    200: { description, content },
    ...Object.fromEntries(
      statuses.map((status) => [status, { description: FAILURES[status], content: json("Answer") }]),
    ),
  };
}

/** Muster's own routes. Those of other products' APIs are described by those products. */
export function openApiDocument(): object {
  const applied = "Applied, or a dry run that nothing would stop";
  return {
    openapi: "3.1.0",
    info: { title: "Muster", version: "1" },
    servers: [{ url: publicUrl() }],
    security: [{ token: [] }, { password: [] }],
    paths: {
      "/api/health": {
        get: {
          operationId: "health",
          summary: "Whether the database answers",
          security: [],
          responses: { 200: { description: "It does" }, 503: { description: "It does not" } },
        },
      },
      "/api/muster/v1/imports": {
        post: {
          operationId: "import",
          summary: "Import a file, whose format is told from its bytes",
          parameters: parameters(ImportQuery),
          requestBody: { required: true, content: { "application/octet-stream": {} } },
          responses: responses(applied, json("Answer"), 413, 422),
        },
      },
      "/api/muster/v1/export": {
        get: {
          operationId: "export",
          summary: "Export what you may read",
          parameters: parameters(ExportQuery),
          responses: responses("The file", { "text/csv": {}, ...json("Directory") }, 404),
        },
      },
      "/api/muster/v1/check": {
        get: {
          operationId: "check",
          summary: "Whether, and how, someone is a member",
          parameters: parameters(CheckQuery),
          responses: responses("The answer", json("Check"), 404),
        },
      },
      "/api/muster/v1/changes/{id}/undo": {
        post: {
          operationId: "undo",
          summary: "Undo a change",
          parameters: [
            { name: "id", in: "path", required: true, schema: { type: "integer" } },
            ...parameters(UndoQuery),
          ],
          responses: responses(applied, json("Answer"), 404, 422),
        },
      },
    },
    components: {
      // As input, which allows further keys: later releases may add some.
      schemas: {
        Answer: z.toJSONSchema(Answer, { io: "input" }),
        Check: z.toJSONSchema(CheckAnswer, { io: "input" }),
        Directory: documentSchema(),
      },
      securitySchemes: { token: { type: "http", scheme: "bearer" }, password: { type: "http", scheme: "basic" } },
    },
  };
}
