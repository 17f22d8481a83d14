import { ADMIN } from "../support/server";
import { medians, reportRatio } from "./measure";
import { browserOf, consoleChange, fetched, imported, query, settle } from "./site";

const PI = "pi@example.org";

/** Adds a PI who manages the largest group and leads a lab, a group of ten, and a chain ten deep under a composite. */
export async function furnish(site, { people }) {
  const rows = [
    `group-0,${PI},,manager`,
    `lab,${PI},,pi`,
    ...people.slice(0, 10).flatMap(({ email }) => [`ten,${email},,`, `lab,${email},,`]),
    ...Array.from({ length: 10 }, (_, level) => `level-${level + 1},,${level === 0 ? "group-0" : `level-${level}`},`),
  ];
  await imported(site, ["group,email,member_group,role", ...rows].join("\n"), "", { membersAdded: rows.length });
  const composite = { operator: "complement", left: "level-10", right: "group-5" };
  await imported(site, { format: "muster", version: 1, groups: [{ path: "top", composite }] }, "", {
    groupsCreated: 1,
  });
  // So that History has a full page at either size.
  for (let turn = 0; turn < 50; turn++)
    await imported(site, `group,email\nturns,${people[turn].email}`, "", { membersAdded: 1 });
  await settle(site);
  const [{ id: large }] = await query(site, "select id from grp where path = 'group-0'");
  const [{ id: person }] = await query(site, `select id from person where email = '${people[0].email}'`);
  const [{ id: top }] = await query(site, "select id from grp where path = 'top'");
  return { ...site, large, person, top, sysadmin: await browserOf(site, ADMIN.email), PI: await browserOf(site, PI) };
}

export async function measurePages(small, large, { people }, size = "10W") {
  const { last } = people[0];
  const wanted = people[1234].last;
  const pages = [
    ["Group list", () => "/groups", "group-0"],
    ["Group search", () => "/groups?q=group-0", "group-0"],
    ["People search", () => `/people?q=${wanted}`, `${wanted.toLowerCase()}.1234@`],
    ["First page of the largest group", (site) => `/groups/${site.large}`, PI],
    ["A person's page", (site) => `/people/${site.person}`, last],
    ["History", () => "/history", 'href="/history/'],
    ["Home", () => "/", "Home"],
    ["The largest group by last name", (site) => `/groups/${site.large}?sort=lastName`, "@example.org"],
    ["Its managers", (site) => `/groups/${site.large}?role=manager`, PI],
    ["Ending soon", () => "/ending", "Ending soon"],
    ["Groups by their size", () => "/groups?sort=members&dir=desc", "group-0"],
  ];
  const forSysadmins = [
    ["Empty groups", () => "/groups?show=empty", "Empty"],
    ["Groups with no manager", () => "/groups?show=unled", "No PI or manager"],
    ["People in no group", () => "/people?show=groupless", "People"],
    ["History of a rule group", (site) => `/groups/${site.top}/history`, "gained it"],
  ];
  for (const reader of ["sysadmin", "PI"])
    for (const [name, route, expected] of reader === "PI" ? pages : [...pages, ...forSysadmins]) {
      const [atW, atSize] = await medians(
        [small, large].map((site) => () => fetched(site, route(site), { headers: site[reader] }, expected)),
        21,
      );
      reportRatio(
        `${name} at ${size}, as ${reader === "PI" ? "a PI" : reader}`,
        atSize,
        atW,
        "at W",
        name === "People search" && size === "10W" ? 1.5 : 2,
      );
    }
}

/** Its counts are made again after every change, and arrive after the rest of the page. */
export async function measureHomeAfterChange(sites) {
  const times = [];
  for (const site of sites) {
    const each = [];
    for (let run = 0; run < 5; run++) {
      await imported(site, `group,email,role\nten,${PI},${run % 2 ? "member" : "manager"}`, "", {});
      const start = performance.now();
      await fetched(site, "/", { headers: site.sysadmin }, "Groups with no PI");
      each.push(performance.now() - start);
    }
    await imported(site, `group,email\nten,${PI}`, "mode=remove", { membersRemoved: 1 });
    times.push(each.sort((a, b) => a - b)[2]);
  }
  reportRatio("Home’s counts at 10W, straight after a change", times[1], times[0], "at W", 2);
}

export async function measureCheck(site, { people }) {
  const [health, time] = await medians(
    [
      () => fetched(site, "/api/health"),
      () => fetched(site, `/api/muster/v1/check?group=top&member=${people[0].email}`, {}, '"member":true'),
    ],
    301,
  );
  reportRatio("`check` at 10W, ten levels deep and through a composite", time, health, "`/api/health`", 4);
}

export async function measureOneMore(site) {
  const groups = await query(
    site,
    "select id, uuid, path from grp where path in ('ten', 'group-0') order by path desc",
  );
  const outsiders = await query(
    site,
    `select id, uuid, email from person p where not exists (select from membership where member_id = p.id and group_id in (${groups.map(({ id }) => id)})) limit 400`,
  );
  const change = consoleChange(site, site.sysadmin, site.large);
  const send = (route, method, body) =>
    fetched(site, route, {
      method,
      body: JSON.stringify(body),
      headers: { "content-type": "application/json", apikey: ADMIN.token },
    });
  const doors = {
    console: (group, { id }) => change({ type: "member.add", group: { id: group.id }, member: { id } }),
    SCIM: (group, { uuid }) =>
      send(`/scim/v2/Groups/${group.uuid}`, "PATCH", {
        Operations: [{ op: "add", path: "members", value: [{ value: uuid }] }],
      }),
    LabKey: (group, { id }) =>
      send("/labkey/security-bulkUpdateGroup.api", "POST", {
        groupId: group.id,
        method: "add",
        members: [{ userId: id }],
      }),
    Grouper: ({ path }, { email }) =>
      send("/grouper-ws/servicesRest/v4_0_000/groups", "POST", {
        WsRestAddMemberRequest: { wsGroupLookup: { groupName: path }, subjectLookups: [{ subjectIdentifier: email }] },
      }),
  };
  for (const [door, add] of Object.entries(doors)) {
    const people = outsiders.splice(0, 60);
    const [toTen, toLarge] = await medians(
      groups.map((group) => (run) => add(group, people[run])),
      41,
    );
    // Which also shows that each call added someone, and brings the small group back to ten.
    const added = people.slice(0, 52).flatMap(({ email }) => groups.map(({ path }) => `${path},${email}`));
    await imported(site, ["group,email", ...added].join("\n"), "mode=remove", { membersRemoved: added.length });
    reportRatio(`Add one member to the group of 100,000 (${door})`, toLarge, toTen, "to a group of ten", 1.5);
  }
}
