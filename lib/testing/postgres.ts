import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { openEmbeddedServer } from "@/db/embedded/server";

/** One PostgreSQL for the whole run: an embedded one, or the server that TEST_DATABASE_URL names. */
export default async function startPostgres(project) {
  if (process.env.TEST_DATABASE_URL) return project.provide("postgresUrl", process.env.TEST_DATABASE_URL);
  const folder = mkdtempSync(path.join(tmpdir(), "muster-unit-"));
  const server = await openEmbeddedServer(folder);
  project.provide("postgresUrl", server.url);
  return async () => {
    await server.stop();
    rmSync(folder, { recursive: true });
  };
}
