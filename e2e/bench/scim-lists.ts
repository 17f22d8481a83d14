import { medians, report, showTime } from "./measure";
import { fetched, query } from "./site";

const SCIM = "/scim/v2";

/** SCIM's longest answers, each beside the same without its memberships. */
export async function measureScimLists(site) {
  const [{ uuid, people }] = await query(
    site,
    `select uuid, (select count(*)::int from person where not deleted) as people from grp where id = ${site.large}`,
  );
  const lists = [
    ["SCIM's first 1,000 users", "/Users?count=1000", "groups,meta"],
    ["SCIM's last 1,000 users", `/Users?count=1000&startIndex=${people - 999}`, "groups,meta"],
    // The first group is the largest, which has a row of its own.
    ["SCIM's 1,000 groups", "/Groups?count=1000&startIndex=2", "members"],
    ["SCIM's group of 100,000", `/Groups/${uuid}?`, "members"],
  ];
  for (const [name, route, memberships] of lists) {
    const read = (more) => () => fetched(site, `${SCIM}${route}${more}`, {}, '"id":"');
    const [whole, bare] = await medians([read(""), read(`&excludedAttributes=${memberships}`)], 9);
    report(name, showTime(whole), `${showTime(bare)} without memberships`);
  }
}
