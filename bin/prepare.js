// npm runs this after `npm ci` and `npm install` in a checkout, before it packs one, and to install from a git URL.
import { existsSync, readFileSync } from "node:fs";
import { build, isBuilt } from "./steps.js";

const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const canBuild = Object.keys(devDependencies).every((name) => existsSync(`node_modules/${name}`));

if (canBuild) build();
else if (!isBuilt()) {
  console.error(
    'Muster cannot be built without its development packages, so run "npm start" in a checkout, which adds them, or install the tarball.',
  );
  // A checkout is still usable, but a package made from it would have nothing to run.
  const { npm_command = "", npm_config_global, npm_config_local_prefix } = process.env;
  const isCheckout = npm_config_global !== "true" && npm_config_local_prefix === process.cwd();
  if (!isCheckout || ["pack", "publish"].includes(npm_command)) process.exitCode = 1;
}
