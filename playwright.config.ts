import { defineConfig } from "@playwright/test";

export default defineConfig({
  ...(process.env.MUSTER_TEST_PEERS ? { testDir: "e2e/peers" } : { testDir: "e2e", testIgnore: "**/peers/**" }),
  globalSetup: "./e2e/support/global-setup.ts",
  // Each file has a server and a database of its own. More than two of those, with their browsers, starve two cores.
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  forbidOnly: !!process.env.CI,
  reporter: "list",
  use: {
    viewport: { width: 1366, height: 860 },
    actionTimeout: 15_000,
    screenshot: "only-on-failure",
    launchOptions: {
      // Set by the global setup, before any worker reads this file.
      executablePath: process.env.MUSTER_TEST_BROWSER,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
      ],
    },
  },
});
