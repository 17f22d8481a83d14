import { Failure, invalid } from "./status";

const MAX_MEGABYTES = 16;
const MAX_BYTES = MAX_MEGABYTES * 2 ** 20;

/** Most clients read no answer until they have sent everything, so this much is taken and thrown away. */
const MAX_DISCARDED = 8 * MAX_BYTES;

export async function readBody(request: Request): Promise<string> {
  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  const declared = Number(request.headers.get("content-length"));
  let size = 0;
  while (reader && Math.max(size, declared) <= MAX_DISCARDED) {
    const { value } = await reader.read();
    if (!value) break;
    size += value.length;
    if (size <= MAX_BYTES) chunks.push(value);
  }
  if (Math.max(size, declared) > MAX_BYTES)
    throw new Failure(
      { code: "INVALID_QUERY", message: `The request is larger than ${MAX_MEGABYTES} MB. Send it in parts.` },
      413,
    );
  return decode(Buffer.concat(chunks));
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
