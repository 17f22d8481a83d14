import { runScript } from "./steps.js";

runScript("soak");
