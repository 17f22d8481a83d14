import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { openEmbeddedServer } from "@/db/embedded/server";
import { provideBrowser } from "./browser";

/** One PostgreSQL for the whole run: an embedded one, or the server that TEST_DATABASE_URL names. */
export default async function setUp() {
  await provideBrowser();
  if (process.env.TEST_DATABASE_URL) return undefined;
  const folder = mkdtempSync(path.join(tmpdir(), "muster-e2e-"));
  const server = await openEmbeddedServer(folder);
  process.env.TEST_DATABASE_URL = server.url;
  return async () => {
    await server.stop();
    rmSync(folder, { recursive: true });
  };
}
