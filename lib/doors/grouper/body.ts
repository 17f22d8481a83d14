import { readUpTo } from "@/lib/files/http/body";
import { Failure, invalid } from "./status";

const MAX_MEGABYTES = 16;

export async function readBody(request: Request): Promise<string> {
  const bytes = await readUpTo(MAX_MEGABYTES * 2 ** 20, request);
  if (bytes) return decode(bytes);
  throw new Failure(
    { code: "INVALID_QUERY", message: `The request is larger than ${MAX_MEGABYTES} MB. Send it in parts.` },
    413,
  );
}

/** UTF-8, unless an XML declaration names another encoding. */
function decode(bytes: Buffer): string {
  const [, encoding = "UTF-8"] = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200)) ?? [];
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return invalid(`The request cannot be read as ${encoding}.`);
  }
}

export const mediaTypeOf = (request: Request): string =>
  request.headers.get("content-type")?.split(";")[0]?.trim().toLowerCase() ?? "";
