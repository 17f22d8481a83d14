import { build, install, runCommand } from "./steps.js";

install();
build();
await runCommand([]);
