import { sql } from "drizzle-orm";
import { beforeEach, expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { accessReport } from "@/lib/history/access-report";
import { feedChange } from "@/lib/history/feed";
import { occasionOf } from "@/lib/history/occasion";
import { undoChange } from "@/lib/history/undo/undo";
import { HIDDEN_GROUP } from "@/lib/model/group";
import { daysPass, verdictOf, waitingOn } from "@/lib/testing/inbox";
import {
  accessOf,
  actor,
  add,
  compose,
  editGroup,
  everything,
  folderId,
  given,
  grant,
  idOf,
  members,
  must,
  newPerson,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { HOUSEKEEPING } from "@/lib/workflows/housekeeping";
import { INBOX_SCHEDULE } from "@/lib/workflows/inbox/schedule";
import { completeReview, decide } from "./decide";
import { findReview, folderProgress, reviewsAfter } from "./list";
import { listInherited, listReviewed, ReviewQuery } from "./members";
import { cancelReview, startReviews } from "./start";

withSite();

beforeEach(async () => {
  await given({
    "bio:lab": ["pi:pi", "manager:manager", "ada", "bo", "cy"],
    "bio:club": ["host:manager", "ada"],
    "bio:empty": [],
    core: ["dean", "dee", "bo"],
    trained: ["dee"],
  });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }), grant("bio:", "dean", "admin"));
});

const openReviews = async () => reviewsAfter(await accessOf(), { status: "open" }, { after: 0, limit: 100 });
async function start(name = "dean", path = "bio:lab") {
  await startReviews(await accessOf(name), { of: { groupId: await idOf(path) } }, {});
  return (await openReviews()).find(({ group }) => group.hint === path).id;
}
const ids = (...names) => Promise.all(names.map(idOf));
const marks = async (name, id, chosen, keep) =>
  decide(await accessOf(name), id, [
    { chosen: Array.isArray(chosen) ? await ids(...chosen) : ReviewQuery.parse(chosen), keep },
  ]);
const completes = async (name, id, how = {}, run = {}) => completeReview(await accessOf(name), id, how, run);
async function sheet(id, query = {}) {
  const access = await accessOf("pi");
  return (await listReviewed(access, await findReview(access, id), ReviewQuery.parse(query))).rows;
}
const short = ({ hint }) => hint.replace("@example.org", "");
async function confirmed(query = {}) {
  const { batches } = await accessReport(await accessOf(), { group: await idOf("bio:lab"), ...query });
  const found = {};
  for await (const batch of batches)
    for (const row of batch) if (row.role) found[short(row.person)] = row.confirmed && short(row.confirmed.by);
  return found;
}

test("decisions are saved, change nothing until the end, and are then one change that can be undone", async () => {
  const id = await start();
  expect(await start()).toBe(id);
  await marks("manager", id, ["ada"], true);
  await marks("manager", id, ["bo", "cy"], false);
  expect((await findReview(await accessOf("pi"), id)).counts).toEqual({ keep: 1, remove: 2, undecided: 2 });
  expect(await members("bio:lab")).toHaveLength(5);
  expect((await confirmed()).ada).toBeUndefined();

  const before = new Date().toISOString();
  const { changeId } = await completes("pi", id);
  expect(await members("bio:lab")).toEqual(["ada", "manager:manager", "pi:pi"]);
  expect(occasionOf(await feedChange(await accessOf("pi"), changeId))).toBe("in a review");
  expect(await findReview(await accessOf("pi"), id)).toMatchObject({
    status: "completed",
    changeId,
    counts: { keep: 3, remove: 2 },
  });
  expect(await confirmed()).toEqual({ ada: "manager", manager: "pi", pi: "pi" });
  expect((await confirmed({ to: before })).ada).toBeUndefined();

  await undoChange(await actor("pi"), changeId, {});
  expect(await confirmed()).toMatchObject({ ada: "manager", bo: undefined, cy: undefined });
});

