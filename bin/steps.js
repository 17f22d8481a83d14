// What `npm start`, `npm run dev` and `npm test` do before anything is installed, so it uses only Node itself.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);
process.env.NEXT_TELEMETRY_DISABLED = "1";

const BUILD_INPUTS = [
  "app",
  "components",
  "lib",
  "db",
  "public",
  "instrumentation-client.ts",
  "next.config.js",
  "tsconfig.json",
  "package-lock.json",
];

/**
 * Runs a command, and ends this process with its status if it fails.
 * @param {string} command
 * @param {Record<string, string>} [env]
 */
export function run(command, env = {}) {
  const PATH = [path.join(root, "node_modules", ".bin"), process.env.PATH].join(path.delimiter);
  const { status } = spawnSync(command, { shell: true, stdio: "inherit", env: { ...process.env, ...env, PATH } });
  if (status !== 0) process.exit(status ?? 1);
}

export function install() {
  unlessFresh("node_modules/.muster-installed", ["package-lock.json"], () => {
    console.log("Installing packages…");
    // Without scripts, since this package's own `prepare` would build, and no dependency needs its script.
    run("npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
  });
}

export function buildCommand() {
  run(
    "esbuild lib/doors/cli/main.ts --bundle --platform=node --format=esm --outfile=dist/cli.js --log-level=warning " +
      "--external:next --external:@node-rs/argon2 --inject:bin/require.js",
  );
}

export function build() {
  if (!existsSync("dist/cli.js")) rmSync(".next/muster-built", { force: true });
  unlessFresh(".next/muster-built", BUILD_INPUTS, () => {
    console.log("Building Muster; this takes a minute or two, once…");
    buildCommand();
    // Webpack, because Turbopack reaches native packages through symlinks that `npm pack` drops.
    run("next build --webpack", { NODE_ENV: "production" });
  });
}

/**
 * Runs the built command in this process, so that signals reach it directly.
 * @param {string[]} args
 */
export async function runCommand(args) {
  process.argv.splice(2, 0, ...args);
  await import(new URL("../dist/cli.js", import.meta.url).href);
}

/**
 * @param {string} stamp A file that holds the digest of the inputs when the step last succeeded.
 * @param {string[]} inputs
 * @param {() => void} step
 */
function unlessFresh(stamp, inputs, step) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  rmSync(stamp, { force: true });
  step();
  writeFileSync(stamp, digest);
}

/**
 * @param {string} entry
 * @returns {string[]}
 */
function filesUnder(entry) {
  if (!existsSync(entry) || /\.test\.ts$|[\\/]testing$/.test(entry)) return [];
  if (!statSync(entry).isDirectory()) return [entry];
  return readdirSync(entry)
    .sort()
    .flatMap((name) => filesUnder(path.join(entry, name)));
}
