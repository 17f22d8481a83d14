// Test files share a process, so that packages are loaded once. Muster's own modules and state are new for each.
import { vi } from "vitest";

vi.resetModules();
vi.unstubAllEnvs();
for (const name of Object.keys(globalThis)) if (name.startsWith("muster")) delete globalThis[name];