test("a refused review stays open and loses nothing", async () => {
  const id = await start();
  await marks("manager", id, ["ada", "pi"], false);
  const { version } = await findReview(await accessOf("pi"), id);
  await must(root, add("bio:lab", "dee"));
  const before = await everything();
  expect(await verdictOf(completes("manager", id, {}, { skipInvalid: true }))).toBe("forbidden.lab");
  expect(await verdictOf(completes("pi", id))).toBe("lab.needsPi");
  expect(await verdictOf(completes("pi", id, { remove: [], seen: version }))).toBe("review.stale");
  expect(await verdictOf(completes("pi", id, { remove: await ids("ada", "host") }))).toBe("member.notInGroup");
  expect(await verdictOf(marks("pi", id, ["host"], true))).toBe("member.notInGroup");
  expect(await verdictOf(completes("ada", id))).toBe("review.notFound");
  expect(await verdictOf(cancelReview(await accessOf("pi"), id))).toBe("forbidden.cancelReview");
  expect(await everything()).toEqual(before);

  // A list that is given takes the place of the marks.
  await completes("pi", id, { remove: await ids("cy") });
  expect(await members("bio:lab")).toEqual(["ada", "bo", "dee", "manager:manager", "pi:pi"]);
  expect(await confirmed()).toMatchObject({ ada: "pi", pi: "pi" });
});

test("two who finish at once make one change", async () => {
  const id = await start();
  const [ada, bo] = await ids("ada", "bo");
  const codes = await Promise.all(
    [completes("pi", id, { remove: [ada] }), completes("manager", id, { remove: [bo] })].map(verdictOf),
  );
  expect(codes.sort()).toEqual(["ok", "review.ended"]);
  expect(await members("bio:lab")).toHaveLength(4);
});

test("what is new comes first, and a membership that is edited after its decision is undecided again", async () => {
  const first = await start();
  expect((await sheet(first)).filter(({ novelty }) => novelty)).toEqual([]);
  await completes("pi", first);
  await must(root, add("bio:lab", "host"), add("bio:lab", "cy", { ends: "2090-01-01" }), remove("bio:lab", "bo"));
  await must(root, add("bio:lab", "bo"));

  const id = await start();
  expect((await sheet(id)).map(({ member, novelty }) => `${short(member)} ${novelty}`).slice(0, 4)).toEqual([
    "host new",
    "bo new",
    "cy changed",
    "ada null",
  ]);
  await marks("pi", id, { show: "new" }, false);
  await must(root, add("bio:lab", "cy", { ends: "2091-01-01" }));
  await completes("pi", id);
  expect(await members("bio:lab")).toEqual(["ada", "cy", "manager:manager", "pi:pi"]);
});

test("people who come through a group or a rule are shown with where to remove them", async () => {
  await given({ both: [], outer: ["@core"] });
  await must(
    root,
    compose("both", "core", "intersection", "trained"),
    add("bio:lab", "@outer"),
    add("bio:lab", "@both"),
    grant("core", "pi", "view"),
    grant("outer", "pi", "view"),
  );
  const [id, access] = [await start(), await accessOf("pi")];
  const { rows: inherited } = await listInherited(access, await findReview(access, id), 1);
  expect(inherited.map(({ person, through }) => [short(person), ...through.map(({ name }) => name).sort()])).toEqual([
    ["dean", "core"],
    ["dee", HIDDEN_GROUP, "core"],
  ]);
  expect((await sheet(id, { q: "bo@" }))[0].alsoThrough.map(short)).toEqual(["core"]);
  const warnings = async (...names) =>
    (await completes("pi", id, { remove: await ids(...names) }, { dryRun: true })).problems.map(
      ({ message }) => message,
    );
  expect(await warnings("bo", "cy")).toEqual(["bo@example.org stays a member through core."]);
  expect(await warnings("bo", "outer")).toEqual([]);
});

test("an overdue review goes to the folder's admins too, and silence removes nobody", async () => {
  await start();
  const everyone = ["pi", "manager", "ada", "dean", "sys"];
  await daysPass(16);
  expect((await openReviews())[0].isOverdue).toBe(true);
  expect(await waitingOn("reviews", everyone)).toEqual(["pi", "manager"]);
  await daysPass(7);
  expect(await waitingOn("reviews", everyone)).toEqual(["pi", "manager", "dean"]);
  await daysPass(1000);
  await INBOX_SCHEDULE.run();
  await HOUSEKEEPING.run();
  expect([await members("bio:lab"), await openReviews()].map((list) => list.length)).toEqual([5, 1]);
});

