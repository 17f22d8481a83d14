import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": fileURLToPath(new URL(".", import.meta.url)) } },
  test: {
    include: ["{lib,db}/**/*.test.ts"],
    globalSetup: "lib/testing/postgres.ts",
    isolate: false,
    setupFiles: "lib/testing/each-file.ts",
    testTimeout: 300_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
  },
});
