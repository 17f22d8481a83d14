import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { openEmbeddedServer } from "@/db/embedded/server";

/** One PostgreSQL for a whole run: the server that TEST_DATABASE_URL names, or an embedded one. */
export async function openTestServer() {
  if (process.env.TEST_DATABASE_URL) return { url: process.env.TEST_DATABASE_URL, stop: async () => {} };
  const folder = mkdtempSync(path.join(tmpdir(), "muster-tests-"));
  const server = await openEmbeddedServer(folder);
  return {
    url: server.url,
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true });
    },
  };
}

/** How many statements are waiting for a lock on the table. */
export const waitingFor = async (sql, table) =>
  (await sql`select from pg_locks where not granted and relation = ${table}::text::regclass`).length;

export default async function startPostgres(project) {
  const { url, stop } = await openTestServer();
  project.provide("postgresUrl", url);
  return stop;
}
