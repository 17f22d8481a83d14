import { type Code, isForbidden, type Reason, reason, reasonOf } from "@/lib/changes/problems";
import { isUnavailable } from "@/lib/site/health";
import { logError } from "@/lib/site/log";

type BadRequest = "invalidSyntax" | "invalidValue" | "invalidFilter" | "invalidPath" | "noTarget" | "mutability";

export class ScimError extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly scimType?: BadRequest | "uniqueness",
  ) {
    super(detail);
  }
}

export function invalid(scimType: BadRequest, detail: string): never {
  throw new ScimError(400, detail, scimType);
}

export function fail(status: number, detail: string): never {
  throw new ScimError(status, detail, status === 409 ? "uniqueness" : undefined);
}

const STATUSES: Partial<Record<Code, number>> = {
  "auth.missing": 401,
  "auth.wrong": 401,
  "actor.inactive": 401,
  "username.reserved": 403,
  "person.loginTaken": 409,
  "group.nameTaken": 409,
  "group.pathReserved": 409,
  "password.throttled": 429,
  "site.failed": 500,
  "site.unavailable": 503,
};

/** What a request is about is looked up before it is planned, so whatever the planner cannot find is a bad value. */
function translated({ code, message }: Reason): ScimError {
  const status = STATUSES[code] ?? (isForbidden(code) ? 403 : 400);
  return new ScimError(status, message, status === 400 ? "invalidValue" : status === 409 ? "uniqueness" : undefined);
}

/** Anything thrown, in SCIM's terms. What is no refusal is logged. */
export function asScimError(error: unknown): ScimError {
  if (error instanceof ScimError) return error;
  const why = reasonOf(error);
  if (!why) logError(error);
  return translated(why ?? reason(isUnavailable(error) ? "site.unavailable" : "site.failed", {}));
}

export const messageUrn = (name: string): string => `urn:ietf:params:scim:api:messages:2.0:${name}`;

export function errorBody({ status, scimType, message }: ScimError): object {
  return { schemas: [messageUrn("Error")], status: String(status), scimType, detail: message };
}
