// A query on PostgreSQL or MySQL, as CSV.

import { z } from "zod";
import { unescaped } from "@/lib/base/normalize";
import { BOM, csvLine } from "@/lib/base/spreadsheet";
import { quoted } from "@/lib/base/words";
import { LIMITS } from "@/lib/files/import/limits";
import { failWith, farWords } from "@/lib/sync/outbound/failure";
import { withLine } from "@/lib/sync/outbound/line";
import { CaCertificate, urlSetting } from "@/lib/sync/outbound/settings";
import type { SourceKind } from "@/lib/sync/sources/kind";
import { GrowingFile, requireWithin } from "./growing-file";
import { QUERY_MS, type Query } from "./sql-dialect";
import { mysql } from "./sql-mysql";
import { postgresql } from "./sql-postgres";

const DIALECTS = { "postgres:": postgresql, "postgresql:": postgresql, "mysql:": mysql, "mariadb:": mysql };

const asksForTls = (url: URL): boolean =>
  /^(require|verify-ca|verify-full)$/.test(url.searchParams.get("sslmode") ?? "");

/** Drivers take hosts, sockets and files from a URL's options, so the URL is never handed to one. */
function faultOf(url: URL): string | undefined {
  const [option] =
    [...url.searchParams].find(([name, value]) => name !== "sslmode" || !(asksForTls(url) || value === "disable")) ??
    [];
  if (option !== undefined) return `Take the option ${quoted(option)} out of the URL. TLS is a setting of its own.`;
  return url.username && url.pathname.length > 1
    ? undefined
    : `Name the user and the database in the URL, as in ${url.protocol}//muster@db.example.org/hr.`;
}

const settings = {
  url: urlSetting(["postgres", "postgresql", "mysql", "mariadb"], faultOf).meta({
    title: "Database",
    description: "A postgres:// or mysql:// URL, with a user who can only read.",
    examples: ["postgres://muster@db.example.org/hr"],
  }),
  query: z
    .string()
    .trim()
    .max(50_000)
    .refine(
      // MySQL runs what is in a comment that begins with ! or M!.
      (text) => /^(select|with|table|values)\b/i.test(text.replace(/^(\s|\(|(--|#).*|\/\*(?!M?!)[\s\S]*?\*\/)*/, "")),
      "Give one query, which begins with SELECT or WITH.",
    )
    .meta({
      title: "Query",
      description: "One SELECT. Its columns’ names are read as a file’s headers are.",
      examples: ['select lab as "group", email, first_name, last_name from staff'],
      multiline: true,
    }),
  tls: z.boolean().optional().meta({
    title: "Use TLS",
    description: "Encrypts the connection, and checks the server’s certificate.",
  }),
  caCertificate: CaCertificate,
};

export const sql: SourceKind<typeof settings> = {
  label: "Database",
  about: "A query on a PostgreSQL, MySQL or MariaDB database.",
  settings,
  secret: { label: "Password" },

  async read({ settings: { caCertificate, ...settings }, secret, signal }) {
    const url = new URL(settings.url);
    const dialect = DIALECTS[url.protocol as keyof typeof DIALECTS];
    const csv = new GrowingFile();
    let rows = 0;
    const query: Query = {
      text: settings.query,
      user: unescaped(url.username),
      password: secret ?? "",
      database: unescaped(url.pathname.slice(1)),
      usesTls: !!(settings.tls || caCertificate || asksForTls(url)),
      onRow(cells, columns) {
        // The mark spares the importer a guess at the encoding.
        if (rows === 0) csv.add(BOM + csvLine(columns));
        requireWithin(++rows, LIMITS.rows, "rows");
        csv.add(csvLine(cells));
      },
    };
    let what = `${url.host} could not be reached`;
    const options = { defaultPort: dialect.port, silenceMs: QUERY_MS + 10_000, caCertificate, signal };
    const warnings = await withLine(url, options, (line) => {
      what = `Reading from ${url.host} failed`;
      return dialect.run(line, query);
    }).catch((error: unknown) => failWith(what, error, { signal, secrets: [secret] }));
    const notes = warnings.map((warning) => `The database warned: ${quoted(farWords(warning, [secret]))}.`);
    return { name: `${query.database}.csv`, bytes: csv.bytes(), notes };
  },
};
