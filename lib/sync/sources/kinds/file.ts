// A file in the one folder that the operator has set aside for sources.

import { constants } from "node:fs";
import { type FileHandle, open, realpath, stat } from "node:fs/promises";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { z } from "zod";
import { errorCode } from "@/db/errors";
import { givenPath, setting } from "@/lib/base/environment";
import { quoted } from "@/lib/base/words";
import { LIMITS, MB } from "@/lib/files/import/limits";
import { refuse } from "@/lib/model/problems";
import { fail, failWith } from "@/lib/sync/outbound/failure";
import type { SourceKind } from "@/lib/sync/sources/kind";
import { requireWithin } from "./growing-file";

/** A file counts as finished once it has been left alone for this long. */
const QUIET_MS = 2000;

const settings = {
  path: z
    .string()
    .trim()
    .min(1)
    .max(1000)
    .refine((given) => !/\0|(^|[\\/])\.\.([\\/]|$)/.test(given), "Give a path within MUSTER_SOURCE_DIR, without “..”.")
    .meta({
      title: "File",
      description: "Its path within the server’s folder for sources, MUSTER_SOURCE_DIR.",
      examples: ["hr/labs.csv"],
    }),
};

export const file: SourceKind<typeof settings> = {
  label: "File",
  about: "A file that another system leaves on Muster’s server.",
  settings,

  async read({ settings: { path: given }, signal }) {
    let handle: FileHandle | undefined;
    try {
      // Without waiting, as opening a pipe would.
      handle = await open(await located(given), constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
      return { name: path.basename(given), bytes: await whole(handle, given, signal) };
    } catch (error) {
      if (errorCode(error) === "ENOENT") fail(`There is no file ${quoted(given)} in MUSTER_SOURCE_DIR.`);
      return failWith(`${quoted(given)} could not be read`, error, { signal, secrets: [] });
    } finally {
      await handle?.close();
    }
  },
};

function isWithin(folder: string, inner: string): boolean {
  const way = path.relative(folder, inner);
  return way.split(path.sep)[0] !== ".." && !path.isAbsolute(way);
}

/** The path is judged as written before the disk is asked, so that no answer tells what exists outside. */
async function located(given: string): Promise<string> {
  const folder = givenPath(
    setting("MUSTER_SOURCE_DIR") ??
      fail("No folder is set aside for sources’ files. Whoever runs Muster can name one, in MUSTER_SOURCE_DIR."),
  );
  const [written, realFolder] = [path.resolve(folder, given), await realpath(folder)];
  const real = (isWithin(folder, written) || isWithin(realFolder, written)) && (await realpath(written));
  return real && isWithin(realFolder, real)
    ? real
    : fail(`${quoted(given)} leads outside MUSTER_SOURCE_DIR, the only folder that a source may read.`);
}

async function whole(handle: FileHandle, given: string, signal: AbortSignal): Promise<Buffer> {
  const changed = (): never => refuse("source.partial", { reason: `${quoted(given)} was still being written.` });
  const before = await handle.stat();
  if (!before.isFile()) fail(`${quoted(given)} is not an ordinary file.`);
  // A folder on the way could have become a link between the check and the opening.
  const named = await stat(await located(given));
  if (named.ino !== before.ino || named.dev !== before.dev) changed();
  requireWithin(before.size / MB, LIMITS.bytes / MB, "MB");

  const chunks: Buffer[] = await handle.createReadStream({ end: before.size, autoClose: false, signal }).toArray();
  const bytes = Buffer.concat(chunks);
  const wait = Math.min(QUIET_MS, before.mtimeMs + QUIET_MS - Date.now());
  if (wait > 0) await setTimeout(wait, undefined, { signal });
  const after = await handle.stat();
  return after.mtimeMs === before.mtimeMs && after.size === before.size && bytes.length === before.size
    ? bytes
    : changed();
}
