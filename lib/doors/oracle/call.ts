import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Text } from "@/lib/base/lenient";
import { validate } from "@/lib/base/validate";
import { refusalsByItem } from "@/lib/files/http/exchange";
import type { Item } from "@/lib/model/intents/intent";
import { isForbidden, type Reason, Refusal } from "@/lib/model/problems";
import type { FolderRecord } from "@/lib/read/query/folders";
import { type ChangeRequest, type Outcome, requireApplied, submit } from "@/lib/write/submit";
import type { Failure, Fault } from "./codes";

export type Call = {
  access: Access;
  /** The folder that groups are created in and named from. */
  home: FolderRecord;
  bytes: Buffer;
  /** Undefined if what was sent is no JSON object. */
  body: object | undefined;
  query: URLSearchParams;
  /** This route's answer to a body that it cannot use. */
  malformed: Failure;
};

/** Returns the envelope's `details`. */
export type Handler = (call: Call) => Promise<object>;

export const NonBlank = Text.pipe(z.string().regex(/\S/));

export const Login = z.object({ userlogin: NonBlank });

export async function bodyOf<Schema extends z.ZodType>(
  { body, malformed }: Call,
  schema: Schema,
): Promise<z.infer<Schema>> {
  const result = await validate(schema, body);
  if (!result.success) throw malformed;
  return result.data;
}

export type Batch = { outcome: Outcome; refusals: Map<number, Reason> };

/** Good items stay when others fail. A caller who is forbidden every one of them is refused as a whole. */
export async function submitBatch(
  { access }: Call,
  items: Item[],
  beforeCommit?: ChangeRequest["beforeCommit"],
): Promise<Batch> {
  const outcome = requireApplied(await submit(access.actor, { items, skipInvalid: true, beforeCommit }));
  const refusals = refusalsByItem(outcome);
  const forbidden = [...refusals.values()].filter(({ code }) => isForbidden(code));
  if (forbidden[0] && forbidden.length === items.length) throw new Refusal(forbidden[0]);
  return { outcome, refusals };
}

/** `entries` are what was sent, one for each item. */
export function detailsOf<Entry>(
  entries: Entry[],
  { refusals }: Batch,
  describe: (entry: Entry, why: Reason, item: number) => Fault,
): { processed: number; succeeded: number; failed: number; faileditems: Fault[] | null } {
  const failures = entries.flatMap((entry, item) => {
    const why = refusals.get(item);
    return why ? [describe(entry, why, item)] : [];
  });
  return {
    processed: entries.length,
    succeeded: entries.length - failures.length,
    failed: failures.length,
    faileditems: failures.length > 0 ? failures : null,
  };
}
