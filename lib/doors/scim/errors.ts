import { PLAIN_STATUSES, reasonForCaller } from "@/lib/files/http/exchange";
import { type Code, isForbidden, type Reason } from "@/lib/model/problems";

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
  ...PLAIN_STATUSES,
  "username.reserved": 403,
  "person.loginTaken": 409,
  "person.otherLoginTaken": 409,
  "group.idTaken": 409,
  "group.nameTaken": 409,
  "group.pathReserved": 409,
};

/** What a request is about is looked up before it is planned, so whatever the planner cannot find is a bad value. */
function translated({ code, message }: Reason): ScimError {
  const status = STATUSES[code] ?? (isForbidden(code) ? 403 : 400);
  return new ScimError(status, message, status === 400 ? "invalidValue" : status === 409 ? "uniqueness" : undefined);
}

/** Anything thrown, in SCIM's terms. What is no refusal is logged. */
export function asScimError(error: unknown): ScimError {
  return error instanceof ScimError ? error : translated(reasonForCaller(error));
}

export const messageUrn = (name: string): string => `urn:ietf:params:scim:api:messages:2.0:${name}`;

export function errorBody({ status, scimType, message }: ScimError): object {
  return { schemas: [messageUrn("Error")], status: String(status), scimType, detail: message };
}
