import { build, install, run } from "./steps.js";

install();
run("npm run --silent lint");
run("npm run --silent typecheck");
run("vitest run");
build();
run("playwright test");
