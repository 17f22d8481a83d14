import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import { writeBackup } from "@/db/backup/backup";
import { checkBackup, restoreBackup } from "@/db/backup/restore";
import { writeDb } from "@/db/connection";
import { dayAfter, today } from "@/lib/base/dates";
import { joinsAndLeaves } from "@/lib/history/home";
import { undoChange } from "@/lib/history/undo/undo";
import { asks, verdictOf } from "@/lib/testing/inbox";
import { linesOf } from "@/lib/testing/posix";
import {
  accessOf,
  codesOf,
  emptySite,
  everything,
  exported,
  folderId,
  given,
  members,
  must,
  newPerson,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { countInbox } from "@/lib/workflows/inbox/counts";
import { approve } from "@/lib/workflows/requests/decide";
import { listPending } from "@/lib/workflows/requests/list";
import { listWaitingReviews } from "@/lib/workflows/reviews/list";
import { startReviews } from "@/lib/workflows/reviews/start";
import { loadSampleData } from "./load";
import { holdsSampleData, removeSampleData } from "./remove";

withSite();

async function sampled() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const [access, empty] = [await accessOf("sys"), await exported()];
  await loadSampleData(access);
  return { access, empty };
}

test("the sample has a year of past, beside which the site's own changes keep their times", async () => {
  const { access } = await sampled();
  const at = async (days) => JSON.parse(await exported({ at: new Date(Date.now() - days * 86_400_000).toISOString() }));
  const [before, spring, now] = [await at(400), await at(200), await at(0)];
  expect([
    before.memberships.length,
    spring.memberships.length > 500,
    now.memberships.length > spring.memberships.length,
  ]).toEqual([0, true, true]);
  expect([spring, now].map(({ people }) => people.some(({ email }) => email === "sys@example.org"))).toEqual([
    false,
    true,
  ]);
  expect((await joinsAndLeaves(access)).filter(({ joins }) => joins > 0).length).toBeGreaterThan(8);
});

test("the sample has a request that can be granted and a review that is due, also when it is loaded again", async () => {
  const { access } = await sampled();
  await removeSampleData(access, {});
  expect(await countInbox(access)).toMatchObject({ requests: 0, reviews: 0 });
  await loadSampleData(access);

  const [mine, others] = [await listPending(access, "mine", 1), await listPending(access, "others", 1)];
  expect([mine.total, others.total]).toEqual([1, 2]);
  const ids = [...mine.rows, ...others.rows].map(({ id }) => id);
  expect(await approve(access, ids, {}, {})).toMatchObject({ status: "applied", problems: [] });
  const { rows: reviews } = await listWaitingReviews(access, 1);
  expect(reviews).toMatchObject([
    { startedBy: "sys@example.org", dueAt: `${dayAfter(today("UTC"), { days: 4 })}T00:00:00.000Z` },
  ]);
});

test("the sample has two POSIX groups, whose people have accounts", async () => {
  await sampled();
  const filled = (await linesOf("group")).filter((line) => !line.endsWith(":"));
  expect(filled.map((line) => line.split(":")[0]).sort()).toEqual(["birchall-lab", "hpc-operators"]);
  expect((await linesOf("passwd")).length).toBeGreaterThan(10);
});

test("a backup of the sample, with its inbox and its numbers, restores every row, and the site goes on", async ({
  onTestFinished,
}) => {
  const file = `${mkdtempSync(`${tmpdir()}/muster-`)}/site.backup`;
  onTestFinished(() => rmSync(path.dirname(file), { recursive: true }));
  const { access } = await sampled();
  const before = await everything();
  await writeBackup(writeDb(), file);
  await emptySite();
  await restoreBackup(writeDb(), await checkBackup(file, "db/migrations"), "db/migrations");
  expect(await everything()).toEqual(before);

  const { started } = await startReviews(access, { of: { folderId: await folderId("physics") } }, {});
  expect([started > 0, await verdictOf(asks("sys", "institute:staff"))]).toEqual([true, "ok"]);
});

test("removing the sample leaves the site as it was, and can be undone", async () => {
  const { access, empty } = await sampled();
  const full = await exported();
  expect(await holdsSampleData(access)).toBe(true);

  const removal = await removeSampleData(access, {});
  expect(removal).toMatchObject({ status: "applied", problems: [] });
  expect(await exported()).toBe(empty);
  expect(await holdsSampleData(access)).toBe(false);

  expect(codesOf(await undoChange(access.actor, removal.changeId))).toEqual([]);
  expect(await exported()).toBe(full);
});

test("one's own people and groups outlast the sample, even from a file of the same name", async () => {
  const { access } = await sampled();
  await given({ "biology:mine": ["own", "ada.ashgrove", "@biology:all"] });
  await upload("group,email\nalso-mine,own@example.org", {}, {}, { ...access.actor, door: "import" }, "Sample data");

  expect(codesOf(await removeSampleData(access, {}))).toEqual(["folder.notEmpty"]);
  expect([await members("biology:mine"), await members("also-mine")]).toEqual([["own"], ["own"]]);
  expect(await holdsSampleData(access)).toBe(false);
});
