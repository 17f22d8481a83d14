import { createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { TransactionSql } from "postgres";
import { countApplied } from "@/db/migrate";
import type { Database } from "@/db/pools";
import { SEQUENCES, TABLES } from "./catalogue";
import { END_OF_TABLE, VERSION } from "./format";

/** Writes everything from one snapshot, without holding anyone up. The file appears only once it is whole. */
export async function writeBackup(database: Database, file: string): Promise<void> {
  const unfinished = `${file}.${process.pid}.unfinished`;
  try {
    await database.$client.begin("isolation level repeatable read read only", (tx) =>
      // For its owner alone: it holds the password hashes and the cookie's key.
      pipeline(contents(tx), createGzip({ level: 3 }), createWriteStream(unfinished, { mode: 0o600, flush: true })),
    );
    await rename(unfinished, file);
  } finally {
    await rm(unfinished, { force: true });
  }
}

const line = (value: object): string => `${JSON.stringify(value)}\n`;

async function* contents(tx: TransactionSql): AsyncGenerator<string | Buffer> {
  yield line({
    format: "muster-backup",
    version: VERSION,
    migrations: await countApplied(tx),
    at: new Date().toISOString(),
  });
  for (const table of TABLES) {
    const found = await tx<{ name: string }[]>`
      select attname as name from pg_attribute where attrelid = ${table}::text::regclass and attnum > 0 and not attisdropped and attgenerated = '' order by attnum`;
    const columns = found.map(({ name }) => name);
    yield line({ table, columns });
    yield* await tx`copy ${tx(table)} (${tx(columns)}) to stdout`.readable();
    yield `${END_OF_TABLE}\n`;
  }
  const sequences = await tx<{ name: string; value: number | null }[]>`
    select name, pg_sequence_last_value(name::regclass) as value from (
      select unnest(${SEQUENCES}::text[]) as name
      union all
      select objid::regclass::text from pg_depend where deptype = 'i' and classid = 'pg_class'::regclass
        and refobjid = any(${TABLES}::text[]::regclass[]) and objid in (select seqrelid from pg_sequence)) used
    order by name collate "C"`;
  yield line({
    sequences: Object.fromEntries(sequences.flatMap(({ name, value }) => (value === null ? [] : [[name, value]]))),
  });
}
