import { Failure, invalid } from "./status";

const MAX_MEGABYTES = 16;

export async function readBody(request: Request): Promise<string> {
  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  let size = 0;
  const requireSmall = (bytes: number): void => {
    if (bytes > MAX_MEGABYTES * 2 ** 20)
      throw new Failure(
        { code: "INVALID_QUERY", message: `The request is larger than ${MAX_MEGABYTES} MB. Send it in parts.` },
        413,
      );
  };
  requireSmall(Number(request.headers.get("content-length")));
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
    size += read.value.length;
    requireSmall(size);
    chunks.push(read.value);
  }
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
