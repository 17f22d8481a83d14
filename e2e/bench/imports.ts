import { setTimeout as sleep } from "node:timers/promises";
import { ADMIN, startMuster } from "../support/server";
import { check, median, peakMemory, report, reportRatio, showTime, timed } from "./measure";
import { timeOpenLdap } from "./openldap";
import { timeReference } from "./reference";
import { browserOf, emptySite, fetched, imported, settle } from "./site";
import { csvOf } from "./workload";

const ROUNDS = 7;

/** Each round is on a new database and a new process. Returns the time of the import. */
export async function measureW(work) {
  const file = csvOf(work);
  const times = { reference: [], load: [], preview: [], again: [], undo: [] };
  for (let round = 0; round < ROUNDS; round++) {
    times.reference.push(await timeReference(work));
    const site = await emptySite();
    // Only so that the route's code is loaded.
    await fetched(site, "/api/muster/v1/groups");
    let changeId;
    times.preview.push(await timed(() => imported(site, file, "dryRun", { membersAdded: 100_000 })));
    times.load.push(
      await timed(
        async () =>
          ({ changeId } = await imported(site, file, "", {
            membersAdded: 100_000,
            peopleCreated: 20_000,
            groupsCreated: 2000,
          })),
      ),
    );
    await settle(site);
    times.again.push(await timed(() => imported(site, file, "", { unchanged: 100_000 })));
    times.undo.push(
      await timed(() =>
        fetched(site, `/api/muster/v1/changes/${changeId}/undo`, { method: "POST" }, '"membersRemoved":100000'),
      ),
    );
    await settle(site);
    await site.stop();
  }
  // A busy machine only ever adds time, and a slow COPY would flatter Muster.
  const fastest = (what) => Math.min(...times[what]);
  report(
    "COPY of W",
    showTime(fastest("reference")),
    `slowest of ${ROUNDS}: ${showTime(Math.max(...times.reference))}`,
  );
  for (const [name, what, most] of [
    ["Import W", "load", 2],
    ["Preview of W", "preview", 1.5],
    ["W again, with nothing to change", "again", 1.5],
    ["Undo of W", "undo", 2],
  ]) {
    const ratio = fastest(what) / fastest("reference");
    const usual = median(times[what].map((time, round) => time / times.reference[round]));
    const against = `${ratio.toFixed(2)} × COPY; in the median round ${usual.toFixed(2)} ×`;
    report(name, showTime(fastest(what)), against, `≤ ${most} ×`, Math.max(ratio, usual) <= most);
  }
  return fastest("load");
}

export async function measureAgainstOpenLdap(work, load) {
  const ldap = await timeOpenLdap(work);
  if (ldap)
    report(
      "Import W",
      showTime(load),
      `${(ldap / load).toFixed(1)} × as fast as OpenLDAP (${showTime(ldap)})`,
      "≥ 10 ×",
      ldap / load >= 10,
    );
  else report("Import W", showTime(load), "OpenLDAP is not installed");
}

/** The faster of two, as for COPY. */
export async function measureTenW(work) {
  const file = csvOf(work);
  const reference = await timeReference(work);
  const [times, peaks] = [[], []];
  for (let round = 0; round < 2; round++) {
    const site = await emptySite();
    times.push(await timed(() => imported(site, file, "", { membersAdded: 1_000_000 })));
    peaks.push(peakMemory(site.run.child.pid));
    await settle(site);
    await site.stop();
  }
  reportRatio("Import 10W", Math.min(...times), reference, "COPY", 2);
  const memory = Math.max(...peaks);
  report("Import 10W: Node's peak memory", `${memory.toFixed(0)} MB`, "", "< 1 GB", memory < 1024);
}

/** Returns the site, holding 10W. */
export async function measureDuringImport(work) {
  const file = csvOf(work);
  const site = await emptySite();
  await imported(site, "group,email\nunrelated,bystander@example.org", "", { membersAdded: 1 });
  const headers = await browserOf(site, ADMIN.email);
  const probes = {
    "a page": () => fetched(site, "/groups?q=unrelated", { headers }, ">unrelated<"),
    check: () => fetched(site, "/api/muster/v1/check?group=unrelated&member=bystander@example.org", {}, "true"),
    "an edit to another group": (turn) =>
      imported(site, `group,email,role\nunrelated,bystander@example.org,${turn % 2 ? "member" : "manager"}`, "", {
        membersChanged: 1,
      }),
  };
  await probes["a page"]();

  let done = false;
  const importing = timed(() => imported(site, file, "", { membersAdded: 1_000_000 })).finally(() => {
    done = true;
  });
  const waits = Object.fromEntries(Object.keys(probes).map((name) => [name, []]));
  for (let turn = 0; !done; turn++) {
    for (const [name, probe] of Object.entries(probes)) waits[name].push(await timed(() => probe(turn)));
    await sleep(1000);
  }
  report("Import 10W, while the site is in use", showTime(await importing));
  for (const [name, all] of Object.entries(waits))
    report(
      `During that import, ${name}`,
      showTime(median(all)),
      `slowest of ${all.length}: ${showTime(Math.max(...all))}`,
    );
  await settle(site);
  return site;
}

/** In a new process, so that the peak is the export's own. Returns that process. */
export async function measureExport(used, name, rows) {
  await used.stop();
  const site = await startMuster(used.settings);
  await site.export("group=group-1");
  const before = peakMemory(site.run.child.pid);
  let lines = 0;
  const time = await timed(async () => {
    for await (const chunk of (await site.request("/api/muster/v1/export")).body)
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  });
  check(lines > rows, "the export lacks rows");
  report(
    `Export of ${name}`,
    showTime(time),
    `peak memory from ${before.toFixed(0)} to ${peakMemory(site.run.child.pid).toFixed(0)} MB`,
  );
  return site;
}
