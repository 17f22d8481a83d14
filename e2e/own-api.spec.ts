import { SIGNING_SECRET, startReceiver } from "@/lib/testing/receiver";
import { generatedClient } from "./support/client";
import { inspect } from "./support/inspect";
import { REACHING_LOOPBACK, withRegistry } from "./support/registry";
import { ADMIN, ADMIN_SETTINGS, newDatabase, startMuster } from "./support/server";
import { become, expect, given, heading, test, withMuster } from "./support/site";

const registry = withRegistry();
const site = withMuster(REACHING_LOOPBACK);

async function call(method, route, body, on = site) {
  const response = await on.request(`/api/muster/v1${route}`, { method, body: body && JSON.stringify(body) });
  return { status: response.status, ...(await response.json()) };
}

async function everyItem(route, limit) {
  const items = [];
  for (let after = ""; after !== null; ) {
    const page = await call(
      "GET",
      `${route}${route.includes("?") ? "&" : "?"}limit=${limit}${after && `&after=${after}`}`,
    );
    expect([page.status, page.items.length <= limit]).toEqual([200, true]);
    items.push(...page.items);
    after = page.next;
  }
  return items;
}

async function requestsAndReviews(api, page) {
  await api.createGroup({ path: "arts:choir", membershipMonths: 6 });
  const { item: asked } = await api.createRequest({ group: "arts:choir", reason: "A rotation" });
  expect([(await api.listRequests({ status: "pending" })).items, await api.getRequest(asked.id)]).toEqual([
    [asked],
    asked,
  ]);
  for (const verb of ["approveRequest", "declineRequest"])
    await expect(api[verb](asked.id, {})).rejects.toMatchObject({ status: 403 });
  expect((await api.withdrawRequest(asked.id)).item.status).toBe("withdrawn");
  await api.createPerson({ email: "head@example.org" });
  await become(page, site, "head");
  const asHead = { headers: { authorization: `Basic ${btoa(`head@example.org:${ADMIN.password}`)}` } };
  await api.giveGrant({ group: "arts:choir", everyone: true, privilege: "request" });
  const asks = async () => (await api.createRequest({ group: "arts:choir" }, {}, asHead)).item.id;
  expect((await api.declineRequest(await asks(), { reason: "Full" })).item).toMatchObject({
    status: "declined",
    answer: "Full",
  });
  const approved = await api.approveRequest(await asks(), {});
  expect((await api.getChange(approved.changeId)).requestedBy).toEqual(["head@example.org"]);
  const { item: link } = await api.makeJoinLink("arts:choir", { expires: null });
  expect(await api.getJoinLink("arts:choir")).toEqual(link);
  await api.revokeJoinLink("arts:choir");

  const startsReview = async () => (await api.startReview({ group: "arts:choir" })).item.id;
  expect((await api.cancelReview(await startsReview())).item.status).toBe("cancelled");
  const reviewId = await startsReview();
  await api.saveDecisions(reviewId, { keep: ["head@example.org"] });
  expect((await api.listReviewedMembers(reviewId)).items).toMatchObject([
    { person: "head@example.org", keep: true, ends: expect.any(String) },
  ]);
  expect((await api.completeReview(reviewId, { remove: ["head@example.org"] })).summary.membersRemoved).toBe(1);
  expect((await api.listReviews({ folder: "arts", status: "completed" })).items).toEqual([
    await api.getReview(reviewId),
  ]);
}

async function sources(api) {
  registry.file = "group,email\nyear-1,student@example.org";
  const { item: made } = await api.createSource({
    name: "Registry",
    kind: "url",
    url: registry.url,
    secret: "t0ken",
    folder: "reg",
  });
  expect(made).toMatchObject({ paused: false, hasSecret: true, schedule: null, lastRun: null });
  expect(await api.runSource(made.id)).toMatchObject({ applied: true, held: false, summary: { membersAdded: 1 } });
  expect((await api.listMembers("reg:year-1")).items).toMatchObject([{ keptBy: ["Registry"] }]);
  registry.file = "";
  await expect(api.runSource(made.id)).rejects.toMatchObject({ status: 422, data: { held: true } });
  expect((await api.runSource(made.id, { force: true })).summary.membersRemoved).toBe(1);
  expect((await api.listSourceRuns(made.id)).items.map(({ status }) => status)).toEqual(["ok", "held", "ok"]);
  const { item } = await api.updateSource(made.id, { schedule: "0 5 * * *", guards: { least: 9 } });
  expect([(await api.listSources()).items, await api.getSource(made.id)]).toEqual([[item], item]);
  expect([item.nextRunAt, item.guards.least, JSON.stringify(item).includes("t0ken")]).toEqual([
    expect.stringContaining("T05:00"),
    9,
    false,
  ]);
  await api.deleteSource(made.id);
}

