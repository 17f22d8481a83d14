import type { OperationName } from "./declared/calls";
import type { Fields } from "./fields";
import type { Wire } from "./status";

/** A request for one operation, decoded. */
export type Asked = { name: OperationName; lite: boolean; version: number; fields: Fields; warning?: string };

/** An answer's root object, its type's name, and the HTTP status that REST gives it. `unhonoured` marks a refused parameter. */
export type Reply = { root: string; wire: Wire; http: number; unhonoured?: boolean };

/** One request's encoding. `write` must work even when `read` has failed or was never called. */
export type Codec = {
  read: (body: string) => Promise<Asked>;
  /** The body is in pieces, so that a long one can be put together with pauses. */
  write: (reply: Reply) => { body: Iterable<string>; type: string; http: number };
};

export const PROBLEM_ROOT = "WsRestResultProblem";
