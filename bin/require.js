// Injected into the bundled command, where CommonJS dependencies still call `require` for Node's own modules.
import { createRequire } from "node:module";

globalThis.require = createRequire(import.meta.url);