async function targets(api) {
  const receiver = await startReceiver();
  await given(site, { "out:lab": ["ada"] });
  const { url } = receiver;
  const { item: made } = await api.createTarget({
    name: "Doors",
    kind: "webhook",
    url,
    secret: SIGNING_SECRET,
    folder: "out",
  });
  expect(await api.runTarget(made.id)).toMatchObject({ applied: true, held: false });
  expect((await api.listMirroredGroups(made.id)).items).toMatchObject([{ group: "out:lab", state: "inStep" }]);
  expect((await api.sendTestEvent(made.id)).item).toMatchObject({ type: "test", status: 204 });
  await api.replayDelivery(made.id, (await api.listDeliveries(made.id)).items[1].id);
  await expect
    .poll(() => receiver.events.map(({ type }) => type))
    .toEqual(["members.changed", "test", "members.changed"]);
  const { item } = await api.updateTarget(made.id, { paused: true });
  expect([...(await api.listTargets()).items, await api.getTarget(made.id)]).toMatchObject([
    { paused: true },
    { hasSecret: true },
  ]);
  expect(JSON.stringify(item)).not.toContain("whsec_");
  await api.deleteTarget(made.id);
  await receiver.close();
}

test("a generated client runs a lab's whole life, and uses every route", async ({ page }) => {
  const { client: api, unused } = await generatedClient(site);
  const [ada, bo, twin] = ["ada@example.org", "bo+lab@example.org", "bo@old.example.org"];
  const people = ({ items }) => items.map(({ person, memberGroup }) => person ?? memberGroup);
  await Promise.all([api.health(), api.getOpenApi(), api.getSchema()]);
  const { next: start } = await api.listChanges();

  await api.defineAttribute({ name: "department", type: "text" });
  await api.updateAttribute("department", { seenBy: "leaders" });
  expect([(await api.getAttribute("department")).seenBy, (await api.listAttributes()).items.length]).toEqual([
    "leaders",
    1,
  ]);
  const { item: pi } = await api.createPerson({ email: ada, firstName: "Ada", attributes: { department: "Biology" } });
  for (const email of [bo, twin]) await api.createPerson({ email, firstName: "Bo", lastName: "Li" });
  expect((await api.listPeople({ filter: 'department eq "biology"' })).items).toEqual([pi]);

  await api.createFolder({ path: "science:bio", displayName: "Biology" });
  const path = "science:bio:ng/lab 100%";
  const planned = await api.createGroup({ path, pi: pi.uuid }, { dryRun: true });
  expect([planned.applied, planned.summary.groupsCreated, (await api.listGroups()).items]).toEqual([false, 1, []]);
  const { item: lab } = await api.createGroup({ path, pi: ada, description: "Cells" });
  expect([await api.getGroup(path), lab.kind, (await api.getPerson(ada)).siteRole]).toEqual([lab, "lab", "pi"]);

  expect((await api.putMember(path, twin, { ends: "2090-06-30" })).item).toMatchObject({
    role: "member",
    ends: "2090-07-01T00:00:00.000Z",
  });
  expect((await api.putMember(lab.uuid, twin, { role: "manager" })).item).toMatchObject({
    role: "manager",
    ends: "2090-07-01T00:00:00.000Z",
  });
  await api.createGroup({ path: "science:all" });
  await api.putMemberGroup("science:all", path, {});
  await api.createGroup({ path: "both", composite: { operator: "intersection", left: path, right: "science:all" } });
  expect(people(await api.listMembers("science:all"))).toEqual([path]);
  expect(people(await api.listMembers("both", { effective: true }))).toEqual([ada, twin]);
  expect(people(await api.listMembers("both", { effective: true, at: "2091-01-01" }))).toEqual([ada]);

  const grant = { group: path, everyone: true, privilege: "optin" };
  await api.giveGrant(grant);
  expect((await api.listGrants({ group: path })).items).toEqual([grant]);
  const taken = await api.takeGrant(grant);
  expect((await api.listChangedGrants(taken.changeId)).items).toEqual([{ ...grant, action: "taken" }]);

  await Promise.all([api.untie(ada), api.endBrowsers(ada)]);
  expect(await api.getSignIn(ada)).toEqual({
    hasPassword: false,
    hasAuthenticator: false,
    passkeys: [],
    ties: [],
    browsers: [],
  });
  expect((await api.listSecurityEvents({ topic: "token" })).items).toMatchObject([
    { kind: "token.created", detail: "MUSTER_ADMIN_TOKEN" },
  ]);

  await api.dismissPair(bo, twin);
  expect((await api.listDuplicates()).items).toEqual([]);
  await api.restorePair(twin, bo);
  expect((await api.listDuplicates()).items).toMatchObject([
    { people: [{ email: bo }, { email: twin }], alike: ["address", "name"] },
  ]);
  const merged = await api.mergePeople(bo, { from: twin });
  expect(merged.item.otherAddresses).toEqual([twin]);
  expect(
    (await api.listChangedMemberships(merged.changeId)).items.map(({ person, action }) => [person, action]),
  ).toEqual([
    [bo, "added"],
    [twin, "removed"],
  ]);
  expect(
    (await api.listGroupsOfPerson(twin, { effective: true })).items.map(({ group, direct }) => [group, direct]),
  ).toEqual([
    [path, true],
    ["science:all", false],
    ["both", false],
  ]);
  expect((await api.check("both", twin)).member).toBe(true);

  const moved = await api.updatePerson(ada, { email: "a.ng@example.org", attributes: { department: null } });
  expect((await api.listChangedRecords(moved.changeId)).items).toMatchObject([
    { before: { email: ada, attributes: { department: "Biology" } }, after: { attributes: { department: null } } },
  ]);
  await api.updateFolder("science:bio", { path: "science:biology" });
  expect([(await api.getFolder("science:biology")).displayName, (await api.listFolders()).items.length]).toEqual([
    "Biology",
    2,
  ]);
  expect((await api.updateGroup(path, { path: "alumni:li-lab", displayName: "Li Lab" })).item).toMatchObject({
    uuid: lab.uuid,
    path: "alumni:li-lab",
  });

  await expect(api.removeMember(path, ada)).rejects.toMatchObject({
    status: 422,
    data: { problems: [{ code: "lab.needsPi" }] },
  });
  await api.putMember(path, bo, { role: "pi", ends: null });
  const left = await api.removeMember(path, ada);
  expect([left.item.role, left.problems[0].code]).toEqual(["pi", "person.byOtherLogin"]);
  await api.undo(left.changeId);
  expect((await api.getPersonalData(ada)).memberships).toHaveLength(2);
  await api.offboardPerson(ada);
  await api.deletePerson(pi.uuid);
  expect((await api.listPeople({ deleted: true })).items).toMatchObject([{ uuid: pi.uuid }]);
  await api.erasePerson(pi.uuid);

  await api.postApiMusterV1Imports(new Blob([`group,email\nclub,${bo}`]), { person: ["2=same", "3=other"] });
  const report = await api.accessReport({ format: "json", from: "2000-01-01" });
  expect(report.items.find(({ group }) => group === "club")).toMatchObject({ login: bo, via: "Direct", until: null });
  expect((await api.getApiMusterV1Export({ format: "json" })).groups).toHaveLength(4);
  await api.removeMemberGroup("science:all", lab.uuid);
  await expect(api.deleteGroup(lab.uuid)).rejects.toMatchObject({
    status: 422,
    data: { problems: [{ code: "group.isFactor" }] },
  });
  const closed = await api.deleteGroup(lab.uuid, { cutRules: true });
  await api.deleteFolder("alumni");
  await api.deleteAttribute("department");
  await expect(api.getGroup(path)).rejects.toMatchObject({ status: 404 });

  expect((await api.getChange(closed.changeId)).memberships.items).toContainEqual(
    expect.objectContaining({ person: bo, action: "removed", after: null }),
  );
  const { items } = await api.listChanges({ after: start });
  expect(items.slice(0, 3).map(({ text }) => text)).toEqual([
    "defined an attribute",
    "edited an attribute",
    "created an erased person",
  ]);
  expect(JSON.stringify(await api.listProblemCodes())).not.toMatch(/undefined|NaN|"meaning":"\{\w+\}"/);
  await requestsAndReviews(api, page);
  await sources(api);
  await targets(api);
  expect([...unused]).toEqual([]);
  expect(site.run.stdout).not.toMatch(/example\.org/);
});

