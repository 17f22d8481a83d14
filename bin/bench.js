import { runScript } from "./steps.js";

runScript("bench");
