import { afterEach, beforeEach, expect, vi } from "vitest";
import { z } from "zod";
import { reasonOf } from "@/lib/model/problems";
import { SOURCE_KINDS } from "@/lib/sync/sources/kinds";
import { directory } from "./import";
import { errorsOf, upload } from "./site";

export function withLoopbackAllowed() {
  beforeEach(() => void vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "127.0.0.1"));
  afterEach(() => void vi.unstubAllEnvs());
}

/** What is wrong with these settings, if anything. */
export const faultIn = (kind, settings) =>
  z.object(SOURCE_KINDS[kind].settings).safeParse(settings).error?.issues[0].message;

export const readKind = (kind, { secret, signal = new AbortController().signal, ...settings }) =>
  SOURCE_KINDS[kind].read({ settings: z.strictObject(SOURCE_KINDS[kind].settings).parse(settings), secret, signal });

/** "code: message" of a read that must refuse, and so gives the importer nothing. */
export async function refusalOf(reading) {
  const error = await reading.then(
    ({ bytes }) => new Error(`It was read, as ${bytes.length} bytes.`),
    (thrown) => thrown,
  );
  if (!reasonOf(error)) throw error;
  return `${error.reason.code}: ${error.message}`;
}

/** The site's memberships, once what was read has replaced those of its groups. */
export async function replacedBy({ name, bytes }) {
  expect(errorsOf(await upload(bytes, { mode: "replace", force: true }, {}, undefined, name))).toEqual([]);
  return directory();
}
