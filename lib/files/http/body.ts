import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { claim } from "@/lib/files/turns";
import { Spool } from "./spool";

/** Most clients read no answer until they have sent everything, so a body up to this size is taken even if unwanted. */
const MOST_DISCARDED = 128 * 1024 * 1024;

/**
 * All the bytes, or undefined if there are more than `limit`. To be called within `inTurn`. The turn is claimed only
 * once the last byte is here, so a slow sender holds up nobody.
 */
export async function readUpTo(limit: number, request: Request): Promise<Buffer | undefined> {
  const hopeless = Math.max(limit, MOST_DISCARDED);
  if (Number(request.headers.get("content-length")) > hopeless) return undefined;
  const spool = new Spool();
  try {
    let length = 0;
    for await (const chunk of request.body ?? []) {
      length += chunk.length;
      if (length > hopeless) break;
      if (length <= limit) await spool.add(chunk);
    }
    if (length > limit) return undefined;
    spool.isArriving = false;
    await claim(length);
    return await spool.bytes();
  } finally {
    await spool.drop();
  }
}

/** A file to import, sent as a request's body. */
export async function receiveFile(request: Request): Promise<Buffer> {
  return (await readUpTo(LIMITS.bytes, request)) ?? refuseTooLarge("The file", LIMITS.bytes, "MB");
}
