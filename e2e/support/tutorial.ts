// Follows docs/tutorial.md. Its commands, what they print and the names of its buttons are read from the page itself.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { Client } from "ldapts";
import { freePort } from "@/db/embedded/server";
import { ADMIN, environment } from "./server";
import {
  button,
  confirm,
  expect,
  expectSignedIn,
  linkIn,
  open,
  openTab,
  pick,
  planned,
  review,
  row,
  section,
  submitSignIn,
  toast,
} from "./site";

const PAGE = readFileSync("docs/tutorial.md", "utf8");

/** A control's name, which the page must have in bold. */
function named(name) {
  expect(PAGE.replace(/\s+/g, " ")).toContain(`**${name}**`);
  return name;
}

const press = (scope, name) => button(scope, named(name)).click();
const follow = (scope, name) => scope.getByRole("link", { name: named(name), exact: true }).click();
const linesOf = (text) => text.split(/\r?\n/).filter(Boolean);

/** Each `sh` block, with the lines of the block straight after it, which show what it prints. */
const commandsIn = (page) =>
  Array.from(page.matchAll(/^```sh\n(.*?)^```\n(?:\n```(?:text|ldif)\n(.*?)^```\n)?/gms), ([, script, shown = ""]) => ({
    script,
    shown: linesOf(shown),
  }));

/** A shell in a process group of its own, so that it can be sent Ctrl-C as a terminal would send it. */
function openTerminal(cwd, settings) {
  // Through a real pipe, since Node's is a socket, which a command that ends its output would end for the shell too.
  const line = "sh -e 2>&1 | (trap '' INT; cat)";
  const shell = spawn(line, { shell: true, cwd, env: environment(settings), detached: true });
  const closed = once(shell, "close");
  const hasEnded = () => shell.exitCode !== null || shell.signalCode !== null;
  let printed = "";
  shell.stdout.on("data", (data) => {
    printed += data;
  });

  /** Gives what the script has printed by the time that it ends, or prints `until`. */
  async function run(script, { until = /^finished\n/m, timeout = 60_000 } = {}) {
    printed = "";
    shell.stdin.write(`{\n${script}\n} </dev/null; printf '\\nfinished\\n'\n`);
    await expect.poll(() => until.test(printed) || hasEnded(), { timeout, message: script }).toBe(true);
    expect(hasEnded(), `${script}\n${printed}`).toBe(false);
    return printed.replace(/\nfinished\n$/, "");
  }

  function close() {
    if (!hasEnded()) process.kill(-shell.pid, "SIGINT");
    shell.stdin.destroy();
    return closed;
  }
  return { run, close };
}

/** Does what ldapsearch would with these arguments, for a machine that has only Node. */
async function searchWithoutLdapsearch(args) {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }];
  const options = { x: flag, L: flag, H: text, D: text, w: text, b: text };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [filter, ...attributes] = positionals;
  const client = new Client({ url: values.H });
  await client.bind(values.D, values.w);
  const { searchEntries } = await client.search(values.b, { filter, attributes }).finally(() => client.unbind());
  return searchEntries
    .flatMap((entry) => Object.entries(entry))
    .flatMap(([name, held]) => [held].flat().map((value) => `${name}: ${value}`))
    .join("\n");
}

/**
 * `install` is given the first step, as a function of what to install, and the folder that the step makes. It has to leave
 * Muster there.
 */
export async function followTutorial(page, { install, ldapsearch = searchWithoutLdapsearch }) {
  const home = mkdtempSync(path.join(tmpdir(), "muster-tutorial-"));
  // Root runs the database as nobody.
  chmodSync(home, 0o755);
  const folder = path.join(home, "muster-tutorial");
  const commands = commandsIn(PAGE.replaceAll("1389", String(await freePort())));
  const settings = {
    PORT: String(await freePort()),
    npm_config_audit: "false",
    npm_config_prefer_offline: "true",
    npm_config_update_notifier: "false",
    // If Muster is not there, npx is to fail, and not to fetch a namesake.
    npm_config_yes: "false",
  };
  const [first, second] = [openTerminal(home, settings), openTerminal(home, settings)];

  async function typeNext(terminal = second, until = undefined) {
    const { script, shown } = commands.shift();
    const printed = await terminal.run(script, { until });
    for (const line of shown) expect(printed).toContain(line);
    return printed;
  }

  /** The shell works the arguments out. */
  async function searchNext() {
    const { script, shown } = commands.shift();
    const args = await second.run(`ldapsearch() { printf '%s\\n' "$@"; }\n${script}`);
    expect(linesOf(await ldapsearch(linesOf(args))).sort()).toEqual(shown.sort());
  }

  const privateWindow = await page.context().browser().newPage();
  try {
    const installing = commands.shift();
    await install((from) => first.run(`MUSTER='${from}'\n${installing.script}`, { timeout: 800_000 }), folder);
    await first.run(`cd '${folder}'`);
    await setUp(page, linkIn(await typeNext(first, /key=\w+\n/)));
    await typeNext();
    await importRoster(page, path.join(folder, "roster.csv"));
    await nestLab(page);
    await openLabToRequests(privateWindow, linkIn(await typeNext()));
    await askAndApprove(privateWindow, linkIn(await typeNext()));
    await second.run(`TOKEN=${await makeServiceAccount(page)}`);
    await searchNext();
    await undoApproval(page);
    await searchNext();
    expect(await typeNext()).not.toContain("dee@example.org");
    expect(commands).toEqual([]);
  } finally {
    await Promise.all([privateWindow.close(), first.close(), second.close()]);
    rmSync(home, { recursive: true });
  }
}

