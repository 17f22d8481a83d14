import { sql } from "drizzle-orm";
import { expect, onTestFinished, test, vi } from "vitest";
import { db } from "@/db/connection";
import { startWorker } from "@/lib/jobs/worker";
import { choiceOf, cronOf, scheduleWords } from "@/lib/model/schedule";
import { nextTime } from "@/lib/sync/schedule";
import { accessOf, codesOf, everything, members, withSite } from "@/lib/testing/site";
import { roster, withSources } from "@/lib/testing/sources";
import { listRuns } from "./read";
import { runSoon, SOURCE_RUN } from "./run";

withSite();
const newSource = withSources();

const refusalOf = (work) =>
  work.then(
    () => "none",
    ({ reason }) => `${reason.code} ${reason.field}`,
  );

test("a secret is stored encrypted, goes only to the host that it was given for, and is asked for again without its key", async () => {
  const source = await newSource({ secret: "s3cret-token" });
  const heard = [];
  source.serve((request, response) => {
    heard.push(request.headers.authorization);
    response.end(roster({ lab: ["ada"] }));
  });
  await source.must();
  await source.edit({ settings: { url: source.url.replace("//", "//reader:p%40ss+word@") } });
  await source.must();
  expect(heard).toEqual(["Bearer s3cret-token", `Basic ${btoa("reader:p@ss+word")}`]);
  const stored = await db().execute(sql`select t::text from source t union all select t::text from security_event t`);
  expect(JSON.stringify([stored, await source.show()])).not.toMatch(/s3cret|ss\+word/);

  expect(await refusalOf(source.edit({ settings: { url: "http://127.0.0.1:9/list" } }))).toBe("secret.needed secret");
  vi.stubEnv("MUSTER_SECRET_KEY", "another key");
  expect([codesOf(await source.run()), (await source.show()).secret, heard.length]).toEqual([
    ["secret.lost"],
    "lost",
    2,
  ]);
  await source.edit({ secret: "again" });
  await source.must();
});

test("what makes no sense is refused by its field, and nothing is stored", async () => {
  const before = await everything();
  for (const [fields, refusal] of [
    [{ name: " " }, "value.missing name"],
    [{ kind: "ftp" }, "input.invalid kind"],
    [{ kind: "constructor" }, "input.invalid kind"],
    [{ settings: { url: "file:///etc/passwd" } }, "input.invalid url"],
    [{ settings: { url: "http://127.0.0.1/", query: "select 1" } }, "input.invalid query"],
    [{ settings: { url: "http://127.0.0.2/" } }, "connection.notAllowed url"],
    [{ folder: "a::b" }, "value.missing folder"],
    ...["0 0 31 2 *", "0 0 5 * * *", "daily", "61 * * * *"].map((schedule) => [{ schedule }, "input.invalid schedule"]),
  ])
    expect([fields, await refusalOf(newSource(fields))]).toEqual([fields, refusal]);
  expect(await everything()).toEqual(before);
});

test("a schedule reads as it was chosen, and a daily one runs once on the days that the clocks change", () => {
  const words = [null, "*/15 * * * *", "30 2 * * *", "0 18 * * 1-5", "5 7 * * 0", "0 0 1 * *"].map((cron) => {
    expect(cronOf(choiceOf(cron))).toBe(cron);
    return scheduleWords(cron);
  });
  expect(words).toEqual([
    "Only when asked",
    "Every 15 minutes",
    "Every day at 02:30",
    "Monday to Friday at 18:00",
    "Every Sunday at 07:05",
    "By the cron line 0 0 1 * *",
  ]);
  for (const day of ["2031-03-29", "2031-10-25"]) {
    const first = nextTime("30 2 * * *", "Europe/Berlin", new Date(`${day}T12:00Z`));
    const second = nextTime("30 2 * * *", "Europe/Berlin", new Date(first));
    expect([first, second].map((at) => Math.round((Date.parse(at) - Date.parse(day)) / 86_400_000))).toEqual([1, 2]);
  }
});

test("the queue runs it when it is due and sets the next, and two runs of one source never overlap", async () => {
  const source = await newSource({ schedule: "0 5 * * *" });
  let [reading, most] = [0, 0];
  source.serve((_, response) => {
    most = Math.max(most, ++reading);
    setTimeout(() => {
      reading--;
      response.end(roster({ lab: ["ada"] }));
    }, 300);
  });
  for (const stop of [startWorker([SOURCE_RUN]), startWorker([SOURCE_RUN])]) onTestFinished(stop);
  await runSoon(await accessOf(), source.id);
  await expect.poll(() => reading, { timeout: 30_000, interval: 10 }).toBe(1);
  await Promise.all([source.must(), source.must()]);
  expect([most, await members("reg:lab"), (await listRuns(await accessOf(), source.id)).length]).toEqual([
    1,
    ["ada"],
    3,
  ]);

  const { dueAt } = await source.show();
  expect(dueAt).toMatch(/T05:00/);
  await expect
    .poll(async () => Array.from(await db().execute(sql`select run_at from job`)), { timeout: 30_000 })
    .toEqual([{ runAt: dueAt }]);
});

test("a run that began before the source was edited writes nothing", async () => {
  const source = await newSource();
  source.serve((_, response) =>
    source.edit({ folder: "elsewhere" }).then(() => response.end(roster({ lab: ["ada"] }))),
  );
  expect(codesOf(await source.run())).toEqual(["source.edited"]);
  expect([await db().execute(sql`select from change`), (await source.show()).lastRun]).toEqual([
    expect.objectContaining({ length: 0 }),
    null,
  ]);
});
