/** Most clients read no answer until they have sent everything, so a body up to this size is taken even if unwanted. */
const MOST_DISCARDED = 128 * 1024 * 1024;

/** All the bytes, or undefined if there are more than `limit`. */
export async function readUpTo(
  limit: number,
  source: Request | AsyncIterable<Uint8Array>,
): Promise<Buffer | undefined> {
  const [stream, declared] =
    "headers" in source ? [source.body, Number(source.headers.get("content-length"))] : [source, 0];
  const hopeless = Math.max(limit, MOST_DISCARDED);
  if (declared > hopeless) return undefined;
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of stream ?? []) {
    length += chunk.length;
    if (length > hopeless) break;
    if (length <= limit) chunks.push(chunk);
  }
  return length > limit ? undefined : Buffer.concat(chunks);
}
