import { inspect } from "./support/inspect";
import {
  addBox,
  button,
  confirm,
  expect,
  heading,
  members,
  openTab,
  pick,
  review,
  row,
  section,
  signIn,
  test,
  withMuster,
} from "./support/site";

const site = withMuster();

async function send(method, path, body = undefined) {
  const response = await site.request(`/api/muster/v1/${path}`, { method, body: JSON.stringify(body) });
  return { status: response.status, ...(await response.json()) };
}

test("an administrator builds a rule from conditions, sees it act and explain itself, and retypes it as a filter", async ({
  page,
}) => {
  test.setTimeout(120_000);
  await send("POST", "attributes", { name: "department" });
  await send("POST", "attributes", { name: "affiliation", type: "list", choices: ["staff", "student"] });
  await site.import(
    "email,first_name,last_name,department,affiliation\nada@example.org,Ada,Test,Biology,staff\nbo@example.org,Bo,Test,Biology,student\ncy@example.org,Cy,Test,Physics,staff",
  );
  await signIn(page, site);
  await page.goto(`${site.url}/groups?new=group`);
  const dialog = page.getByRole("dialog");
  const condition = (number) => dialog.getByRole("group", { name: `Condition ${number}` });
  await dialog.getByLabel("Name", { exact: true }).fill("Biology staff");
  await dialog.getByLabel("Kind").selectOption("Group that follows attributes");
  await condition(1).getByLabel("Field").selectOption("Department");
  await condition(1).getByLabel("Value").fill("Biology");
  await expect(dialog.getByRole("status")).toHaveText("That makes 2 people today.");
  await button(dialog, "Add a condition").click();
  await condition(2).getByLabel("Value").selectOption("staff");
  await expect(dialog.getByRole("status")).toHaveText("That makes 1 person today.");
  await inspect(page, "rule-conditions");
  await button(dialog, "Create").click();

  await expect(heading(page)).toHaveText("Biology staff");
  // Without the toast, which would fade while the page is being checked.
  await page.reload();
  await expect(page.getByText("Department is “Biology” and Affiliation includes “staff”")).toBeVisible();
  await expect(row(page, "ada@example.org")).toBeVisible();
  await expect(addBox(page).or(button(page, /^Remove/))).toHaveCount(0);
  await inspect(page, "rule-members");
  await button(page, "Check someone").click();
  await pick(dialog, "Person", "Bo Test");
  await expect(section(dialog, "The rule of Biology staff")).toContainText(
    "Holds: Department is “Biology”Fails: Affiliation includes “staff”",
  );
  await inspect(page, "rule-why");
  await button(dialog, "Close").click();

  const edit = await send("PATCH", "people/bo@example.org", { attributes: { affiliation: ["staff"] } });
  expect(edit.summary).toMatchObject({ peopleChanged: 1, membersAdded: 1 });
  expect(await send("PUT", "groups/Biology%20staff/members/cy@example.org", {})).toMatchObject({
    status: 422,
    problems: [{ code: "group.hasFilter" }],
  });

  await openTab(page, "Structure");
  await inspect(page, "rule-structure");
  await button(page, "Change the rule…").click();
  await button(dialog, "Type it as a filter").click();
  const typed = dialog.getByLabel("Filter");
  await expect(typed).toHaveValue('department eq "Biology" and affiliation eq "staff"');
  await typed.fill('dept eq "Biology"');
  await expect(dialog.getByRole("status")).toHaveText("There is no attribute “dept” to filter by.");
  const filter = 'affiliation eq "staff" and not (department sw "Bio")';
  await typed.fill(filter);
  await expect(dialog.getByRole("status")).toHaveText("That makes 1 person today.");
  await inspect(page, "rule-typed");
  await button(dialog, "Preview").click();
  await expect(review(page)).toContainText("2 members to remove");
  await inspect(page, "rule-plan");
  await confirm(page, "Save the rule");
  expect([await members(site, "Biology staff"), await send("GET", "groups/Biology%20staff")]).toMatchObject([
    ["cy"],
    { filter },
  ]);

  expect(await send("PATCH", "groups/Biology%20staff", { filter: null })).toMatchObject({
    item: { filter: null },
    problems: [{ code: "rule.membersStay" }],
  });
});