test("what a route does not know is refused by name, and nothing is done", async () => {
  await given(site, { strict: ["cy"] });
  await call("PATCH", "/people/cy@example.org", { externalId: "C1" });
  const before = await site.export("format=json");
  for (const [method, route, body, status, word] of [
    ["POST", "/people?dry_run", { email: "x@example.org" }, 400, "dry_run"],
    ["POST", "/people", { email: "x@example.org", emial: "y" }, 400, "emial"],
    ["POST", "/people", { email: "x@example.org", attributes: { shoe: 9 } }, 422, "shoe"],
    ["POST", "/people", { email: "x@example.org", externalId: "C1" }, 422, "C1"],
    ["POST", "/people", { email: "CY@example.org" }, 422, "already"],
    ["POST", "/people", ["x"], 400, "JSON object"],
    ["GET", "/people?limit=1&limit=2", undefined, 400, "twice"],
    ["GET", "/people?limit=0", undefined, 400, "limit"],
    ["GET", "/people?after=9999999999", undefined, 400, "after"],
    ["GET", "/people?filter=shoe%20pr", undefined, 400, "shoe"],
    ["GET", "/people/%00", undefined, 404, "Nobody"],
    [
      "POST",
      "/groups",
      { path: "x", composite: { operator: "union", left: "a", right: "b", third: "c" } },
      400,
      "third",
    ],
    ["POST", "/groups", { path: "x", kind: "lab" }, 422, "PI"],
    ["POST", "/groups", { path: ":x" }, 422, "name"],
    ["PUT", "/groups/strict/members/cy@example.org", { end: "2030-01-01" }, 400, "end"],
    ["PUT", "/groups/strict/members/ghost@example.org", {}, 404, "ghost"],
    ["DELETE", "/groups/strict/members/cy@example.org", { dryRun: true }, 400, "dryRun"],
    ["POST", "/grants", { group: "strict", privilege: "read" }, 400, "everyone"],
    ["POST", "/people/cy@example.org/erase", undefined, 404, "Nobody"],
    ["PUT", "/people", {}, 405, "GET, POST"],
    ["GET", "/persons", undefined, 404, "no such route"],
  ])
    expect(await call(method, route, body), `${method} ${route}`).toMatchObject({
      status,
      applied: false,
      problems: [{ message: expect.stringContaining(word) }],
    });
  expect(await site.export("format=json")).toBe(before);
});

