import { build, install, run } from "./steps.js";

install();
build();
run(
  "esbuild e2e/bench/main.ts --bundle --platform=node --format=esm --packages=external --log-level=warning --outfile=node_modules/.cache/bench.mjs",
);
run(["node node_modules/.cache/bench.mjs", ...process.argv.slice(2)].join(" "));
