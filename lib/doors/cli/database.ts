import path from "node:path";
import { fileURLToPath } from "node:url";
import { disconnect } from "@/db/connection";
import { openEmbeddedServer } from "@/db/embedded/server";
import { errorCode, isUnavailable, OperatorError, rootCause } from "@/db/errors";
import { open } from "@/db/open";
import { dataDir, setting } from "@/lib/base/environment";

/** The command is bundled into `dist`, one level inside the package. The working directory could be anywhere. */
export const PACKAGE_DIR = fileURLToPath(new URL("..", import.meta.url));

export const MIGRATIONS_DIR = path.join(PACKAGE_DIR, "db", "migrations");

export type OpenDatabase = { isEmbedded: boolean; close(): Promise<void> };

/** Connects and migrates. A command may share the embedded server with a running Muster; a second server may not. */
export async function openDatabase(use: "serve" | "command"): Promise<OpenDatabase> {
  const external = setting("DATABASE_URL");
  if (external && !/^postgres(ql)?:\/\//.test(external))
    throw new OperatorError("DATABASE_URL must begin with postgres://, as in postgres://user:password@host/muster.");
  const embedded = external ? undefined : await openEmbeddedServer(dataDir());
  const close = async (): Promise<void> => {
    await disconnect();
    await embedded?.stop();
  };
  try {
    if (use === "serve" && embedded && !embedded.owned)
      throw new OperatorError(
        `Another Muster is already using ${dataDir()}, so stop that one or set MUSTER_DATA_DIR to another folder.`,
      );
    await open(external ?? embedded?.url ?? "", MIGRATIONS_DIR, showUpgrade);
    return { isEmbedded: !external, close };
  } catch (error) {
    await close();
    throw external && !(error instanceof OperatorError) ? new OperatorError(explained(external, error)) : error;
  }
}

/** On the error stream, since a command's output may be a file. */
function showUpgrade(step: number, steps: number): void {
  if (step === 1) console.error("Upgrading the database. If this is interrupted, the database stays as it was.");
  console.error(`  Step ${step} of ${steps}…`);
}

/** Without the password that the address may hold. */
function explained(url: string, error: unknown): string {
  if (!URL.canParse(url))
    return "DATABASE_URL is not a valid address, so check that odd characters in its password are percent-encoded.";
  const where = new URL(url).host;
  if (isUnavailable(error))
    return `The database at ${where} cannot be reached (${errorCode(error)}), so check DATABASE_URL and that it is running.`;
  return `The database at ${where} refused Muster (${rootCause(error).message}), so check DATABASE_URL.`;
}

/** For a command that runs with or without the server. */
export async function withDatabase<T>(work: () => Promise<T>): Promise<T> {
  const database = await openDatabase("command");
  // Otherwise Ctrl-C would leave running an embedded server that this command started.
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => database.close().finally(() => process.exit(130)));
  try {
    return await work();
  } finally {
    await database.close();
  }
}
