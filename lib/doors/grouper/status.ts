// Grouper's result codes, and Muster's refusals in those words.
import { type Code, isForbidden, type Reason, reasonOf, refuse } from "@/lib/model/problems";

export type Status = { code: string; message?: string; code2?: string };

/** An object of an answer, before it is encoded. Every scalar is a string. */
export type Wire = { [field: string]: string | undefined | Wire | (string | Wire)[] };

export type Result = { status: Status; body: Wire };

/** `results` is there for an operation on a list of items. */
export type Answer = Result & { results?: Result[] };

export const SUCCESS: Status = { code: "SUCCESS" };

export const succeeded = ({ code }: Status): boolean => /^(SUCCESS|IS_)/.test(code);

export const flag = (value: boolean): string => (value ? "T" : "F");

export function metadataOf(status: Status): Wire {
  return {
    resultCode: status.code,
    resultCode2: status.code2,
    resultMessage: status.message,
    success: flag(succeeded(status)),
  };
}

export class Failure extends Error {
  constructor(
    readonly status: Status,
    /** Where the code alone does not give the HTTP status. */
    readonly http?: number,
  ) {
    super(status.message);
  }
}

export function fail(code: string, message: string): never {
  throw new Failure({ code, message });
}

export const invalid = (message: string): never => fail("INVALID_QUERY", message);

/** Refuses the whole call, for a parameter that can be honoured only with other values or in other company. */
export function cannotHonour(parameter: string, reason: string): never {
  return refuse("parameter.refused", { parameter, reason });
}

export const isUnhonoured = (error: unknown): boolean => reasonOf(error)?.code === "parameter.refused";

const CODES: Partial<Record<Code, string>> = {
  "group.notFound": "GROUP_NOT_FOUND",
  "folder.notFound": "STEM_NOT_FOUND",
  "person.notFound": "SUBJECT_NOT_FOUND",
  "member.notFound": "SUBJECT_NOT_FOUND",
  "group.nameTaken": "GROUP_ALREADY_EXISTS",
  "group.pathReserved": "GROUP_ALREADY_EXISTS",
  "uuid.taken": "GROUP_ALREADY_EXISTS",
  "folder.nameTaken": "STEM_ALREADY_EXISTS",
};

export function statusOf({ code, message }: Reason): Status {
  if (isForbidden(code)) return { code: "INSUFFICIENT_PRIVILEGES", message };
  const isInput = /^(input|value|name|date|grant|composite)\./.test(code);
  return { code: CODES[code] ?? (isInput ? "INVALID_QUERY" : "EXCEPTION"), message };
}

/** Undefined for a bug or an outage. */
export function failureOf(error: unknown): Failure | undefined {
  const reason = reasonOf(error);
  if (reason?.code === "file.tooLarge") return new Failure({ code: "INVALID_QUERY", message: reason.message }, 413);
  if (reason?.code === "parameter.refused") return new Failure({ code: "INVALID_QUERY", message: reason.message }, 400);
  return error instanceof Failure ? error : reason && new Failure(statusOf(reason));
}

/** For one item of a batch, whose failure is not the call's. */
export function attempt<Value>(work: () => Value): Value | Failure {
  try {
    return work();
  } catch (error) {
    const failure = failureOf(error);
    if (!failure || isUnhonoured(error)) throw error;
    return failure;
  }
}

/** The answer to a batch. `doing` ends the sentence that Grouper's clients know. */
export function answerOf(results: Result[], problemCode: string, doing: string, body: Wire = {}): Answer {
  const failures = results.filter(({ status }) => !succeeded(status)).length;
  const message = `There were ${results.length - failures} successes and ${failures} failures of ${doing}.`;
  return { status: failures > 0 ? { code: problemCode, message } : SUCCESS, body, results };
}
