import { sql } from "drizzle-orm";
import { beforeEach, describe, expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { dayAfter, dayOf, today } from "@/lib/base/dates";
import { personalData } from "@/lib/files/export/personal";
import { addPasted } from "@/lib/files/import/paste";
import { feedChange } from "@/lib/history/feed";
import { occasionOf } from "@/lib/history/occasion";
import { undoChange } from "@/lib/history/undo/undo";
import { OBSTACLES } from "@/lib/model/inbox";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { readGroup } from "@/lib/read/groups/read";
import { listMembers, MemberQuery } from "@/lib/read/members/list";
import { asks, daysPass, verdictOf, waitingOn } from "@/lib/testing/inbox";
import {
  accessOf,
  actor,
  add,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  everything,
  exported,
  folderId,
  given,
  grant,
  idOf,
  members,
  merge,
  must,
  newPerson,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { erase } from "@/lib/workflows/erase/erase";
import { possiblyResponsible } from "@/lib/workflows/inbox/responsible";
import { makeRequest, withdraw } from "./ask";
import { approve, decline } from "./decide";
import { askByLink, makeJoinLink, openJoinLink, readJoinLink, revokeJoinLink } from "./join-link";
import { findRequest, findRequests, listOwnRequests, listPending, requestsAfter } from "./list";
import { askAsNewcomer } from "./newcomer";

withSite();

const STAFF = ["pi", "manager", "member", "dean", "sys"];

beforeEach(async () => {
  await given({
    "bio:lab": ["pi:pi", "manager:manager", "member"],
    "bio:club": ["host:manager"],
    hidden: ["member"],
    others: ["ada", "bo", "dean"],
  });
  await must(
    root,
    newPerson("sys", { siteRole: "sysadmin" }),
    grant("bio:", "dean", "admin"),
    grant("bio:lab", "everyone", "request"),
    grant("bio:club", "everyone", "request"),
  );
});

const approves = async (name, ids, approval = {}, run = {}) =>
  approve(await accessOf(name), [ids].flat(), approval, run);
const seenBy = async (name, id) => findRequest(await accessOf(name), id);
const inMonths = (months) => dayAfter(today("UTC"), { months });
const lastDayOf = async (name, path) => {
  const { rows: found } = await listMembers(await accessOf(), await idOf(path), MemberQuery.parse({ q: `${name}@` }));
  return found[0].endsAt && dayOf(found[0].endsAt, "end", "UTC");
};

test("a request changes nothing until approved; History then names both people, and undo takes it back", async () => {
  const id = await asks("ada", "bio:lab", "join", "A rotation");
  expect(await asks("ada", "bio:lab")).toBe(id);
  expect(await members("bio:lab")).not.toContain("ada");
  expect(await seenBy("pi", id)).toMatchObject({ status: "pending", reason: "A rotation", mayDecide: true });

  const { changeId } = await approves("pi", id);
  expect(await members("bio:lab")).toContain("ada");
  const change = await feedChange(await accessOf("member"), changeId);
  expect([change.actor.hint, occasionOf(change)]).toEqual(["pi@example.org", "at the request of ada@example.org"]);
  expect(await seenBy("ada", id)).toMatchObject({
    status: "approved",
    decidedBy: "pi@example.org",
    changeId,
    isUndone: false,
  });

  await undoChange(await actor("pi"), changeId, {});
  expect(await members("bio:lab")).not.toContain("ada");
  expect((await seenBy("ada", id)).isUndone).toBe(true);
});

test("asking takes the right, which shows the group and not its members", async () => {
  const before = await everything();
  expect(await verdictOf(asks("ada", "hidden"))).toBe("group.notFound");
  expect(await verdictOf(asks("member", "bio:lab"))).toBe("request.impossible");
  expect(await verdictOf(asks("ada", "bio:lab", "leave"))).toBe("request.impossible");
  expect(await verdictOf(asks("member", "bio:lab", "renew"))).toBe("request.impossible");
  expect(await verdictOf(asks("ada", "bio:lab", "join", "x".repeat(501)))).toBe("value.tooLong");
  expect(
    await verdictOf(
      makeRequest(await accessOf("ada", { readOnly: true }), {
        groupId: await idOf("bio:lab"),
        kind: "join",
        reason: "",
      }),
    ),
  ).toBe("forbidden.readOnly");
  expect(await verdictOf(listMembers(await accessOf("ada"), await idOf("bio:lab"), MemberQuery.parse({})))).toBe(
    "forbidden.group",
  );
  expect(await everything()).toEqual(before);

  await must(root, grant("hidden", "ada", "view"));
  expect(await verdictOf(asks("ada", "hidden"))).toBe("forbidden.group");
  const open = await listGroups(await accessOf("ada"), GroupQuery.parse({ show: "open" }));
  expect(open.rows.map(({ path }) => path).sort()).toEqual(["bio:club", "bio:lab"]);
});

test("nobody decides their own, even once they could make the change, and others cannot see it", async () => {
  const id = await asks("ada", "bio:lab");
  await must(root, grant("bio:lab", "ada", "admin"));
  const before = await everything();
  expect(await verdictOf(approves("ada", id))).toBe("forbidden.ownRequest");
  expect(await verdictOf(decline(await accessOf("ada"), [id], ""))).toBe("forbidden.ownRequest");
  for (const name of ["member", "host", "bo"]) expect(await verdictOf(approves(name, id))).toBe("request.notFound");
  expect(await verdictOf(withdraw(await accessOf("pi"), id))).toBe("forbidden.othersRequest");
  expect(await verdictOf(approves("manager", id, { role: "manager" }))).toBe("forbidden.lab");
  expect(await verdictOf(approves("pi", id, { ends: "2001-01-01" }))).toBe("input.invalid");
  expect((await approves("pi", id, {}, { dryRun: true })).summary.membersAdded).toBe(1);
  expect(await everything()).toEqual(before);
});

test("a token for one folder knows only of that folder's requests", async () => {
  await must(root, grant("hidden", "everyone", "request"));
  const [inside] = [await asks("sys", "bio:lab"), await asks("sys", "hidden"), await asks("ada", "hidden")];
  const token = await accessOf("sys", { folderId: await folderId("bio") });
  expect((await requestsAfter(token, {}, { after: 0, limit: 10 })).map(({ id }) => id)).toEqual([inside]);
});

test("an approver who may not search for people can still add the one who asked", async () => {
  await must(
    await actor("bo"),
    { type: "group.create", folder: { path: "" }, fields: { name: "choir" } },
    grant("choir", "everyone", "request"),
  );
  await must(root, newPerson("stranger"));
  expect(await verdictOf(approves("bo", await asks("stranger", "choir")))).toBe("ok");
  expect(await members("choir")).toContain("stranger");
});

test("it waits on the managers, then on the folder's admins, then on the sysadmins", async () => {
  const everyone = ["host", ...STAFF];
  await asks("ada", "bio:club");
  expect(await waitingOn("requests", everyone)).toEqual(["host"]);
  expect((await listPending(await accessOf("dean"), "others", 1)).total).toBe(1);
  await must(root, editPerson("host", { active: false }));
  expect(await waitingOn("requests", STAFF)).toEqual(["dean"]);
  await must(root, editPerson("dean", { active: false }));
  expect(await waitingOn("requests", ["pi", "sys"])).toEqual(["sys"]);
  await must(root, grant("bio:club", "@bio:lab", "update"));
  expect(await waitingOn("requests", ["pi", "member", "sys"])).toEqual(["pi", "member"]);
  expect(await possiblyResponsible(db(), [await idOf("bio:club")])).toContain(await idOf("member"));
});

test("it waits on a sysadmin who is in charge through a group", async () => {
  await given({ it: ["sys"] });
  await must(root, editPerson("host", { active: false }), editPerson("dean", { active: false }));
  await asks("ada", "bio:club");
  for (const place of ["bio:", "bio:club"]) {
    await must(root, grant(place, "@it", "admin"));
    expect(await waitingOn("requests", ["sys"])).toEqual(["sys"]);
  }
});

test("a lab's manager is renewed by its PI, and not by another manager", async () => {
  await must(root, add("bio:lab", "bo", { role: "manager", ends: inMonths(1) }));
  const id = await asks("bo", "bio:lab", "renew");
  expect(await waitingOn("requests", ["bo", ...STAFF])).toEqual(["pi"]);
  expect(await verdictOf(approves("manager", id))).toBe("forbidden.group");
  expect(await verdictOf(decline(await accessOf("manager"), [id], ""))).toBe("forbidden.group");
  await approves("pi", id);
  expect(await members("bio:lab")).toContain("bo:manager");
});

test("the default length is used unless the approver says otherwise, and a renewal never shortens", async () => {
  await must(root, editGroup("bio:lab", { membershipMonths: 6 }));
  await approves("pi", await asks("ada", "bio:lab"));
  await approves("pi", await asks("bo", "bio:lab"), { role: "manager", ends: null });
  expect([await lastDayOf("ada", "bio:lab"), await lastDayOf("bo", "bio:lab")]).toEqual([inMonths(6), null]);

  const id = await asks("ada", "bio:lab", "renew");
  expect(await verdictOf(approves("pi", id, { ends: inMonths(3) }))).toBe("input.invalid");
  await approves("pi", id);
  expect(await lastDayOf("ada", "bio:lab")).toBe(dayAfter(inMonths(6), { months: 6 }));

  await approves("manager", await asks("ada", "bio:lab", "leave"));
  expect(await members("bio:lab")).toEqual(["bo:manager", "manager:manager", "member", "pi:pi"]);
});

test("an offered end is given to a newcomer, and shortens nobody who is there", async () => {
  const paste = { groupId: await idOf("bio:lab"), terms: {}, endsIfNew: inMonths(12) };
  await addPasted(await accessOf("pi"), { ...paste, text: "ada@example.org, member@example.org, pi@example.org" }, {});
  await addPasted(await accessOf("pi"), { ...paste, text: "email\nbo@example.org\nmember@example.org" }, {});
  const ends = await Promise.all(["ada", "bo", "member", "pi"].map((name) => lastDayOf(name, "bio:lab")));
  expect(ends).toEqual([inMonths(12), inMonths(12), null, null]);
});

test("two people deciding at once make one change", async () => {
  for (const name of ["ada", "bo"]) {
    const id = await asks(name, "bio:lab");
    const second = name === "ada" ? approves("manager", id) : decline(await accessOf("manager"), [id], "");
    const codes = await Promise.all([approves("pi", id), second, approves("sys", id)].map(verdictOf));
    expect(codes.sort()).toEqual(["ok", "request.settled", "request.settled"]);
    expect((await members("bio:lab")).includes(name)).toBe((await seenBy("pi", id)).status === "approved");
  }
});

describe("a request that can no longer be granted says why", () => {
  test.each([
    ["alreadyMember", [add("bio:club", "ada")]],
    ["personInactive", [editPerson("ada", { active: false })]],
    ["personDeleted", [{ type: "person.delete", person: { email: "ada@example.org" } }]],
    ["groupEnded", [grant("bio:club", "host", "admin"), editGroup("bio:club", { ends: "2001-01-01" })]],
    ["groupDeleted", [deleteGroup("bio:club")]],
    [
      "noDirectMembers",
      [
        grant("bio:club", "host", "admin"),
        remove("bio:club", "host"),
        compose("bio:club", "hidden", "union", "bio:lab"),
      ],
    ],
  ])("%s", async (obstacle, intents) => {
    const id = await asks("ada", "bio:club");
    await must(root, ...intents);
    const before = await everything();
    expect((await approves("host", id)).problems).toMatchObject([{ code: "request.impossible", facts: { obstacle } }]);
    expect(await everything()).toEqual(before);
    await decline(await accessOf("host"), [id], "");
    expect(await seenBy("host", id)).toMatchObject({ status: "closed", answer: OBSTACLES[obstacle] });
  });
});

test("several are one change, and one that is skipped stays pending", async () => {
  const ids = [await asks("ada", "bio:lab"), await asks("bo", "bio:lab"), await asks("host", "bio:lab")];
  await must(root, editPerson("bo", { active: false }));
  expect((await approves("pi", ids)).status).toBe("refused");
  const { changeId, problems } = await approves("pi", ids, {}, { skipInvalid: true });
  expect(problems[0].message).toMatch(/^bo@example.org: .*deactivated/);
  expect((await findRequests(await accessOf("pi"), ids)).map((row) => [row.status, row.changeId])).toEqual([
    ["approved", changeId],
    ["pending", null],
    ["approved", changeId],
  ]);
});

test("a request can be withdrawn, lapses after 30 days, and cannot be made over and over", async () => {
  const first = await asks("ada", "bio:lab");
  await withdraw(await accessOf("ada"), first);
  expect(await verdictOf(approves("pi", first))).toBe("request.settled");

  const second = await asks("ada", "bio:lab");
  await daysPass(29);
  expect(await waitingOn("requests", ["pi"])).toEqual(["pi"]);
  await daysPass(1);
  expect(await waitingOn("requests", ["pi"])).toEqual([]);
  expect((await approves("pi", second)).problems[0].message).toBe("This request has lapsed.");

  for (let time = 0; time < 3; time++) await withdraw(await accessOf("ada"), await asks("ada", "bio:lab"));
  expect(await verdictOf(asks("ada", "bio:lab"))).toBe("request.throttled");
});

test("a request follows its asker through a merge, is in their data, and goes with their erasure", async () => {
  const id = await asks("ada", "bio:lab", "join", "For my thesis");
  const others = await asks("host", "bio:lab", "join", "ada@example.org sent me");
  await must(root, merge("bo", "ada"));
  expect((await listOwnRequests(await accessOf("bo"))).map((row) => row.id)).toEqual([id]);
  await approves("pi", id);
  expect(await members("bio:lab")).toContain("bo");
  const bo = await idOf("bo");
  expect((await personalData(await accessOf("bo"), bo)).requests).toMatchObject([
    { reason: "For my thesis", status: "approved" },
  ]);

  await must(root, { type: "person.delete", person: { id: bo } });
  expect(await verdictOf(erase(await accessOf("sys"), { id: bo }, {}))).toBe("ok");
  expect(await rows(db(), sql`select id, reason from request`)).toEqual([
    { id: others, reason: expect.not.stringContaining("ada@") },
  ]);
});

test("a join link shows a name and lets one ask, until it expires, is replaced or is revoked", async () => {
  await must(root, add("hidden", "host", { role: "manager" }));
  const [host, groupId] = [await accessOf("host"), await idOf("hidden")];
  const make = async (expires) => {
    await makeJoinLink(host, groupId, expires);
    return (await readJoinLink(host, groupId)).url.split("/").at(-1);
  };
  const key = await make(undefined);
  expect(await openJoinLink(key)).toEqual({ groupId, groupName: "hidden", takesNewcomers: false });
  const id = await askByLink(await accessOf("ada"), key, "");
  expect((await seenBy("ada", id)).group).toMatchObject({ id: null, name: "hidden", hint: "" });
  expect(await verdictOf(readGroup(await accessOf("ada"), { id: groupId }))).toBe("group.notFound");
  expect(
    await verdictOf(askAsNewcomer({ key, email: "new@example.org", firstName: "N", lastName: "", reason: "" })),
  ).toBe("joinLink.needsSignIn");

  await daysPass(31);
  const next = await make(null);
  await daysPass(400);
  expect([await verdictOf(openJoinLink(key)), await verdictOf(openJoinLink(next))]).toEqual([
    "joinLink.notFound",
    "ok",
  ]);
  await revokeJoinLink(host, groupId);
  expect(await verdictOf(askByLink(await accessOf("bo"), next, ""))).toBe("joinLink.notFound");

  const brief = await make(undefined);
  await daysPass(31);
  expect(await verdictOf(openJoinLink(brief))).toBe("joinLink.notFound");
  expect(await verdictOf(make("2001-01-01"))).toBe("input.invalid");
});

test("the default length, the schedules and the right to ask pass through JSON, and can be undone", async () => {
  const before = await exported();
  const { changeId } = await must(
    root,
    editGroup("hidden", { membershipMonths: 6, reviewMonths: 3 }),
    { type: "folder.update", folder: { path: "bio" }, fields: { reviewMonths: 12 } },
    grant("hidden", "ada", "request"),
  );
  const file = await exported();
  expect(file).toMatch(/"reviewMonths": ?12.*"membershipMonths": ?6.*"reviewMonths": ?3.*"request"/s);
  await undoChange(root, changeId, {});
  expect(await exported()).toBe(before);

  await emptySite();
  await upload(file, {}, {}, root, "site.json");
  expect(await exported()).toBe(file);
});

test("asking again after a merge makes no second request", async () => {
  const id = await asks("ada", "bio:lab");
  await must(root, merge("bo", "ada"));
  expect(await asks("bo", "bio:lab")).toBe(id);
});
