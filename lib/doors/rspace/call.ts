import type { Access } from "@/lib/access/access";

/** `id` is the number in the route's path, where it has one. It may be no id of Muster's. */
export type Call = { access: Access; request: Request; query: URLSearchParams; id: number };

/** Returns the answer's body, or nothing for a 204. */
export type Handler = (call: Call) => Promise<object | undefined>;
