import { PLAIN_STATUSES } from "@/lib/files/http/exchange";
import { isForbidden, type Reason } from "@/lib/model/problems";

/** An answer other than success, in one of LabKey's three shapes. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly more: object = {},
  ) {
    super(message);
  }

  get body(): object {
    return { success: false, exception: this.message, ...this.more };
  }
}

export const NO_PERMISSION = "User does not have permission to perform this operation.";

export type FieldError = { message: string; field?: string };

export function invalidFields(errors: FieldError[]): Failure {
  return new Failure(400, errors[0]?.message ?? "", {
    errors: errors.map(({ message, field = "form" }) => ({
      id: "Error",
      field,
      msg: message,
      message,
      severity: "ERROR",
    })),
  });
}

export const invalid = (message: string, field?: string): Failure => invalidFields([{ message, field }]);

export const badArgument = (message: string, status = 400): Failure =>
  new Failure(status, message, { exceptionClass: "java.lang.IllegalArgumentException", stackTrace: [] });

export const denied = (message = NO_PERMISSION): Failure => new Failure(403, message);

export function lastAdminFailure({ code }: Reason): Failure | undefined {
  return code === "person.lastSysadmin"
    ? denied("You can't remove the last root administrator from the site")
    : undefined;
}

/** For a refusal that the action has no words of its own for. */
export function failureOf({ code, message }: Reason): Failure {
  const status = PLAIN_STATUSES[code];
  if (status) return new Failure(status, message);
  return isForbidden(code) ? denied() : badArgument(message);
}
