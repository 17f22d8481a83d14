#!/usr/bin/env node
import { readFileSync } from "node:fs";
import path from "node:path";
import { errorCode, OperatorError, rootCause } from "@/db/errors";
import { reasonOf } from "@/lib/model/problems";
import { adminLinkCommand } from "./admin-link";
import { backupCommand, restoreCommand } from "./backup";
import { PACKAGE_DIR } from "./database";
import { exportCommand } from "./export";
import { limitHeapGrowth } from "./heap";
import { importCommand } from "./import";
import { start } from "./start";

const HELP = `Muster keeps an organisation's people, groups and memberships.

Usage
  muster [start]              Serve the console and the APIs
  muster import FILE          Import a CSV, xlsx or JSON file (- for standard input)
    --mode MODE                 add (the default), replace or remove
    --group PATH                The group, for a file that names none
    --folder PATH               The folder that the file's groups are in
    --dry-run                   Show what would happen, and apply nothing
    --skip-invalid              Apply the good rows even if others are bad
    --force                     Confirm a replace that removes most of a group
    --sheet NAME                The sheet of a workbook
    --encoding NAME             Such as windows-1250, if the guess is wrong
    --date-order dmy|mdy        How to read a date such as 03/04/2031
    --header ROW|none  --delimiter CHARACTER  --shape rows|columns|marks|sheets
    --hidden skip|read  --role manager|pi  --people-only
    --column HEADER=MEANING     What a column holds: email, group, status, ignore…
    --word WORD=MEANING         What a role or a status means: member, manager, pi or skip
    --namesake PATH=new|PATH    Whether a group is new, or the one that has its name
    --person ROW=same|other     Who a row means. These four may repeat
    --json                      Answer as the API does
  muster export [FILE]        Export, to standard output unless a file is named
    --format csv|xlsx|json      JSON is the lossless form
    --format passwd|group       POSIX accounts or groups, as in /etc
    --group PATH, --folder PATH Only this group, or this folder
    --effective                 Everyone, not only direct members
    --attributes                In CSV, a column for each attribute
    --at INSTANT                As it was, or will be, then
  muster backup FILE          Save everything, history and credentials included
  muster restore FILE         Load a backup into an empty site
  muster admin-link EMAIL     Print a one-time link that lets this person back in
  muster --help, --version

Settings, from the environment
  PORT, HOST                  Where to listen (3000 on 127.0.0.1)
  MUSTER_URL                  The public address, behind a proxy
  DATABASE_URL                PostgreSQL 15 or later; unset, one is embedded
  MUSTER_DATA_DIR             Where the embedded database lives

The commands work whether or not the server is running.`;

const COMMANDS = new Map([
  ["start", start],
  ["import", importCommand],
  ["export", exportCommand],
  ["backup", backupCommand],
  ["restore", restoreCommand],
  ["admin-link", adminLinkCommand],
]);

async function main(args: string[]): Promise<number> {
  const [name = "start", ...rest] = args;
  if (args.includes("--help") || args.includes("-h") || name === "help") console.log(HELP);
  else if (name === "--version" || name === "-v")
    console.log(
      (JSON.parse(readFileSync(path.join(PACKAGE_DIR, "package.json"), "utf8")) as { version: string }).version,
    );
  else {
    const command = COMMANDS.get(name);
    if (!command) throw new OperatorError(`There is no command "${name}"; muster --help lists them.`);
    return command(rest);
  }
  return 0;
}

function report(error: unknown): number {
  // Whatever was reading the output has seen enough.
  if (errorCode(error) === "EPIPE") return 0;
  const cause = rootCause(error);
  const isPlain =
    error instanceof OperatorError ||
    reasonOf(error) ||
    "syscall" in cause ||
    errorCode(error)?.startsWith("ERR_PARSE_ARGS");
  console.error(isPlain ? cause.message : cause.stack);
  return 1;
}

limitHeapGrowth();

const status = await main(process.argv.slice(2)).catch(report);
// Next leaves timers behind, so the process is ended here, once its output has been taken.
if (process.stdout.writable) process.stdout.write("", () => process.exit(status));
else process.exit(status);
