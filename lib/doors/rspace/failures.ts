import type { z } from "zod";
import { validate } from "@/lib/base/validate";
import { PLAIN_STATUSES } from "@/lib/files/http/exchange";
import { isForbidden, isNotFound, type Reason } from "@/lib/model/problems";
import type { Call } from "./call";

const STATUSES: Record<number, [name: string, internalCode: number]> = {
  400: ["BAD_REQUEST", 40002],
  401: ["UNAUTHORIZED", 40101],
  404: ["NOT_FOUND", 50301],
  405: ["METHOD_NOT_ALLOWED", 40501],
  413: ["PAYLOAD_TOO_LARGE", 41301],
  422: ["UNPROCESSABLE_ENTITY", 42201],
  429: ["TOO_MANY_REQUESTS", 42901],
  500: ["INTERNAL_SERVER_ERROR", 50001],
  503: ["SERVICE_UNAVAILABLE", 50001],
};

const FIXED_ERRORS: Record<number, string> = {
  401: "Authorisation error",
  404: "",
  429: "",
  500: "General server error",
};

/** An answer in RSpace's error envelope. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    message: string,
    private readonly more: { internalCode?: number; errors?: string[]; data?: object } = {},
  ) {
    super(message);
  }

  get body(): object {
    const [status, internalCode] = STATUSES[this.status] ?? [];
    return {
      status,
      httpCode: this.status,
      internalCode,
      message: this.message,
      messageCode: null,
      errors: [FIXED_ERRORS[this.status] ?? this.message],
      iso8601Timestamp: new Date().toISOString(),
      data: null,
      ...this.more,
    };
  }
}

export const brokenRule = (message: string): Failure => new Failure(422, message);

export function failureOf({ code, message }: Reason): Failure {
  if (code === "forbidden.sysadmin")
    return new Failure(401, "Sysadmin role with valid IP required for admin operations");
  return new Failure(PLAIN_STATUSES[code] ?? (isForbidden(code) ? 401 : isNotFound(code) ? 404 : 422), message);
}

export function unreadable(): Failure {
  const message = "Either JSON syntax is invalid, or RSpace could not parse an expected date or numeric field";
  return new Failure(400, message, { internalCode: 40009 });
}

export async function bodyOf<Schema extends z.ZodType>({ body }: Call, schema: Schema): Promise<z.infer<Schema>> {
  const result = await validate(schema, body);
  if (!result.success) throw unreadable();
  return result.data;
}

export type FieldCheck = [passes: boolean, field: string, message: string, rejectedValue?: string];

/** Reports every check that fails, together. */
export function checkFields(objectName: string, checks: FieldCheck[]): void {
  if (checks.some(([passes]) => !passes)) throw invalidFields(objectName, checks);
}

export function invalidFields(objectName: string, checks: FieldCheck[]): Failure {
  const validationErrors = checks.flatMap(([passes, field, message, rejectedValue = null]) =>
    passes ? [] : [{ field, rejectedValue, objectName, message }],
  );
  return new Failure(400, `Errors detected: ${validationErrors.length}`, {
    errors: validationErrors.map(({ field, message }) => `${field}: ${message}`),
    data: { validationErrors },
  });
}
