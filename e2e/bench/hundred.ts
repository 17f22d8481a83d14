// Reads at 100W, against the same reads at W.

import { message, searchRequest } from "@/lib/testing/ldap-wire";
import { ldapClientOf, SEARCHES, withAccounts } from "./fast-reads";
import { check, medians, peakMemory, report, reportRatio, showTime, timed } from "./measure";
import { BASE } from "./openldap";
import { furnish, measurePages } from "./requests";
import { emptySite, fetched, imported, settle } from "./site";
import { csvOf, workload } from "./workload";

/** By ten imports, since one file may not hold so much. */
export async function hundredW() {
  const site = await emptySite();
  for (let part = 0; part < 10; part++) {
    await imported(site, csvOf(workload(10, part)), "", { membersAdded: 1_000_000, peopleCreated: 200_000 });
    await settle(site);
  }
  return furnish(site, workload(1));
}

export async function measureHundredW(large) {
  const work = workload(1);
  const site = await emptySite();
  await imported(site, csvOf(work), "", { membersAdded: 100_000 });
  const small = await furnish(site, work);
  await measurePages(small, large, work, "100W");

  const sites = [await withAccounts(small), await withAccounts(large)];
  const clients = [await ldapClientOf(sites[0])];
  // People of odd number are outside the largest group. Each site is asked about all its range.
  const search = (name, which, run) => {
    const index = ((run * 2 * 7919) % [20_000, 2_000_000][which]) + 1;
    const [filterOf, attribute] = SEARCHES[name];
    return clients[which]
      .send(message(2, searchRequest(filterOf(index), BASE, attribute)))
      .then((dns) => check(dns.length > 0, `${name} found nothing`));
  };
  const first = await timed(async () => {
    clients.push(await ldapClientOf(sites[1]));
    await search("uid lookup", 1, 0);
  });
  report("LDAP's first answer after a start at 100W", showTime(first));
  for (const name of Object.keys(SEARCHES)) {
    const [atW, atSize] = await medians(
      [0, 1].map((which) => (run) => search(name, which, run)),
      4001,
    );
    reportRatio(`LDAP's ${name} at 100W`, atSize, atW, "at W", 2);
  }
  const route = `/api/muster/v1/check?group=top&member=${work.people[0].email}`;
  const [atW, atSize] = await medians(
    sites.map((each) => () => fetched(each, route, {}, '"member":true')),
    301,
  );
  reportRatio("`check` at 100W, ten levels deep and through a composite", atSize, atW, "at W", 2);
  report("Node's peak memory while serving those at 100W", `${Math.round(peakMemory(sites[1].run.child.pid))} MB`);
  for (const client of clients) client.end();

  const pages = [small, large].map(
    ({ large: id, sysadmin: headers }, which) =>
      () =>
        fetched(sites[which], `/groups/${id}`, { headers }, "@example.org"),
  );
  const [pageAtW, pageAtSize] = await medians(pages, 21);
  reportRatio("The largest group at 100W, as a POSIX group", pageAtSize, pageAtW, "at W", 2);
}
