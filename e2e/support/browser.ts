import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { chromium as playwright } from "@playwright/test";

/** Names a Chromium in MUSTER_TEST_BROWSER, without needing one to have been installed. */
export async function provideBrowser() {
  if (process.env.MUSTER_TEST_BROWSER) return;
  if (process.platform !== "linux" || process.arch !== "x64") {
    execFileSync("npx", ["playwright", "install", "chromium"], { stdio: "inherit", shell: true });
    process.env.MUSTER_TEST_BROWSER = playwright.executablePath();
    return;
  }
  // This package holds the browser, and the libraries and fonts that a bare machine lacks.
  const home = path.resolve("node_modules/.cache/chromium");
  if (!existsSync(path.join(home, "lib"))) {
    mkdirSync(home, { recursive: true });
    execFileSync("tar", ["-x", "-C", home], {
      input: brotliDecompressSync(readFileSync("node_modules/@sparticuz/chromium/bin/al2023.tar.br")),
    });
  }
  const { default: chromium } = await import("@sparticuz/chromium");
  process.env.MUSTER_TEST_BROWSER = await chromium.executablePath();
  process.env.LD_LIBRARY_PATH = [process.env.LD_LIBRARY_PATH, path.join(home, "lib")].filter(Boolean).join(":");
  if (!existsSync("/etc/fonts/fonts.conf"))
    process.env.FONTCONFIG_PATH = path.join(path.dirname(process.env.MUSTER_TEST_BROWSER), "fonts");
}
