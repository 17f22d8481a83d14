// Two instances on one database, under random writes and random kills. `docs/operations.md` says what is checked.

import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import postgres from "postgres";
import { SMTPServer } from "smtp-server";
import { openEmbeddedServer } from "@/db/embedded/server";
import { ADMIN_SETTINGS, newDataDir, startMuster, stopEveryMuster } from "@/e2e/support/server";
import { rulesThatAreBroken, writersThatNeverWrote, writesThatAreWrong } from "./checks";
import { anyOf, below, furnish, WRITERS } from "./writers";

const KILLS = Number(process.argv[2] ?? 200);

const mailed = new Map();
let refusesSome = true;
const smtp = new SMTPServer({
  authOptional: true,
  disabledCommands: ["STARTTLS"],
  disableReverseLookup: true,
  onRcptTo: (_address, _session, done) =>
    done(refusesSome && below(10) === 0 ? Object.assign(new Error("Later"), { responseCode: 451 }) : undefined),
  onData(stream, { envelope }, done) {
    const { address } = envelope.rcptTo[0];
    stream.resume().on("end", () => {
      mailed.set(address, (mailed.get(address) ?? 0) + 1);
      done();
    });
  },
}).on("error", () => {});
await once(smtp.listen(0, "127.0.0.1"), "listening");

const folder = newDataDir();
// This also starts the server again whenever it has died.
const database = await openEmbeddedServer(folder);
const sql = postgres(database.url, { max: 1, onnotice: () => {}, backoff: () => 0 });

async function untilItWorks(work) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === 300) throw error;
      await sleep(200);
    }
  }
}

try {
  const settings = {
    DATABASE_URL: database.url,
    SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
    ...ADMIN_SETTINGS,
  };
  const sites = [await startMuster(settings), await startMuster(settings)];
  const world = { pool: await furnish(sites[0]), writes: [] };
  const kills = { Muster: 0, PostgreSQL: 0, "one of its backends": 0 };
  const isOver = () => Object.values(kills).reduce((sum, count) => sum + count) >= KILLS;

  const killMuster = async (index) => {
    while (await sleep(1500 + below(4000), true)) {
      if (isOver()) return;
      kills.Muster++;
      await sites[index].stop("SIGKILL");
      sites[index] = await untilItWorks(() => startMuster(sites[index].settings));
    }
  };
  const killPostgres = async () => {
    while (await sleep(2000 + below(6000), true)) {
      const [{ backend }] = await untilItWorks(() => sql`select pg_backend_pid() as backend`);
      if (isOver()) return;
      const isWhole = below(2) === 0;
      kills[isWhole ? "PostgreSQL" : "one of its backends"]++;
      // The death of a backend makes the server end all the others, and recover as from a crash.
      process.kill(
        isWhole ? Number.parseInt(readFileSync(`${folder}/database/data/postmaster.pid`, "utf8"), 10) : backend,
        "SIGKILL",
      );
      await sleep(300);
      await untilItWorks(() => sql`select 1`);
    }
  };
  const write = async (writer) => {
    for (let turn = 0; !isOver(); turn++) {
      const [kind, name] = [anyOf(Object.keys(WRITERS)), `w${writer}t${turn}`];
      const sent = await WRITERS[kind](anyOf(sites), name, world);
      world.writes.push({ kind, name, ...sent });
      await sleep(sent.status === 0 || sent.status === 503 ? 100 : below(50));
    }
  };
  await Promise.all([killMuster(0), killMuster(1), killPostgres(), ...[0, 1, 2, 3, 4, 5].map(write)]);

  // Jobs that are waiting out a refusal are hurried. Those of a killed instance must come back by themselves.
  refusesSome = false;
  for (let second = 0; second < 120 && (await sql`select from job where kind like 'mail.%'`).length > 0; second++) {
    await sql`update job set run_at = now() where kind like 'mail.%' and lease is null and run_at > now()`;
    await sleep(1000);
  }

  const faults = [
    ...writersThatNeverWrote(Object.keys(WRITERS), world.writes),
    ...(await writesThatAreWrong(sql, world.writes, mailed)),
    ...(await rulesThatAreBroken(sql)),
  ];
  const statuses = {};
  for (const { status } of world.writes) statuses[status || "no answer"] = (statuses[status || "no answer"] ?? 0) + 1;
  const [{ changes }] = await sql`select count(*)::int as changes from change`;
  const twice = [...mailed.values()].filter((count) => count > 1).length;
  console.log({
    kills,
    requests: world.writes.length,
    statuses,
    changes,
    invited: mailed.size,
    twice,
    faults: faults.length,
  });
  for (const fault of faults.slice(0, 50)) console.log(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  await stopEveryMuster();
  await sql.end({ timeout: 0 });
  await database.stop();
  smtp.close();
  rmSync(folder, { recursive: true });
}
