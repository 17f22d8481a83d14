// Importing this ends the process if Node is too old. It keeps to what Node 12 can run.
// biome-ignore lint/style/useNodejsImportProtocol: early releases of Node 12 and 14 do not know the prefix.
import { readFileSync } from "fs";

/** @type {string} Alternatives such as `^20.19 || ^24`, oldest first. */
const range = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).engines.node;
const releases = range.split("||").map((release) => release.trim().slice(1));

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
const lines = releases.map((release) => release.split(".").map(Number));
const isListed = lines.some(([line, from = 0]) => major === line && minor >= from);
// A Node that is newer than any listed may try.
const isNewer = lines.every(([line = 0]) => major > line);

if (!isListed && !isNewer) {
  const names = lines.map(([line, from]) => (from ? `${line} (from ${line}.${from})` : line));
  const last = names.pop();
  console.error(`Muster needs Node ${names.join(", ")} or ${last}, and this is Node ${process.versions.node}.`);
  process.exit(1);
}
