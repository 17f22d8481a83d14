import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { uptime } from "node:os";
import path from "node:path";

/**
 * A cluster's `postmaster.pid`, which is only a hint. After a power cut it may hold anything, and its pid and its port
 * may have passed to any other program, PostgreSQL included. A copy of a folder names the original's server.
 */
export class PidFile {
  private readonly file: string;

  constructor(private readonly data: string) {
    this.file = path.join(data, "postmaster.pid");
  }

  port(): number | undefined {
    const port = Number(this.read().split("\n")[3]);
    return Number.isInteger(port) && port > 0 && port < 65536 ? port : undefined;
  }

  /** Whether the process that it names runs on this folder, and so may be signalled. */
  namesOwnServer(): boolean {
    const text = this.read();
    return this.servers(text).includes(Number.parseInt(text, 10));
  }

  /** The processes of a server on this folder, whether or not it answers. */
  liveServers(): number[] {
    return this.servers(this.read());
  }

  /** Removes the file, unless a server runs on this folder. Returns whether one may be started. */
  release(): boolean {
    const text = this.read();
    // Read twice, since another Muster may have started a server during the search.
    if (this.servers(text).length > 0 || this.read() !== text) return false;
    rmSync(this.file, { force: true });
    return true;
  }

  private read(): string {
    return readIfThere(this.file);
  }

  private servers(text: string): number[] {
    const named = Number.parseInt(text, 10);
    if (!existsSync("/proc/self/cwd")) return isCredible(text, this.data) ? [named] : [];
    const { here, hidden } = findServers(this.data);
    return hidden.includes(named) && isCredible(text, this.data) ? [named, ...here] : here;
  }
}

/**
 * The PostgreSQL processes whose working directory is the data folder, as that of all its server's processes is, and
 * those of the folder's owner whose working directory the system does not show.
 */
function findServers(data: string): { here: number[]; hidden: number[] } {
  const { uid, gid } = statSync(data);
  const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name) && isLivePostgres(name, uid));
  // Asked as the folder's owner, because root in a container may not see where another user's process works.
  const script = `for pid; do
    if [ "/proc/$pid/cwd" -ef "$0" ]; then echo here; elif [ -e "/proc/$pid/cwd" ]; then echo away; else echo hidden; fi
  done`;
  const { stdout, error } = spawnSync("/bin/sh", ["-c", script, path.resolve(data), ...pids], {
    encoding: "utf8",
    ...(process.getuid?.() === 0 && { uid, gid }),
  });
  if (error) throw error;
  const places = stdout.split("\n");
  const at = (place: string): number[] => pids.filter((_, index) => places[index] === place).map(Number);
  return { here: at("here"), hidden: at("hidden") };
}

/** Not a zombie, which in many containers nothing reaps. */
function isLivePostgres(pid: string, uid: number): boolean {
  const status = readIfThere(`/proc/${pid}/status`);
  return [/^Name:\s+post(gres|master)$/m, /^State:\s+[^ZX\s]/m, new RegExp(`^Uid:\\s+${uid}\\s`, "m")].every((line) =>
    line.test(status),
  );
}

/** Where the system cannot say, the file is believed if it is about this folder, is of this boot and names a process. */
function isCredible(text: string, data: string): boolean {
  const [pid, folder = "", startedAt] = text.split("\n");
  // The minute allows for a clock that was set after the boot.
  const bootedAt = Date.now() / 1000 - uptime() - 60;
  try {
    const isOurs = Number(pid) > 0 && Number(startedAt) > bootedAt && statSync(folder).ino === statSync(data).ino;
    return isOurs && process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}

function readIfThere(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