test("a review does not wait on someone who edits the members and cannot see them", async () => {
  await given({ "bio:blind": ["ada"] });
  await must(root, grant("bio:blind", "dee", "update"));
  await start("dean", "bio:blind");
  expect(await waitingOn("reviews", ["dee", "dean"])).toEqual(["dean"]);
  await must(root, grant("bio:blind", "dee", "read"));
  expect(await waitingOn("reviews", ["dee", "dean"])).toEqual(["dee"]);
});

test("the planner is told when many reviews start at once", async () => {
  await given(Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`bio:many:g${n}`, ["ada"]])));
  await startReviews(await accessOf("dean"), { of: { folderId: await folderId("bio:many") } }, {});
  expect(await rows(db(), sql`select reltuples from pg_class where relname = 'review'`)).toEqual([{ reltuples: 500 }]);
});

test("a folder's review covers its groups with members, shows progress, and comes again by its schedule", async () => {
  const [dean, folder] = [await accessOf("dean"), await folderId("bio")];
  expect(await verdictOf(startReviews(await accessOf("pi"), { of: { folderId: folder } }, {}))).toBe(
    "forbidden.folder",
  );
  expect((await startReviews(dean, { of: { folderId: folder }, everyMonths: 6 }, {})).started).toBe(2);
  const idIn = async (path) => (await openReviews()).find(({ group }) => group.hint === path).id;
  await completes("pi", await idIn("bio:lab"));
  expect(await folderProgress(dean, folder, 1)).toMatchObject({ total: 2, completed: 1, overdue: 0, unreviewed: 0 });
  await cancelReview(dean, await idIn("bio:club"));
  expect(await folderProgress(dean, folder, 1)).toMatchObject({ total: 1, completed: 1, unreviewed: 1 });

  // A group can be reviewed more often than its folder asks, and not less.
  await must(root, editGroup("bio:lab", { reviewMonths: 12 }), editGroup("bio:club", { reviewMonths: 3 }));
  const openAfter = async (days) => {
    await daysPass(days);
    await INBOX_SCHEDULE.run();
    return (await openReviews()).map(({ group, startedBy }) => `${group.hint} ${startedBy}`);
  };
  expect(await openAfter(80)).toEqual([]);
  expect(await openAfter(20)).toEqual(["bio:club null"]);
  expect(await openAfter(90)).toEqual(["bio:club null", "bio:lab null"]);
});

test("a group cannot put off its folder's review, by a distant day or by cancelling its own", async () => {
  const [pi, dean] = [await accessOf("pi"), await accessOf("dean")];
  const [lab, bio] = [{ groupId: await idOf("bio:lab") }, { folderId: await folderId("bio") }];
  await cancelReview(pi, await start("pi"));

  await startReviews(pi, { of: lab, due: "2090-01-01" }, {});
  await startReviews(dean, { of: bio, due: "2080-01-01", everyMonths: 1 }, {});
  const [{ id, dueAt }] = await openReviews();
  expect(dueAt).toMatch(/^2080/);
  expect(await verdictOf(cancelReview(pi, id))).toBe("forbidden.cancelReview");

  await daysPass(32);
  await INBOX_SCHEDULE.run();
  await daysPass(16);
  expect((await findReview(pi, id)).isOverdue).toBe(true);
});

// Last, since so many people are slow to clear away.
test("a group of 5,000 is done by filter, which passes over its leaders", async () => {
  await given({ "bio:lab": Array.from({ length: 5000 }, (_, n) => `${n % 5 ? "staff" : "guest"}${n}`) });
  const id = await start();
  await marks("pi", id, {}, false);
  await marks("pi", id, { q: "staff" }, true);
  expect((await sheet(id, { show: "undecided" })).map(({ member }) => short(member))).toEqual(["manager", "pi"]);
  expect((await completes("pi", id)).summary.membersRemoved).toBe(1003);
  expect((await findReview(await accessOf("pi"), id)).counts).toEqual({ keep: 4002, remove: 1003, undecided: 0 });
});
