import { sql } from "drizzle-orm";
import { expect, onTestFinished, test, vi } from "vitest";
import { db, inTransaction } from "@/db/connection";
import { rows } from "@/db/sql";
import { accessOf, must, newPerson, root, withSite } from "@/lib/testing/site";
import { claimDue, enqueue, finish, GiveUp, setBack, wake, wakeOnChange } from "./queue";
import { listTroubled, retryJobs } from "./status";
import { startWorker, tryNow } from "./worker";

withSite();

const kindOf = (name, run, more = {}) => ({ name, label: name, run, ...more });
const numbered = (count) => Array.from({ length: count }, (_, n) => ({ payload: { n } }));
const jobs = () => rows(db(), sql`select * from job order by id`);
const until = (test) => vi.waitUntil(test, { timeout: 60_000, interval: 20 });
const makeDue = () =>
  db().execute(sql`update job set run_at = now() - interval '1 millisecond' where run_at is not null`);

function working(kinds) {
  const stop = startWorker(kinds);
  onTestFinished(stop);
  return stop;
}

test("several workers run each job once, and a job whose transaction failed is never run", async () => {
  const ran = [];
  const kind = kindOf("count", async ({ payload }) => void ran.push(payload.n));
  await inTransaction(async (tx) => {
    await enqueue(tx, kind, [{ payload: { n: -1 } }]);
    throw new Error("The cause did not happen.");
  }).catch(() => {});
  await enqueue(db(), kind, numbered(200));
  for (const _ of [1, 2, 3]) working([kind]);
  await until(async () => (await jobs()).length === 0);
  expect(ran.sort((a, b) => a - b)).toEqual([...Array(200).keys()]);
});

test("a job that fails is retried later and later, and is then shown with its reason until it is retried by hand", async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const sys = await accessOf("sys");
  let isMended = false;
  const kind = kindOf("flaky", async () => (isMended ? undefined : Promise.reject(new Error("Not today"))));
  const [id] = (await enqueue(db(), kind, numbered(1))).values();
  const waits = [];
  while ((await tryNow(kind, [id]))(id).state === "retrying")
    waits.push(Date.parse((await jobs())[0].runAt) - Date.now());
  expect([waits.length, waits[0] < waits[3], waits[3] < waits[9]]).toEqual([10, true, true]);
  expect((await listTroubled(sys, "all", 1)).rows).toMatchObject([{ error: "Not today", attempts: 11, retryAt: null }]);

  isMended = true;
  await retryJobs(sys, id);
  working([kind]);
  await until(async () => (await jobs()).length === 0);
});

test("jobs that hang or give up hold up no others", async () => {
  let release;
  const hanging = new Promise((resolve) => {
    release = resolve;
  });
  const kinds = [
    kindOf("hangs", () => hanging),
    kindOf("mixed", async ({ payload }) => (payload.n === 0 ? Promise.reject(new GiveUp("Never")) : undefined)),
  ];
  for (const kind of kinds) await enqueue(db(), kind, numbered(10));
  working(kinds);
  await until(async () => (await jobs()).filter(({ error }) => !error).length === 10);
  expect((await jobs()).filter(({ kind }) => kind === "mixed")).toMatchObject([
    { error: "Never", runAt: null, attempts: 1 },
  ]);
  release();
});

test("a job whose run has died is claimed again, and that run can then write nothing", async () => {
  const kind = kindOf("lease", async () => {});
  await enqueue(db(), kind, numbered(1));
  const room = [{ name: "lease", room: 5 }];
  const [dead] = await claimDue(room);
  expect(await claimDue(room)).toEqual([]);
  await makeDue();
  const [next] = await claimDue(room);
  await finish(dead, kind);
  await setBack(dead, "Too late");
  expect(await jobs()).toMatchObject([{ lease: next.lease, attempts: 2, error: null }]);
});

test("a recurring job is one row however many instances there are, and comes round again even after a failure", async () => {
  let runs = 0;
  const kind = kindOf("hourly", async () => (++runs === 1 ? Promise.reject(new GiveUp("Once")) : undefined), {
    everyMs: 3_600_000,
  });
  const stop = working([kind]);
  await until(async () => (await jobs())[0]?.error);
  await stop();
  expect((await jobs())[0].runAt).not.toBeNull();
  working([kind]);
  await until(async () => runs === 2 && (await jobs())[0].lease === null);
  expect(await jobs()).toMatchObject([{ error: null, attempts: 0 }]);
});

test("a job that follows changes is claimed once there is one, by a round that looks for those", async () => {
  const room = [{ name: "follower", room: 1 }];
  const [id] = await wake(db(), room[0], sql`select 1`, sql`now() + interval '1 hour'`);
  const { changeId } = await must(root, newPerson("ada"));
  await wakeOnChange(db(), id, changeId);
  expect(await claimDue(room)).toEqual([]);
  await must(root, newPerson("bo"));
  expect(await claimDue(room, { onChange: false })).toEqual([]);
  expect(await claimDue(room)).toMatchObject([{ id }]);
});
