// Installs Muster outside the checkout, as a stranger would. The git URL builds it again, so only INSTALL_FROM=git runs that.
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { freePort } from "@/db/embedded/server";
import { ADMIN_SETTINGS, environment, newDataDir } from "./support/server";
import { button, expect, signIn, test, uploadFile } from "./support/site";

const fromGit = process.env.INSTALL_FROM === "git";

function expectNotices(dist) {
  const notices = readFileSync(path.join(dist, "THIRD-PARTY-NOTICES.txt"), "utf8").split(/^={80}\n/m);
  const noticeOf = (name) => notices.find((notice) => notice.startsWith(`${name} `)) ?? "";

  // esbuild heads each file's code with its path.
  const inCommand = readFileSync(path.join(dist, "cli.js"), "utf8").matchAll(
    /^\/\/ .*node_modules\/((@.+?\/)?.+?)\//gm,
  );
  const names = new Set([...inCommand].map(([, name]) => name));
  expect(names).toContain("drizzle-orm");
  for (const name of [...names, "next", "next-auth", "@radix-ui/react-dialog", "lucide-react", "tailwindcss"])
    expect(noticeOf(name), name).toMatch(/permission|redistribution|public domain/i);
  expect(noticeOf("drizzle-orm")).toContain("TERMS AND CONDITIONS FOR USE");
  expect(noticeOf("@fontsource-variable/inter")).toContain("SIL OPEN FONT LICENSE");
  expect(noticeOf("vitest")).toBe("");
}

test(`installed from ${fromGit ? "a git URL" : "the tarball"}, npx muster starts, signs in and imports a file`, async ({
  page,
}) => {
  test.setTimeout(900_000);
  const home = mkdtempSync(path.join(tmpdir(), "muster-install-"));
  const settings = { ...ADMIN_SETTINGS, PORT: String(await freePort()), MUSTER_DATA_DIR: newDataDir() };
  const options = { cwd: home, env: environment(settings) };
  const run = (line, more = {}) =>
    execSync(line, { ...options, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], ...more }).trim();
  const tarball = () =>
    path.join(
      home,
      run(`npm pack --ignore-scripts --silent --pack-destination "${home}"`, { cwd: "." }).split("\n").at(-1),
    );
  writeFileSync(path.join(home, "package.json"), "{}");
  run(`npm install --no-audit --no-fund --prefer-offline "${fromGit ? `git+${pathToFileURL(".")}` : tarball()}"`);
  expect(run("npx muster --version")).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
  expect(run("npx muster --help")).toContain("muster import FILE");
  expectNotices(path.join(home, "node_modules/muster/dist"));

  // In a process group of its own, so that it can be sent Ctrl-C as a terminal would send it.
  const server = spawn("npx", ["muster"], { ...options, detached: true });
  const closed = once(server, "close");
  try {
    let printed = "";
    server.stdout.on("data", (data) => {
      printed += data;
    });
    await expect.poll(() => printed, { timeout: 60_000 }).toContain("Muster is running");
    const site = { url: `http://localhost:${settings.PORT}` };
    await signIn(page, site);
    await page.goto(`${site.url}/import`);
    await uploadFile(page, "roster.csv", "group,email\nlab,ada@example.org");
    await button(page, "Apply").click();
    await expect(page.getByText("The import is applied.")).toBeVisible();
    expect(run("npx muster export")).toContain("lab,ada@example.org");
  } finally {
    process.kill(-server.pid, "SIGINT");
    await closed;
    for (const folder of [home, settings.MUSTER_DATA_DIR]) rmSync(folder, { recursive: true });
  }
});
