import { button, confirm, expect, heading, members, pick, signIn, test, withMuster } from "./support/site";
import { changesDuring, clientsOf, exported, importDocument, mail, undo } from "./support/vendor-apis";

const site = withMuster();
const { labkey, rspace, oracle } = clientsOf(site);

const LAB = "Okafor Lab";
const PEOPLE = ["mina", "tove", "ravi"].map(mail);

/** Neither LabKey nor Oracle has a word for a lab or a PI, so their groups are given those two facts afterwards. */
const makeLab = () =>
  importDocument(site, {
    groups: [{ path: LAB, kind: "lab" }],
    memberships: [{ group: LAB, person: PEOPLE[0], role: "pi" }],
  });

const DOORS = {
  async console(page) {
    await signIn(page, site);
    await page.goto(`${site.url}/groups?new=lab`);
    await page.getByRole("dialog").getByLabel("Name").fill(LAB);
    await pick(page.getByRole("dialog"), "PI", PEOPLE[0]);
    await button(page, "Create").click();
    await expect(heading(page)).toHaveText(LAB);
    await page.getByRole("combobox", { name: "Add people or a group" }).fill(PEOPLE.slice(1).join(", "));
    await button(page, "Add 2 people").click();
    await confirm(page, "Add");
  },
  async rspace() {
    const users = PEOPLE.map((username, index) => ({ username, roleInGroup: index === 0 ? "PI" : "DEFAULT" }));
    await rspace("POST", "/sysadmin/groups", { displayName: LAB, users });
  },
  async labkey() {
    const body = { groupName: LAB, createGroup: true, method: "add", members: PEOPLE.map((email) => ({ email })) };
    await labkey("POST", "/security-bulkUpdateGroup.api", body);
    await makeLab();
  },
  async oracle() {
    const users = PEOPLE.map((userlogin) => ({ userlogin }));
    await oracle("POST", "/v2/groups/add", { groups: [{ groupname: LAB, members: { users } }] });
    await makeLab();
  },
};

test("the same lab, built through each door, gives the same export, and undo takes each away", async ({ page }) => {
  await importDocument(site, {
    people: PEOPLE.map((email, index) => ({ email, siteRole: index === 0 ? "pi" : "user" })),
  });
  const before = await exported(site);
  let first;
  for (const [door, build] of Object.entries(DOORS)) {
    const changes = await changesDuring(site, () => build(page));
    expect(changes[0].door).toBe(door);
    expect(await members(site, LAB), door).toEqual(["mina:pi", "ravi", "tove"]);
    const after = await exported(site);
    first ??= after;
    expect(after, door).toEqual(first);
    for (const change of changes.reverse()) await undo(site, change);
    expect(await exported(site), door).toEqual(before);
  }
});
