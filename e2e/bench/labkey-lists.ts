import { ADMIN } from "../support/server";
import { medians, reportRatio } from "./measure";
import { fetched, query } from "./site";

/** Each long list, against reading the same people or groups straight from PostgreSQL. */
export async function measureLabkeyLists(site) {
  const people = "select p.id, email, username, first_name, last_name, display_name from person p";
  const members = `${people} join membership m on m.member_id = p.id and m.group_id = ${site.large} order by search`;
  const groups = "select id, name, display_name, path from grp order by search";
  const lists = [
    ["getUsers of the site", "user-getUsers.api", `${people} order by search`, "@example.org"],
    ["getUsers of the largest group", `user-getUsers.api?groupId=${site.large}`, members, "@example.org"],
    [
      "selectRows of its users",
      "query-selectRows.api?schemaName=core&query.queryName=Users",
      `${people} order by search`,
      "@example.org",
    ],
    ["listProjectGroups", "security-listProjectGroups.api", groups, "group-1999"],
    ["getGroupPerms", "security-getGroupPerms.api", groups, "group-1999"],
  ];
  for (const [name, route, select, expected] of lists) {
    const [time, bare] = await medians(
      [
        () => fetched(site, `/labkey/${route}`, { headers: { apikey: ADMIN.token } }, expected),
        () => query(site, select),
      ],
      9,
    );
    reportRatio(`LabKey's ${name}`, time, bare, "the bare query", 4);
  }
}
