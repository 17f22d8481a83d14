import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import path from "node:path";
import { errorCode, OperatorError } from "@/db/errors";
import { type Binaries, installBinaries } from "./binaries";
import { PidFile } from "./pid-file";

/** PostgreSQL refuses to run as root, so root hands it to `nobody`. */
const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

const SERVER_OPTIONS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "shared_buffers=256MB",
  "work_mem=32MB",
  "max_wal_size=2GB",
  "random_page_cost=1.1",
  // A failed statement's values are people's data.
  "log_error_verbosity=terse",
];

/** The embedded server's files, and the commands that start and stop it. */
export class Cluster {
  readonly password: string;
  readonly pidFile: PidFile;
  private readonly binaries: Binaries;
  private readonly home: string;
  private readonly data: string;

  private constructor(private readonly dataDir: string) {
    this.home = path.join(dataDir, "database");
    this.data = path.join(this.home, "data");
    this.pidFile = new PidFile(this.data);
    this.prepareFolders();
    this.binaries = installBinaries(dataDir);
    this.password = this.readPassword();
  }

  /** Creates the files if there are none. */
  static async open(dataDir: string): Promise<Cluster> {
    const cluster = new Cluster(dataDir);
    if (!fs.existsSync(cluster.data)) await cluster.initialise();
    const major = fs.readFileSync(path.join(cluster.data, "PG_VERSION"), "utf8").trim();
    if (major === cluster.binaries.major) return cluster;
    throw new OperatorError(
      `${dataDir} was made by PostgreSQL ${major} and this Muster embeds ${cluster.binaries.major}, so run "muster backup" with the Muster that made it and restore that into a new folder.`,
    );
  }

  /** Runs `look` while the data folder holds a file of a new name, which only a server on this folder can see. */
  async withMark<T>(look: (name: string) => Promise<T>): Promise<T> {
    const name = `muster-${randomBytes(12).toString("hex")}`;
    fs.writeFileSync(path.join(this.data, name), "");
    try {
      return await look(name);
    } finally {
      fs.rmSync(path.join(this.data, name), { force: true });
    }
  }

  /** False if the server did not start, or if one runs on this folder already. */
  async start(port: number): Promise<boolean> {
    if (!this.pidFile.release()) return false;
    const options = [`-p ${port}`, ...SERVER_OPTIONS.map((option) => `-c ${option}`)].join(" ");
    return this.run("pg_ctl", ["start", "-w", "-t", "600", "-D", this.data, "-l", this.logFile, "-o", options]);
  }

  async stop(): Promise<void> {
    if (this.pidFile.namesOwnServer()) await this.run("pg_ctl", ["stop", "-w", "-m", "fast", "-D", this.data]);
  }

  get logFile(): string {
    return path.join(this.home, "postgres.log");
  }

  private get passwordFile(): string {
    return path.join(this.home, "password");
  }

  private prepareFolders(): void {
    try {
      fs.mkdirSync(this.dataDir, { recursive: true });
      fs.mkdirSync(this.home, { recursive: true, mode: 0o700 });
      fs.accessSync(this.home, fs.constants.W_OK);
    } catch (error) {
      throw new OperatorError(
        `Muster cannot write to ${this.dataDir} (${errorCode(error)}), so set MUSTER_DATA_DIR to a folder that it can.`,
      );
    }
    if (!UNPRIVILEGED) return;
    fs.chmodSync(this.dataDir, fs.statSync(this.dataDir).mode | 0o011);
    fs.chownSync(this.home, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
    for (let above = fs.realpathSync(this.dataDir); above !== path.dirname(above); above = path.dirname(above)) {
      if ((fs.statSync(above).mode & 0o001) === 0)
        throw new OperatorError(
          `PostgreSQL cannot run as root and no other user may enter ${above}, so set MUSTER_DATA_DIR to a folder outside it or run "chmod o+x ${above}".`,
        );
    }
  }

  private readPassword(): string {
    if (!fs.existsSync(this.passwordFile)) {
      fs.writeFileSync(this.passwordFile, randomBytes(24).toString("hex"), { mode: 0o600 });
      if (UNPRIVILEGED) fs.chownSync(this.passwordFile, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
    }
    return fs.readFileSync(this.passwordFile, "utf8").trim();
  }

  private async initialise(): Promise<void> {
    const unfinished = `${this.data}.${process.pid}`;
    const made = await this.run("initdb", [
      ...["-D", unfinished, "-U", "muster", "--auth=scram-sha-256", `--pwfile=${this.passwordFile}`],
      // Spelled out, because with no LANG the cluster would be SQL_ASCII.
      ...["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"],
    ]);
    if (!made) throw new OperatorError(`The embedded database could not be created; ${this.logFile} says why.`);
    if (fs.existsSync(this.data)) fs.rmSync(unfinished, { recursive: true });
    else fs.renameSync(unfinished, this.data);
  }

  private async run(program: string, args: string[]): Promise<boolean> {
    const log = fs.openSync(this.logFile, "a", 0o600);
    try {
      if (UNPRIVILEGED) fs.fchownSync(log, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
      const child = spawn(path.join(this.binaries.folder, program), args, {
        ...UNPRIVILEGED,
        cwd: this.home,
        env: { ...process.env, LC_ALL: "C" },
        stdio: ["ignore", log, log],
        // Out of reach of the terminal's Ctrl-C, which is for Muster to act on.
        detached: process.platform !== "win32",
      });
      return (await once(child, "exit"))[0] === 0;
    } catch (error) {
      fs.writeSync(log, `${String(error)}\n`);
      return false;
    } finally {
      fs.closeSync(log);
    }
  }
}
