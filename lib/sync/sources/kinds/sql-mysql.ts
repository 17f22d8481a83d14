import { isUtf8 } from "node:buffer";
import type { Connection, FieldPacket } from "mysql2";
import { quoted } from "@/lib/base/words";
import { refuse } from "@/lib/model/problems";
import { CONNECT_MS } from "@/lib/sync/outbound/line";
import { type Dialect, type Query, refuseWriter } from "./sql-dialect";

const BIT = 16;
const MOST_WARNINGS = 65_535;
/** Text cut by GROUP_CONCAT, a value dropped for its size, and MariaDB's stop at so many rows or recursions. */
const CUT_SHORT = ["1260", "1301", "1931"];

/** A server's own `sql_select_limit` would cut the rows without a word. */
const SESSION = `set names utf8mb4, session sql_select_limit = 18446744073709551615,
  session group_concat_max_len = 1048576, session max_error_count = ${MOST_WARNINGS}, session sql_notes = 0`;

const REMEDY = "CREATE USER muster_reader IDENTIFIED BY '…'; GRANT SELECT ON your_database.* TO muster_reader;";

/** What a line of SHOW GRANTS allows beyond reading. Its end may hold the password's hash, and is never shown. */
function powerIn(grant: string, database: string): string | undefined {
  const [, privileges = "", on = ""] = /^GRANT ((?:`[^`]*`|[^`])+?) ON (.+?) TO /s.exec(grant) ?? [];
  // A new MariaDB lets everyone write to its scratch databases.
  if (/^`test(\\_%)?`\.\*$/.test(on) && grant.endsWith(" TO PUBLIC") && !/^test(_|$)/.test(database)) return undefined;
  const power = privileges
    .replace(/`[^`]*`/g, "")
    .replace(/ ?\([^)]*\)/g, "")
    .split(/, ?/)
    .find((privilege) => !/^(USAGE|SELECT|SHOW VIEW|SHOW DATABASES|)$/.test(privilege));
  return power && `has ${power} on ${on}`;
}

function cellOf(raw: Buffer | null, field: FieldPacket | undefined): string | null {
  if (raw === null) return null;
  if (field?.columnType === BIT) return BigInt(`0x0${raw.toString("hex")}`).toString();
  return raw.toString(isUtf8(raw) ? "utf8" : "hex");
}

/** Row by row, and not as a stream, which hangs when its connection is killed. */
const eachRow = (connection: Connection, sql: string, onRow: Query["onRow"]): Promise<void> =>
  new Promise((resolve, reject) => {
    let [fields, names]: [FieldPacket[], string[]] = [[], []];
    connection
      .query({ sql, rowsAsArray: true, typeCast: false })
      .on("fields", (given: FieldPacket[] | undefined) => {
        fields = given ?? [];
        names = fields.map(({ name }) => name);
      })
      .on("result", (row) => {
        try {
          if (Array.isArray(row))
            onRow(
              row.map((raw: Buffer | null, index) => cellOf(raw, fields[index])),
              names,
            );
        } catch (error) {
          reject(error);
        }
      })
      .on("error", reject)
      .on("end", resolve);
  });

async function read(connection: Connection, { text, user, database, onRow }: Query): Promise<string[]> {
  async function rowsOf(sql: string): Promise<(string | null)[][]> {
    const rows: (string | null)[][] = [];
    await eachRow(connection, sql, (row) => rows.push(row));
    return rows;
  }
  await rowsOf(SESSION);
  for (const [grant] of await rowsOf("show grants")) {
    const power = powerIn(grant ?? "", database);
    if (power) refuseWriter(user, power, REMEDY);
  }
  await rowsOf("start transaction read only");
  await eachRow(connection, text, onRow);

  const warnings = await rowsOf("show warnings");
  const cut = warnings.find(([, code]) => CUT_SHORT.includes(code ?? ""));
  if (cut) refuse("source.partial", { reason: `The database warned: ${quoted(cut[2] ?? "")}.` });
  if (warnings.length >= MOST_WARNINGS)
    refuse("source.partial", {
      reason: `The database gave too many warnings to check. The first is ${quoted(warnings[0]?.[2] ?? "")}.`,
    });
  return [...new Map(warnings.map(([, code, message]) => [code, message ?? ""])).values()];
}

export const mysql: Dialect = {
  port: 3306,

  async run({ socket, host, tls, during }, query) {
    const { createConnection } = (await import("mysql2")).default;
    const connection = createConnection({
      // The driver names no host to TLS when it is an address, and Node would check the certificate for "localhost".
      stream: Object.assign(socket, { _host: host }),
      host,
      user: query.user,
      password: query.password,
      database: query.database,
      ssl: query.usesTls
        ? { ca: tls.ca as string | undefined, rejectUnauthorized: true, verifyIdentity: true }
        : undefined,
      flags: ["-LOCAL_FILES"],
      connectTimeout: CONNECT_MS,
    });
    const broken = new Promise<never>((_, reject) => connection.on("error", reject));
    const warnings = await during(Promise.race([broken, read(connection, query)]));
    // A server logs a connection that ends without a goodbye.
    await during(new Promise((resolve) => connection.end(resolve))).catch(() => {});
    return warnings;
  },
};
