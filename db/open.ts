import { sql } from "drizzle-orm";
import { connect, db, disconnect, longDb } from "./connection";
import { rootCause } from "./errors";
import { learnLetterCase } from "./letter-case";
import { migrate, type OnStep } from "./migrate";

/** Connects, brings the database up to date, and suits Muster to the server. */
export async function open(url: string, migrationsFolder: string, onStep?: OnStep): Promise<void> {
  await connectWithoutJit(url);
  await migrate(longDb(), migrationsFolder, onStep);
  await learnLetterCase();
}

/** Compiling a recursive statement can take a second, where running it takes a millisecond. A pooler may refuse the setting. */
async function connectWithoutJit(url: string): Promise<void> {
  connect(url, { jit: "off" });
  try {
    await db().execute(sql`select`);
  } catch (error) {
    if (!/\bjit\b/.test(rootCause(error).message)) throw error;
    await disconnect();
    connect(url);
  }
}
