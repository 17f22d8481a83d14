// Debian's programs, run from where unpack.sh leaves them.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";

export function unpacked(file) {
  const found = path.join(tmpdir(), "muster-peers", "root", file);
  if (!existsSync(found)) throw new Error("Run e2e/peers/unpack.sh first, as root.");
  return found;
}

const environment = () => ({
  ...process.env,
  LD_LIBRARY_PATH: unpacked(`usr/lib/${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`),
});

export async function runUnpacked(program, args, input = "") {
  const running = promisify(execFile)(unpacked(program), args, { env: environment() });
  running.child.stdin.on("error", () => {}).end(input);
  return (await running).stdout;
}

/** Starts a server, and waits until `probe` succeeds. Returns the way to stop it. */
export async function serveUnpacked(program, args, probe) {
  const server = spawn(unpacked(program), args, { env: environment(), stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(server, "close");
  const kill = () => server.kill();
  process.once("exit", kill);
  let log = "";
  server.stderr.on("data", (data) => {
    log += data;
  });
  const stop = () => process.off("exit", kill) && kill() && closed;
  for (let tries = 0; tries < 300 && server.exitCode === null; tries++) {
    if (
      await probe().then(
        () => true,
        () => false,
      )
    )
      return stop;
    await setTimeout(100);
  }
  await stop();
  throw new Error(`${program} did not start: ${log}`);
}
