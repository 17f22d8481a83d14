import { once } from "node:events";
import { createServer } from "node:http";
import { check, medians, report, reportRatio, showTime, timed } from "./measure";
import { emptySite, fetched, imported, settle } from "./site";
import { csvOf } from "./workload";

/** A source that reads W from a server on loopback, against the import of the same file. */
export async function measureSource(work) {
  const file = csvOf(work);
  let served = file;
  const server = createServer((_, response) => response.end(served));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const site = await emptySite({ MUSTER_OUTBOUND_ALLOW: "127.0.0.1" });
  const post = async (route, body) =>
    JSON.parse(await fetched(site, `/api/muster/v1${route}`, { method: "POST", body: body && JSON.stringify(body) }));
  const { item } = await post("/sources", {
    name: "W",
    kind: "url",
    url: `http://127.0.0.1:${server.address().port}/w.csv`,
  });
  const run = async (bytes, count) => {
    served = bytes;
    const { summary } = await post(`/sources/${item.id}/runs`);
    check(summary[count] === 100_000, JSON.stringify(summary));
  };

  report("A source's first run of W", showTime(await timed(() => run(file, "membersAdded"))));
  await settle(site);
  const again = () => imported(site, file, "mode=replace", { unchanged: 100_000 });
  const same = await medians([() => run(file, "unchanged"), again], 5);
  reportRatio("A run of W that changes nothing, from the same bytes", ...same, "the same import", 1);
  // Blank lines at the end make it another file, which has to be planned.
  const other = await medians(
    [(turn) => run(Buffer.concat([file, Buffer.alloc(turn + 1, "\n")]), "unchanged"), again],
    9,
  );
  reportRatio("A run of W that changes nothing, from other bytes", ...other, "the same import", 1);
  await site.stop();
  server.close();
}
