// What a PI and a student do, on a phone.
import { inspect } from "./support/inspect";
import {
  addBox,
  become,
  button,
  confirm,
  expect,
  given,
  heading,
  inDays,
  members,
  open,
  openTab,
  paste,
  review,
  row,
  section,
  test,
  toast,
  withMuster,
} from "./support/site";

const site = withMuster();
const PHONE = { width: 375, height: 720 };
test.use({ viewport: PHONE });
test.describe.configure({ mode: "serial" });

async function look(page, name) {
  await inspect(page, name);
  await page.setViewportSize(PHONE);
}

async function asPi(page) {
  await become(page, site, "ng");
  await section(page, "My labs").getByRole("link").click();
  await expect(heading(page)).toHaveText("lab");
}

test("a PI adds two, is asked for the name of the new one, and can still correct it", async ({ page }) => {
  await given(site, {
    lab: ["ng:pi", "ada:member:2088-03-04", `bo:member:${inDays(5)}`, "cy"],
    pool: ["di"],
    dept: ["@lab", "head:manager"],
    staff: ["head"],
  });
  await asPi(page);
  await look(page, "phone-members");
  expect((await row(page, "Cy Test").boundingBox()).height).toBeLessThan(50);
  await addBox(page).fill("di@example.org, nia@example.org");
  await page.getByLabel("Name of nia@example.org, who is new").fill("Nia Nwe");
  await look(page, "phone-add");
  await button(page, "Add 2 people").click();
  await expect(review(page).getByRole("region", { name: "Planned changes" }).getByRole("listitem")).toHaveText([
    /Nia Nwe New.*Add to lab/,
    /Di Test.*Add to lab/,
  ]);
  await look(page, "phone-plan");
  await confirm(page, "Add");
  await page.getByRole("link", { name: "Nia Nwe" }).click();
  await openTab(page, "Profile");
  await page.getByLabel("Last name").fill("New");
  await button(page, "Save").click();
  await expect(heading(page)).toHaveText("Nia New");
});

test("pasted rows are people, a name may be turned round, and a namesake is flagged", async ({ page }) => {
  await asPi(page);
  await paste(page, addBox(page), "Ed\tOz\ted@example.org\nFay\tNg\tfay@example.org");
  await expect(page.getByRole("list", { name: "People to add" }).getByRole("listitem")).toHaveText(["Ed Oz", "Fay Ng"]);
  await addBox(page).fill("Test, Head");
  await button(page, "Add").click();
  await expect(review(page)).toContainText("1 member to add");
  await button(review(page), "Cancel").click();
  await addBox(page).fill("Ada Test <other.ada@example.org>");
  await button(page, "Add").click();
  await expect(review(page)).toContainText("someone of that name is here already, as ada@example.org");
  await confirm(page, "Add the existing one");
  await expect(toast(page, "is a member already")).toBeVisible();
});

test("a PI sets an end by a preset, appoints a manager, and is told when a date ends someone's access", async ({
  page,
}) => {
  await asPi(page);
  await button(page, "Edit Di Test").click();
  await look(page, "phone-edit");
  await button(page, "In a year").click();
  await button(page, "Save").click();
  await expect(row(page, "Di Test")).toContainText("Until");
  await button(page, "Edit Cy Test").click();
  await button(page, "Make manager").click();
  await expect(row(page, "Cy Test")).toContainText("Manager");
  await button(page, "Edit Di Test").click();
  await page.getByRole("dialog").getByLabel("Last day").fill("yesterday");
  await button(page, "Save").click();
  await expect(toast(page, "The access of Di Test has ended")).toBeVisible();
  await button(page, "Remove Nia New").click();
  await expect(row(page, "Nia New")).toBeHidden();

  await page.getByLabel("Select Ada Test").check();
  const [over, under] = [toast(page, "Removed Nia New"), section(page, "Selected members")];
  await expect
    .poll(
      async () => (await under.boundingBox()).y - (await over.evaluate((each) => each.getBoundingClientRect().bottom)),
    )
    .toBeGreaterThan(0);

  await button(page, "More options").click();
  await page.getByRole("link", { name: "Former" }).click();
  await expect(page.getByRole("row")).toHaveText([/Name/, /Di Test.*Until/, /Nia New.*Removed .* by Ng Test/]);
  await look(page, "phone-former");
});

test("a student sees how and until when they belong, and whom to ask to renew, join or leave", async ({ page }) => {
  const toAll = (privilege) => ({ group: "pool", everyone: true, privilege });
  await site.import({
    format: "muster",
    groups: [{ path: "news", composite: { operator: "union", left: "staff", right: "lab" } }, { path: "choir" }],
    memberships: [{ group: "choir", person: "head@example.org", role: "manager" }],
    grants: [toAll("optin"), toAll("optout"), { group: "choir", everyone: true, privilege: "view" }],
  });
  await become(page, site, "bo");
  await expect(section(page, "My groups").getByRole("link", { name: /^dept/ })).toContainText(/Via lab · Until/);
  await expect(button(section(page, "Ending soon"), "Ask to renew")).toBeVisible();
  await look(page, "student-home");

  await open(page, "lab");
  await expect(button(page, "Ask to leave")).toBeVisible();
  await look(page, "student-lab");
  await open(page, "news");
  await expect(page.getByText("You are in it through lab. To leave, ask an administrator.")).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText(/can’t see or|edit those groups/);
  await open(page, "choir");
  await expect(page.getByText("To join, ask Head Test.")).toBeVisible();

  await page.goto(`${site.url}/groups`);
  await expect(page.getByRole("row").filter({ hasText: "Open to join" })).toHaveText([/pool/]);
  await page.getByRole("link", { name: "pool" }).click();
  await button(page, "Join").click();
  await button(page, "Leave").click();
  await expect(button(page, "Join")).toBeVisible();

  await page.goto(`${site.url}/settings`);
  await expect(section(page, "Your details")).toContainText("Only a system administrator can change that.");
});

test("a PI renews everyone for a year, which shortens nobody, and mails the lab", async ({ page }) => {
  await asPi(page);
  await expect(page.getByRole("link", { name: "Email" })).toHaveAttribute(
    "href",
    "mailto:ada@example.org,bo@example.org,cy@example.org,ng@example.org",
  );
  await page.getByLabel("Select all on this page").check();
  await look(page, "phone-chosen");
  await button(page, "Extend by…").click();
  await look(page, "phone-extend");
  await button(page, "Preview").click();
  await expect(review(page)).toContainText(/2 memberships to change.*until 4 Mar 2088 → 4 Mar 2089/);
  await confirm(page, "Extend");
  await expect(row(page, "Ada Test")).toContainText("Until 4 Mar 2089");
  await expect(row(page, "Cy Test")).not.toContainText("Until");
  expect(await members(site, "lab")).toContain("ng:pi");
});
