import { buildCommand, install, runCommand } from "./steps.js";

install();
buildCommand();
await runCommand(["start", "--dev"]);