test("every list is whole whatever the size of its pages", async () => {
  const names = Array.from({ length: 7 }, (_, index) => `p${index}`);
  const { changeId } = await given(site, { "l:a": names, "l:b": ["p0", "@l:a"], "l:c": names.slice(4), "l:d:e": [] });
  await site.import("group,email,role\nl:a,p3@example.org,manager");
  for (const name of names.slice(0, 3))
    await call("POST", "/grants", { folder: "l", person: `${name}@example.org`, privilege: "read" });
  for (const [route, length] of [
    ["/people?filter=firstName%20sw%20p", 7],
    ["/groups?folder=l", 4],
    ["/folders?folder=l", 1],
    ["/groups/l:a/members", 7],
    ["/groups/l:b/members?effective", 7],
    ["/people/p5@example.org/groups?effective", 3],
    ["/grants?folder=l", 3],
    [`/changes/${changeId}/memberships`, 12],
    [`/changes/${changeId}/records`, 13],
  ]) {
    const whole = await everyItem(route, 1000);
    expect(whole, route).toHaveLength(length);
    for (const limit of [1, 2, 7]) expect(await everyItem(route, limit), `${route} by ${limit}`).toEqual(whole);
  }
});

test("a poller of the feed misses nothing while imports race on two instances", async () => {
  const settings = { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS };
  const sites = await Promise.all([startMuster(settings), startMuster(settings)]);
  const file = (name, size) =>
    ["group,email", ...Array.from({ length: size }, (_, row) => `${name},${name}-${row}@example.org`)].join("\n");
  let writing = 4;
  const writers = [6000, 1, 700, 1].map(async (size, writer) => {
    const made = [];
    // The small ones go on for as long as a large one does, and so overtake it.
    for (let round = 0; size > 1 ? round < 3 : writing > 2; round++)
      made.push([(await sites[writer % 2].import(file(`w${writer}r${round}`, size))).changeId, size]);
    writing--;
    return made;
  });

  const seen = [];
  let after = (await call("GET", "/changes?limit=1", undefined, sites[0])).next;
  for (let turn = 0, isLast = false; !isLast; turn++) {
    const wasOver = writing === 0;
    const { items, next } = await call("GET", `/changes?limit=5&after=${after}`, undefined, sites[turn % 2]);
    seen.push(...items.map(({ id, summary }) => [id, summary.membersAdded]));
    [after, isLast] = [next, wasOver && items.length === 0];
  }
  expect(seen).toEqual((await Promise.all(writers)).flat().sort(([a], [b]) => a - b));
  await Promise.all(sites.map((each) => each.stop()));
});

test("the reference is open to anyone, and has the routes and the problem codes", async ({ page }) => {
  await page.goto(`${site.url}/api/muster/v1/reference`);
  await expect(heading(page)).toHaveText("API reference");
  await page.getByText("Add a person, or set their role and dates").click();
  await expect(page.locator("#putMember")).toContainText("member | manager | pi");
  await expect(page.getByRole("region", { name: "Problem codes" })).toContainText(
    "group.notFoundThere is no group “{group}”.",
  );
  await inspect(page, "api-reference");
});
