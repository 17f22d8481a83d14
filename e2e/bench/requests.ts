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
  await settle(site);
  const [{ id: large }] = await query(site, "select id from grp where path = 'group-0'");
  const [{ id: person }] = await query(site, `select id from person where email = '${people[0].email}'`);
  return { ...site, large, person, sysadmin: await browserOf(site, ADMIN.email), PI: await browserOf(site, PI) };
}

export async function measurePages(small, large, { people }) {
  const { last } = people[0];
  const wanted = people[1234].last;
  const pages = [
    ["Group list", () => "/groups", "group-0"],
    ["Group search", () => "/groups?q=group-0", "group-0"],
    ["People search", () => `/people?q=${wanted}`, `${wanted.toLowerCase()}.1234@`],
    ["First page of the largest group", (site) => `/groups/${site.large}`, PI],
    ["A person's page", (site) => `/people/${site.person}`, last],
    ["History", () => "/history", 'href="/history/'],
  ];
  for (const reader of ["sysadmin", "PI"])
    for (const [name, route, expected] of pages) {
      const [atW, atTenW] = await medians(
        [small, large].map((site) => () => fetched(site, route(site), { headers: site[reader] }, expected)),
        21,
      );
      reportRatio(`${name} at 10W, as ${reader === "PI" ? "a PI" : reader}`, atTenW, atW, "at W", 2);
    }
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
