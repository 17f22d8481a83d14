import { writeBackup } from "@/db/backup/backup";
import { checkBackup, restoreBackup } from "@/db/backup/restore";
import { longDb } from "@/db/connection";
import { OperatorError } from "@/db/errors";
import { MIGRATIONS_DIR, withDatabase } from "./database";

function onlyFile([file, ...rest]: string[], command: string): string {
  if (!file || file.startsWith("-") || rest.length > 0)
    throw new OperatorError(`Name one file, as in: muster ${command} muster.backup`);
  return file;
}

export async function backupCommand(args: string[]): Promise<number> {
  const file = onlyFile(args, "backup");
  await withDatabase(() => writeBackup(longDb(), file));
  console.log(`Backed up to ${file}. It holds credentials, so keep it as safe as the database.`);
  return 0;
}

export async function restoreCommand(args: string[]): Promise<number> {
  // Before the database is opened, which would create it.
  const backup = await checkBackup(onlyFile(args, "restore"), MIGRATIONS_DIR);
  await withDatabase(() => restoreBackup(longDb(), backup, MIGRATIONS_DIR));
  console.log(`Restored the site as it was at ${backup.header.at}.`);
  return 0;
}
