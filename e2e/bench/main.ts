// Prints a Markdown table. `docs/performance.md` says what is measured.

import { cpus, totalmem } from "node:os";
import { openTestServer } from "@/lib/testing/postgres";
import { stopEveryMuster } from "../support/server";
import { measureFastReads } from "./fast-reads";
import { hundredW, measureHundredW } from "./hundred";
import { measureAgainstOpenLdap, measureDuringImport, measureExport, measureTenW, measureW } from "./imports";
import { measureLabkeyLists } from "./labkey-lists";
import { measureLargest } from "./largest";
import { measureDuplicates, measurePaging } from "./lists";
import { furnish, measureCheck, measureHomeAfterChange, measureOneMore, measurePages } from "./requests";
import { measureRules } from "./rules";
import { measureScimLists } from "./scim-lists";
import { emptySite, imported } from "./site";
import { measureSource } from "./sources";
import { measureTargets } from "./targets";
import { measureUpgrade } from "./upgrade";
import { csvOf, workload } from "./workload";

const server = await openTestServer();
process.env.TEST_DATABASE_URL = server.url;
try {
  console.log(
    `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
  );
  const [only, ...words] = process.argv.slice(2);
  const parts = {
    hundred: async () => measureHundredW(await hundredW()),
    imports: () => measureW(workload(1)).then(() => measureTenW(workload(10))),
    largest: measureLargest,
    reads: measureOnlyReads,
    rules: measureRules,
    sources: () => measureSource(workload(1)),
    targets: measureOnlyTargets,
    upgrade: () => measureUpgrade(workload(10)),
  };
  await (parts[only] ?? measureSpeed)(words);
} finally {
  await stopEveryMuster();
  await server.stop();
}

async function measureSpeed() {
  console.log("| Work | Measured | Against | Target |\n|---|---|---|---|");
  const [w, tenW] = [workload(1), workload(10)];
  await measureAgainstOpenLdap(w, await measureW(w));
  await measureSource(w);
  await measureTenW(tenW);
  const filled = await measureDuringImport(tenW);

  const small = await emptySite();
  await imported(small, csvOf(w), "", { membersAdded: 100_000 });
  const atW = await furnish(await measureExport(small, "W", 100_000), w);
  const atTenW = await furnish(await measureExport(filled, "10W", 1_000_000), tenW);
  await measurePages(atW, atTenW, w);
  await measureHomeAfterChange([atW, atTenW]);
  await measureCheck(atTenW, tenW);
  await measureOneMore(atTenW);
  await measurePaging(atTenW);
  await measureLabkeyLists(atW);
  await measureScimLists(atTenW);
  await measureDuplicates(atTenW, tenW);
  await measureFastReads(atW, w, "W");
  await measureFastReads(atTenW, tenW, "10W");
  await measureRules();
  await measureUpgrade(tenW);
}

async function measureOnlyTargets() {
  const [site, work] = [await emptySite(), workload(10)];
  await imported(site, csvOf(work), "", { membersAdded: 1_000_000 });
  await measureTargets(await furnish(site, work), work);
}

async function measureOnlyReads() {
  for (const [size, work] of Object.entries({ W: workload(1), "10W": workload(10) })) {
    const site = await emptySite();
    await imported(site, csvOf(work), "", { peopleCreated: work.people.length });
    await measureFastReads(await furnish(site, work), work, size);
  }
}
