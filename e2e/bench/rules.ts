import { medians, report, reportRatio, showTime, timed } from "./measure";
import { emptySite, fetched, imported, settle } from "./site";
import { workload } from "./workload";

const DEPARTMENTS = 100;
const AFFILIATIONS = ["staff", "student"];

const send = (site, method, path, body, expected = '"applied":true') =>
  fetched(site, `/api/muster/v1/${path}`, { method, body: JSON.stringify(body) }, expected);

/** Two sites with the same 200,000 people, of which one has a rule for each department's staff and for its students. */
export async function measureRules() {
  const { people } = workload(10);
  const lines = people.map(
    ({ email, first, last }, index) =>
      `${email},${first},${last},Department ${index % DEPARTMENTS},${AFFILIATIONS[Math.floor(index / DEPARTMENTS) % 2]}`,
  );
  const file = Buffer.from(`email,first_name,last_name,department,affiliation\n${lines.join("\n")}\n`);
  const groups = Array.from({ length: DEPARTMENTS }, (_, number) =>
    AFFILIATIONS.map((affiliation) => ({
      path: `department-${number}:${affiliation}`,
      filter: `department eq "Department ${number}" and affiliation eq "${affiliation}"`,
    })),
  ).flat();

  const [ruled, plain] = [await emptySite(), await emptySite()];
  for (const site of [ruled, plain])
    for (const name of ["department", "affiliation", "room"]) await send(site, "POST", "attributes", { name });
  await imported(ruled, JSON.stringify({ format: "muster", version: 1, groups }), "", { groupsCreated: 200 });
  const loading = async (site, membersAdded) => {
    const time = await timed(() => imported(site, file, "", { peopleCreated: people.length, membersAdded }));
    await settle(site);
    return time;
  };
  const [withRules, without] = [await loading(ruled, people.length), await loading(plain, 0)];
  report(
    "Import of 200,000 people, whom 200 rules put in their groups",
    showTime(withRules),
    `${(withRules / without).toFixed(2)} × with no rules (${showTime(without)})`,
  );

  const edit = (site, attributes, moved) => (run) =>
    send(site, "PATCH", `people/${people[run].email}`, { attributes: attributes(run) }, `"membersAdded":${moved},`);
  const toNextDepartment = (run) => ({ department: `Department ${(run + 1) % DEPARTMENTS}` });
  const toRoom = (run) => ({ room: `Room ${run}` });
  const [moving, movingBase, staying, stayingBase] = await medians(
    [
      edit(ruled, toNextDepartment, 1),
      edit(plain, toNextDepartment, 0),
      edit(ruled, toRoom, 0),
      edit(plain, toRoom, 0),
    ],
    201,
  );
  reportRatio("Editing one of them, whom the rules then move", moving, movingBase, "with no rules", 2);
  reportRatio("Editing one of them, who stays", staying, stayingBase, "with no rules", 2);

  for (const [count, filter] of [
    [2000, 'department eq "Department 7"'],
    [100_000, 'affiliation eq "staff"'],
  ]) {
    const setting = () => send(ruled, "POST", "groups", { path: `more-${count}`, filter }, `"membersAdded":${count},`);
    report(`One more rule, which passes ${count.toLocaleString("en")} of them`, showTime(await timed(setting)));
  }
  await Promise.all([ruled.stop(), plain.stop()]);
}
