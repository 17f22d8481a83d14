import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import postgres from "postgres";
import { newDatabase } from "../support/server";
import { check, timed } from "./measure";

const SCHEMA = `
  create table person (id int primary key, uuid uuid unique default gen_random_uuid(), email text, first text, last text);
  create unique index on person (lower(email));
  create index on person (last, first, id);
  create table grp (id int primary key, uuid uuid unique default gen_random_uuid(), name text);
  create unique index on grp (lower(name));
  create table membership (group_id int references grp, person_id int references person, role smallint default 0,
    ends_at timestamptz, added_by int default 1, removed_by int);
  create unique index on membership (group_id, person_id) where removed_by is null;
  create index on membership (person_id, group_id);
  create index on membership (added_by);`;

async function byDriver({ sql }, tables) {
  await sql.begin(async (tx) => {
    for (const [table, text] of Object.entries(tables))
      await pipeline(Readable.from([text]), await tx.unsafe(`copy ${table} from stdin`).writable());
  });
}

async function byPsql({ url }, tables) {
  const psql = spawn("psql", ["--no-psqlrc", "--quiet", "--single-transaction", "--file=-", url], {
    stdio: ["pipe", "ignore", "inherit"],
  });
  for (const [table, text] of Object.entries(tables)) psql.stdin.write(`copy ${table} from stdin;\n${text}\\.\n`);
  psql.stdin.end();
  await once(psql, "exit");
}

/** The faster of two COPYs: by Muster's driver, and by `psql` or, without that, by the driver again. */
export async function timeReference(work) {
  const second = spawnSync("psql", ["--version"]).error ? byDriver : byPsql;
  return Math.min(await timeCopy(work, byDriver), await timeCopy(work, second));
}

/** How long PostgreSQL takes to COPY the workload, in one transaction, into the least schema that could hold it. */
async function timeCopy({ people, groups, members }, copy) {
  const url = await newDatabase();
  const sql = postgres(url, { max: 1 });
  await sql.unsafe(SCHEMA);
  await sql`checkpoint`;
  const tables = {
    "person (id, email, first, last)": people
      .map(({ email, first, last }, id) => `${id}\t${email}\t${first}\t${last}\n`)
      .join(""),
    "grp (id, name)": groups.map((name, id) => `${id}\t${name}\n`).join(""),
    "membership (group_id, person_id)": members
      .flatMap((list, group) => list.map((person) => `${group}\t${person}\n`))
      .join(""),
  };
  const time = await timed(() => copy({ sql, url }, tables));
  const [{ count }] = await sql`select count(*)::int from membership`;
  check(count === people.length * 5, "the reference lacks rows");
  // So that vacuuming them does not slow what is measured next.
  await sql`drop table membership, grp, person`;
  await sql`checkpoint`;
  await sql.end();
  return time;
}
