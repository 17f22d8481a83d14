// What `npm start`, `npm run dev` and `npm test` do before anything is installed, so it uses only Node itself.
import "./node-version.js";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { BUNDLED_LISTS } from "./bundled.js";
import { isInstalled } from "./installed.js";

const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);
process.env.NEXT_TELEMETRY_DISABLED = "1";

/** Holds the digest of the inputs of the last build that succeeded. */
const BUILD_STAMP = ".next/muster-built";
const BUILD_INPUTS = [
  "app",
  "bin",
  "components",
  "lib",
  "db",
  "public",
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
  if (isInstalled(root)) return;
  console.log("Installing packages…");
  // Without scripts, since this package's own `prepare` would build, and no dependency needs its script.
  run("npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error");
}

export function buildCommand() {
  run(
    "esbuild lib/doors/cli/main.ts --bundle --platform=node --format=esm --outfile=dist/cli.js --log-level=warning " +
      `--external:next --external:@node-rs/argon2 --inject:bin/require.js --metafile=${BUNDLED_LISTS}/command.json`,
  );
}

export function isBuilt(digest = digestOfInputs()) {
  return existsSync("dist/cli.js") && existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, "utf8") === digest;
}

export function build() {
  const digest = digestOfInputs();
  if (isBuilt(digest)) return;
  console.log("Building Muster; this takes a minute or two, once…");
  for (const stale of [BUILD_STAMP, BUNDLED_LISTS]) rmSync(stale, { recursive: true, force: true });
  buildCommand();
  // Webpack, because Turbopack reaches native packages through symlinks that `npm pack` drops.
  run("next build --webpack", { NODE_ENV: "production" });
  run("node bin/notices.js");
  writeFileSync(BUILD_STAMP, digest);
}

/**
 * Runs `e2e/NAME/main.ts` against the built command, with this process's arguments.
 * @param {string} name
 */
export function runScript(name) {
  install();
  build();
  const bundle = `node_modules/.cache/${name}.mjs`;
  run(
    `esbuild e2e/${name}/main.ts --bundle --platform=node --format=esm --packages=external --log-level=warning --outfile=${bundle}`,
  );
  run(["node", bundle, ...process.argv.slice(2)].join(" "));
}

/**
 * Runs the built command in this process, so that signals reach it directly.
 * @param {string[]} args
 */
export async function runCommand(args) {
  process.argv.splice(2, 0, ...args);
  await import(new URL("../dist/cli.js", import.meta.url).href);
}

function digestOfInputs() {
  const hash = createHash("sha256");
  for (const file of BUILD_INPUTS.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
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
