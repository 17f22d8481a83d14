import type { Access } from "@/lib/access/access";

export type Call = {
  access: Access;
  /** Undefined unless a JSON object was posted. */
  body: object | undefined;
  query: URLSearchParams;
  /** The number in the route's path, where it has one. It may be no id of Muster's. */
  id: number;
};

/** Returns the answer's body, or nothing for a 204. */
export type Handler = (call: Call) => Promise<object | undefined>;