async function setUp(page, link) {
  await page.goto(link);
  await page.getByLabel("First name").fill("Robin");
  await page.getByLabel("Last name").fill("Rowan");
  await page.getByLabel("Email").fill("robin@example.org");
  await page.getByLabel("Password").fill(ADMIN.password);
  await press(page, "Create account");
  await expectSignedIn(page);
}

async function importRoster(page, file) {
  await follow(page, "Import a file");
  await page.getByLabel("File to import").setInputFiles(file);
  await planned(page);
  await page.getByLabel("“Postdoc” under Role means").selectOption(named("Member"));
  await expect(page.getByRole("main")).toContainText(/3 groups to create.*4 people to create/);
  await press(page, "Apply");
  await expect(page.getByText("The import is applied.")).toBeVisible();
}

async function nestLab(page) {
  await open(page, "cluster-users");
  await pick(page, named("Add people or a group"), "ashgrove-lab");
  await press(page, "Add");
  await expect(review(page)).toContainText("gains 2 people");
  await confirm(page, "Add");
  await follow(page, "Everyone");
  await expect(row(page, "@example.org")).toHaveCount(3);
  await button(page, `${named("Why?")} Bo Birchall`).click();
  await expect(page.getByRole("list", { name: "Path 1" })).toContainText("ashgrove-lab");
  await page.keyboard.press("Escape");
}

async function signInBy(page, link) {
  await page.goto(link);
  await page.getByLabel("Password").fill(ADMIN.password);
  await press(page, "Save and sign in");
  await expectSignedIn(page);
}

async function signOut(page) {
  await press(page, "Sign out");
  await expect(page.getByLabel("Email or username")).toBeVisible();
}

async function openLabToRequests(page, link) {
  await signInBy(page, link);
  await page.getByRole("main").getByRole("link", { name: "ashgrove-lab" }).first().click();
  await openTab(page, named("Settings"));
  const joining = section(page, named("Joining"));
  await joining.getByLabel(named("Anyone who can sign in may find it and ask to join")).check();
  await joining.getByLabel(named("Memberships last")).selectOption("1 year");
  await press(joining, "Save");
  await expect(toast(page, "Saved")).toBeVisible();
  await signOut(page);
}

async function askAndApprove(page, link) {
  await signInBy(page, link);
  await follow(page, "Find a group to join");
  await page.getByRole("link", { name: "ashgrove-lab", exact: true }).click();
  await press(page, "Ask to join");
  await page.getByRole("dialog").getByLabel("Reason").fill("My project starts next week");
  await press(page.getByRole("dialog"), "Send the request");
  await expect(page.getByRole("link", { name: /You have asked to join/ })).toBeVisible();
  await signOut(page);

  await submitSignIn(page, "ada@example.org", ADMIN.password);
  await page
    .getByRole("link", { name: named("Inbox") })
    .first()
    .click();
  await button(page, `${named("Approve")}: Dee Dunmore, ashgrove-lab`).click();
  await expect(page.getByText("Nothing waits for you")).toBeVisible();
}

/** Gives its token. */
async function makeServiceAccount(page) {
  await page
    .getByRole("link", { name: named("Settings"), exact: true })
    .first()
    .click();
  await follow(page, "LDAP");
  await press(page, "New service account");
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill("cluster");
  await pick(dialog, "Folder", "biology");
  await press(dialog, "Create");
  const [token] = /muster_\w+/.exec(await dialog.locator("code").innerText());
  await press(dialog, "Done");
  return token;
}

async function undoApproval(page) {
  await open(page, "ashgrove-lab", named("History"));
  const approval = page.getByRole("listitem").filter({ hasText: "Ada Ashgrove added Dee Dunmore" });
  await expect(approval).toContainText("at the request of Dee Dunmore");
  await approval.getByRole("button", { name: named("Undo") }).click();
  await confirm(page, "Undo");
}
