import { rmSync } from "node:fs";
import { newDataDir, startMuster } from "./support/server";
import { button, expect, expectSignedIn, heading, linkIn, pick, row, test, toast, uploadFile } from "./support/site";

const BAD_ROWS = {
  17: "team-3,not-an-address,No,Body,member",
  5000: "team-4,ok@example.org,Bad,Role,overlord",
  10001: ",lost@example.org,No,Group,member",
};

function roster() {
  const rows = Array.from(
    { length: 10_000 },
    (_, index) =>
      BAD_ROWS[index + 2] ?? `team-${index % 200},p${index % 2503}@example.org,Pat,Number${index % 2503},member`,
  );
  return ["Group Name,Email Address,First Name,Last Name,Role", ...rows].join("\r\n");
}

test("a new user starts Muster, imports 10,000 rows of which three are bad, edits a group, and finds it all after a restart", async ({
  page,
}) => {
  const MUSTER_DATA_DIR = newDataDir();
  let site = await startMuster({ MUSTER_DATA_DIR }, { entry: "bin/start.js" });
  try {
    await expect.poll(() => linkIn(site.run.stdout)).toBeTruthy();
    const link = linkIn(site.run.stdout);
    await page.goto(link);
    await page.getByLabel("First name").fill("Robin");
    await page.getByLabel("Email").fill("robin@example.org");
    await page.getByLabel("Password").fill("short");
    await button(page, "Create account").click();
    await expect(page.getByText("A password needs between 8 and 256 characters.")).toBeVisible();
    await page.getByLabel("Password").fill("long enough now");
    await button(page, "Create account").click();
    await expectSignedIn(page);

    await page.getByRole("link", { name: "Import a file" }).click();
    await uploadFile(page, "roster.csv", roster());
    await expect(page.getByText("3 rows have a problem")).toBeVisible();
    await expect(row(page, "“not-an-address” is not an email address")).toContainText("17");
    await expect(row(page, "“overlord” is not a role")).toContainText("5000");
    await expect(row(page, "The group is missing")).toContainText("10001");
    await button(page, "Skip 3 bad rows and apply the rest").click();
    await expect(
      page.getByText("200 groups created, 2,503 people created, 9,997 members added. 3 rows were skipped."),
    ).toBeVisible();

    await page.getByRole("link", { name: "Go to groups" }).click();
    await page.getByRole("searchbox").fill("team-199");
    await page.getByRole("link", { name: "team-199" }).click();
    await pick(page, "Add people or a group", "Robin", "rob");
    await button(page, "Add").click();
    await expect(toast(page, "Added Robin")).toBeVisible();
    await button(page, "Remove Pat Number199").click();
    await expect(row(page, "p199@example.org")).toBeHidden();

    expect(await site.stop()).toBe(0);
    site = await startMuster(site.settings, { entry: "bin/start.js" });
    expect(linkIn(site.run.stdout)).toBeUndefined();
    await page.reload();
    await expect(heading(page)).toHaveText("team-199");
    await expect(row(page, "robin@example.org")).toBeVisible();
    await expect(row(page, "p399@example.org")).toBeVisible();
    await expect(row(page, "p199@example.org")).toBeHidden();
    await expect(page.getByRole("link", { name: /^Members ?49$/ })).toBeVisible();

    await page.goto(link);
    await expect(heading(page)).toHaveText("This link no longer works");
  } finally {
    await site.stop();
    rmSync(MUSTER_DATA_DIR, { recursive: true });
  }
});
