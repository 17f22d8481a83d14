import { KEYS, PRINTS } from "../lib/testing/ssh-keys";
import { inspect } from "./support/inspect";
import { command } from "./support/server";
import {
  become,
  button,
  confirm,
  expect,
  exported,
  given,
  open,
  openTab,
  planned,
  review,
  section,
  signIn,
  test,
  toast,
  uploadFile,
  withMuster,
} from "./support/site";

const site = withMuster();
test.describe.configure({ mode: "serial", timeout: 180_000 });

const API = "/api/muster/v1";
const read = async (path) => (await site.request(`${API}/${path}`)).json();
const patch = (path, body) => site.request(`${API}/${path}`, { method: "PATCH", body: JSON.stringify(body) });

test("a sysadmin puts a lab on hosts under the name that is offered, and gives a username to whoever needs one", async ({
  page,
}) => {
  await given(site, { "biology:imaging": ["pat:pi", "ada", "bo"], "physics:optics": [] });
  for (const name of ["pat", "ada"]) await patch(`people/${name}@example.org`, { username: name });
  await patch("groups/physics:optics", { posixName: "imaging", gidNumber: 5000 });
  await signIn(page, site);

  await page.goto(`${site.url}/settings/site`);
  const defaults = section(page, "POSIX accounts");
  await defaults.getByLabel("First POSIX number").fill("500");
  await button(defaults, "Save defaults").click();
  await expect(defaults).toContainText("from 1000");
  await defaults.getByLabel("First POSIX number").fill("80000");
  await button(defaults, "Save defaults").click();
  await expect(toast(page, "Settings saved")).toBeVisible();
  await inspect(page, "posix-defaults");

  await open(page, "imaging", "Settings");
  const form = section(page, "POSIX group");
  await expect(form.getByLabel("POSIX name")).toHaveValue("biology-imaging");
  await form.getByLabel("POSIX name").fill("imaging");
  await button(form, "Make it a POSIX group").click();
  await expect(form).toContainText("“biology-imaging” is free");
  await inspect(page, "posix-clash");
  await form.getByLabel("POSIX name").fill("biology-imaging");
  await button(form, "Make it a POSIX group").click();
  await expect(review(page)).toContainText("its DN changes");
  await inspect(page, "posix-review");
  await confirm(page, "Make it a POSIX group");
  await expect(form.getByLabel("Group number")).toHaveValue("80000");

  await openTab(page, "Members");
  const notice = page.getByText("1 person needs a username");
  await inspect(page, "posix-usernames");
  await notice.getByRole("link", { name: "Bo Test" }).click();
  await section(page, "Details").getByLabel("Username").fill("bo");
  await button(section(page, "Details"), "Save").click();
  const account = section(page, "POSIX account");
  await expect(account.getByLabel("User number")).toHaveValue("80003");
  await account.getByLabel("Shell").fill("/bin/zsh");
  await button(account, "Save").click();
  await expect.poll(async () => (await read("people/bo")).loginShell).toBe("/bin/zsh");
  await inspect(page, "posix-account");
});

test("a cluster's passwd file comes in by the form, and goes out by the menu, the API and the command", async ({
  page,
}) => {
  await signIn(page, site);
  await page.goto(`${site.url}/import`);
  await uploadFile(page, "passwd", "root:x:0:0:root:/root:/bin/bash\ncy:x:1500:1500:Cy Fennick,,,:/u/cy:/bin/sh\n");
  await planned(page);
  await inspect(page, "posix-import");
  await button(page, "Apply").click();
  await expect.poll(async () => (await read("people/cy")).uidNumber).toBe(1500);

  await page.goto(`${site.url}/groups`);
  const { text } = await exported(page, "POSIX accounts, as a passwd file");
  expect(text).toContain("cy:*:1500:1500:Cy Fennick:/u/cy:/bin/sh\n");
  expect(await site.export("format=passwd")).toBe(text);
  expect((await command(["export", "--format", "group"], site.settings)).stdout).toContain(
    "biology-imaging:*:80000:ada,bo,pat\n",
  );
});

test("a PI sees their own account and manages their own keys, and nobody else's", async ({ page }) => {
  await become(page, site, "pat");
  await page.goto(`${site.url}/settings`);
  await expect(section(page, "POSIX account")).toContainText("/home/pat");
  const keys = section(page, "SSH keys");
  await keys.getByLabel("Public key").fill("-----BEGIN OPENSSH PRIVATE KEY-----");
  await button(keys, "Add key").click();
  await expect(keys).toContainText("This is a private key");
  await keys.getByLabel("Public key").fill(`${KEYS.ed25519}\n`);
  await button(keys, "Add key").click();
  await expect(keys.getByRole("listitem")).toContainText(PRINTS.ed25519.split(" ")[1]);
  await inspect(page, "posix-keys");
  expect((await read("people/pat")).sshKeys).toEqual([KEYS.ed25519]);
  await button(keys, "Remove ada@example.org").click();
  await expect(keys.getByRole("listitem")).toHaveCount(0);
  await page.goto(`${site.url}/history`);
  await expect(page.getByText(`SSH key removed: ${PRINTS.ed25519}`)).toBeVisible();
  await inspect(page, "posix-history");

  await open(page, "imaging", "Settings");
  await expect(section(page, "POSIX group")).toContainText("80000");
  await expect(section(page, "POSIX group").getByRole("button")).toHaveCount(0);
  await open(page, "Ada Test", "Profile");
  await expect(page.getByRole("main")).not.toContainText(/POSIX|SSH/);
});
