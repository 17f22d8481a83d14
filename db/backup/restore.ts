import { once } from "node:events";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { TransactionSql } from "postgres";
import type { z } from "zod";
import { OperatorError } from "@/db/errors";
import { applyMigrations, countMigrations } from "@/db/migrate";
import type { Database } from "@/db/pools";
import { SEQUENCES, TABLES } from "./catalogue";
import { Header, piecesOf, TableStart, Trailer, VERSION } from "./format";

export type CheckedBackup = { file: string; header: z.infer<typeof Header>; tables: string[] };

/** Reads the whole file, and refuses it unless it is a complete backup that this Muster can restore. */
export async function checkBackup(file: string, migrationsFolder: string): Promise<CheckedBackup> {
  const metas: unknown[] = [];
  const isIntact = await (async () => {
    for await (const piece of piecesOf(file)) if ("meta" in piece) metas.push(piece.meta);
    return true;
  })().catch((error: unknown) => (error instanceof Error && "syscall" in error ? Promise.reject(error) : false));

  const header = Header.safeParse(metas[0]).data;
  if (header && (header.version > VERSION || header.migrations > countMigrations(migrationsFolder)))
    throw new OperatorError(`${file} was made by a newer Muster, so upgrade Muster before restoring it.`);
  if (!header || !isIntact || !Trailer.safeParse(metas.at(-1)).success)
    throw new OperatorError(`${file} is damaged, cut short or not a Muster backup, so nothing was restored.`);
  return { file, header, tables: metas.flatMap((meta) => TableStart.safeParse(meta).data?.table ?? []) };
}

/** Replaces an empty site, in one transaction. The schema is built as it was at the backup, filled, and then migrated. */
export async function restoreBackup(
  database: Database,
  backup: CheckedBackup,
  migrationsFolder: string,
): Promise<void> {
  await database.$client.begin(async (tx) => {
    await tx`lock table ${tx(TABLES)}`;
    const [used] = await tx`select 1 from change where door <> 'setup' limit 1`;
    if (used) throw new OperatorError("This site already has data, so restore into a new database or data folder.");
    await tx`drop table migration, ${tx(TABLES)}`;
    await tx`drop sequence ${tx(SEQUENCES)}`;
    await applyMigrations(tx, migrationsFolder, { upTo: backup.header.migrations });

    // Checked once for each table afterwards, in place of once for each row, and so in any order of tables.
    const keys = await tx<{ table: string; name: string; definition: string }[]>`
      select conrelid::regclass::text as table, conname as name, pg_get_constraintdef(oid) as definition
      from pg_constraint where contype = 'f' and conrelid = any(${backup.tables}::text[]::regclass[])`;
    for (const { table, name } of keys) await tx`alter table ${tx.unsafe(table)} drop constraint ${tx(name)}`;
    await tx`truncate ${tx(backup.tables)}`;
    await load(tx, backup.file);
    for (const { table, name, definition } of keys)
      await tx`alter table ${tx.unsafe(table)} add constraint ${tx(name)} ${tx.unsafe(definition)}`;
    await applyMigrations(tx, migrationsFolder);
    // This may be a copy beside the real site, or the past of it.
    await tx`update source set paused_by = 'restore', due_at = null`;
    await tx`update target set paused_by = 'restore', version = version + 1`;
    await tx`update target_progress set compared_at = null`;
  });
  await database.$client`vacuum analyze ${database.$client(TABLES)}`;
}

async function load(tx: TransactionSql, file: string): Promise<void> {
  let table: Writable | undefined;
  for await (const piece of piecesOf(file)) {
    if ("rows" in piece) {
      if (table && !table.write(piece.rows)) await once(table, "drain");
      continue;
    }
    if (table) await finished(table.end());
    const start = TableStart.safeParse(piece.meta).data;
    table = start && (await tx`copy ${tx(start.table)} (${tx(start.columns)}) from stdin`.writable());
    // So that no id is ever used twice.
    for (const [name, value] of Object.entries(Trailer.safeParse(piece.meta).data?.sequences ?? {}))
      await tx`select setval(${name}::text::regclass, ${value})`;
  }
}
