// Installs Muster outside the checkout, as a stranger would. The git URL builds it again, so only INSTALL_FROM=git runs that.
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { environment } from "./support/server";
import { expect, test } from "./support/site";
import { followTutorial } from "./support/tutorial";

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

const run = (line, cwd) => execSync(line, { cwd, env: environment({}), encoding: "utf8", stdio: "pipe" }).trim();

const packInto = (folder) =>
  path.join(folder, run(`npm pack --ignore-scripts --silent --pack-destination "${folder}"`, ".").split("\n").at(-1));

async function install(firstStep, folder) {
  await firstStep(fromGit ? `git+${pathToFileURL(".")}` : packInto(path.dirname(folder)));
  expect(run("npx muster --version", folder)).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
  expect(run("npx muster --help", folder)).toContain("muster import FILE");
  expectNotices(path.join(folder, "node_modules/muster/dist"));
}

test(`installed from ${fromGit ? "a git URL" : "the tarball"}, Muster does all that the tutorial says`, async ({
  page,
}) => {
  test.setTimeout(900_000);
  await followTutorial(page, { install });
});
