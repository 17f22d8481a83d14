import { medians, report, reportRatio, showTime } from "./measure";
import { fetched, query } from "./site";

const API = "/api/muster/v1";

/** The last full page of each long list, against its first. */
export async function measurePaging(site) {
  const nearEnd = async (select) => (await query(site, `${select} offset 1001 limit 1`))[0].cursor;
  const [{ id, number }] = await query(
    site,
    "select id, number from change order by (summary ->> 'membersAdded')::int desc limit 1",
  );
  const lists = [
    ["200,000 people", "/people", await nearEnd("select id as cursor from person order by id desc")],
    [
      "a group of 100,000",
      "/groups/group-0/members",
      await nearEnd(
        `select member_id as cursor from membership where group_id = ${site.large} and removed_by is null order by 1 desc`,
      ),
    ],
    [
      "a change of a million rows",
      `/changes/${number}/memberships`,
      await nearEnd(
        `select group_id || '.' || member_id as cursor from membership where added_by = ${id} order by group_id desc, member_id desc`,
      ),
    ],
  ];
  for (const [name, route, cursor] of lists) {
    const page = (after) => () => fetched(site, `${API}${route}?limit=1000&after=${after}`, {}, '"next":"');
    const [first, last] = await medians([page(0), page(cursor)], 21);
    reportRatio(`The API's last 1,000 of ${name}`, last, first, "the first", 1.5);
  }
}

export async function measureDuplicates(site, { people }) {
  const twins = people.slice(0, 100).map(({ first, last }, index) => `twin${index}@example.org,${first},${last}`);
  await site.import(["email,first_name,last_name", ...twins].join("\n"));
  const [time] = await medians([() => fetched(site, "/people/duplicates", { headers: site.sysadmin }, "Same name")], 9);
  report("Possible duplicates among 200,000 people", showTime(time), "", "< 1 s", time < 1000);
}
