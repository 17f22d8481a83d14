import postgres from "postgres";
import { CONNECT_MS } from "@/lib/sync/outbound/line";
import { type Dialect, QUERY_MS, refuseWriter } from "./sql-dialect";

const BOOLEAN = 16;
const BATCH = 1000;

/** The first way in which the user could change data, as itself or as any role that it can become. */
const POWER = `
  with mine as (select * from pg_catalog.pg_roles where pg_catalog.pg_has_role(session_user, oid, 'member'))
  select 'is a superuser' as power from mine where rolsuper
  union all select 'can manage roles' from mine where rolcreaterole
  union all select 'has the role ' || rolname from mine
    where rolname in ('pg_write_all_data', 'pg_write_server_files', 'pg_execute_server_program')
  union all select 'owns the database ' || datname from pg_catalog.pg_database join mine on mine.oid = datdba
  union all select 'owns the schema ' || nspname from pg_catalog.pg_namespace join mine on mine.oid = nspowner
  union all select 'can write to ' || nspname || '.' || relname
    from mine, pg_catalog.pg_class t join pg_catalog.pg_namespace n on n.oid = relnamespace
    where relkind in ('r', 'p', 'v', 'f') and nspname <> 'pg_catalog' and relpersistence <> 't'
      and (relowner = mine.oid or pg_catalog.has_table_privilege(mine.oid, t.oid, 'delete, truncate')
        or pg_catalog.has_any_column_privilege(mine.oid, t.oid, 'insert, update'))
  limit 1`;

const REMEDY = "CREATE ROLE muster_reader LOGIN PASSWORD '…'; GRANT SELECT ON your_table TO muster_reader;";

/** An array as the importer reads a list, which it splits at the strongest separator that it finds. */
function listIn(array: string): string {
  const items = [...array.replace(/^\[.*?\]=/, "").matchAll(/"((?:[^"\\]|\\.)*)"|[^{},]+/gs)].flatMap(
    ([bare, inQuotes]) => inQuotes?.replace(/\\(.)/gs, "$1") ?? (bare === "NULL" ? [] : bare),
  );
  if (items.some((item) => item.includes(";"))) return items.join("\n");
  return items.length === 1 && /[,|]/.test(items.join()) ? `${items.join()};` : items.join(";");
}

export const postgresql: Dialect = {
  port: 5432,

  async run({ socket, host, tls, during }, { text, user, password, database, usesTls, onRow }) {
    const unused = [socket as postgres.SocketLike];
    const sql = postgres({
      socket: () => unused.pop() ?? Promise.reject(new Error("the server closed the connection")),
      host: [host] as unknown as string,
      user,
      database,
      // As a function, since the driver would look for an empty one in PGPASSWORD and ~/.pgpass.
      password: () => password,
      ssl: usesTls && tls,
      max: 1,
      prepare: false,
      fetch_types: false,
      connect_timeout: CONNECT_MS / 1000,
      connection: { application_name: "Muster" },
      onnotice: () => {},
    });
    // The environment's PG variables are for Muster's own database, and these have no value that overrides them.
    Object.assign(sql.options, { target_session_attrs: null, require_auth: null, sslnegotiation: null });
    Object.assign(sql.options, { channel_binding: "prefer", query_timeout: 0 });

    const reading = sql.begin("read only", async (tx) => {
      // With row security off, a policy that would hide rows is an error.
      await tx.unsafe(
        `set local row_security = off; set local datestyle = iso; set local statement_timeout = ${QUERY_MS}`,
      );
      const [found] = await tx.unsafe<{ power: string }[]>(POWER);
      if (found) refuseWriter(user, found.power, REMEDY);
      const types = await tx<{ oid: string }[]>`select oid::text from pg_catalog.pg_type where typcategory = 'A'`;
      const arrays = new Set(types.map(({ oid }) => Number(oid)));
      // Both of these refuse a second statement.
      const { columns } = await tx.unsafe(text, [], { simple: false }).describe();
      const names = columns.map(({ name }) => name);
      const cellOf = (raw: Buffer | null, index: number): string | null => {
        const [value, type = 0] = [raw?.toString(), columns[index]?.type];
        if (value === undefined) return null;
        return type === BOOLEAN ? String(value === "t") : arrays.has(type) ? listIn(value) : value;
      };
      await tx
        .unsafe(text)
        .raw()
        .cursor(BATCH, (rows) => {
          for (const row of rows) onRow(row.map(cellOf), names);
        });
    });
    await during(reading).finally(() => sql.end({ timeout: 0 }));
    return [];
  },
};
