// What happens in a checkout before Muster is built. The real scripts and npm run on a tiny project, with no registry.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, test } from "@playwright/test";
import semver from "semver";
import { environment } from "./support/server";

const { engines, scripts } = JSON.parse(readFileSync("package.json", "utf8"));
const locked = Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages);

let home;
const run = (line) => spawnSync(line, { shell: true, cwd: home, env: environment({}), encoding: "utf8" });
const npm = (args) => run(`npm ${args} --offline --no-audit --no-fund`);
const installs = () => {
  const { status, stdout, stderr } = run(`node -e "import('./bin/steps.js').then((steps) => steps.install())"`);
  expect(status, stderr).toBe(0);
  return stdout.includes("Installing packages");
};

function writePackage(folder, manifest) {
  mkdirSync(path.join(home, folder), { recursive: true });
  writeFileSync(path.join(home, folder, "package.json"), JSON.stringify(manifest));
}

test.beforeAll(() => {
  home = mkdtempSync(path.join(tmpdir(), "muster-checkout-"));
  cpSync("bin", path.join(home, "bin"), { recursive: true });
  for (const version of ["1.0.0", "2.0.0"]) writePackage(version, { name: "tool", version });
  npm("pack ./1.0.0 ./2.0.0");
  const devDependencies = { tool: "file:tool-1.0.0.tgz" };
  writePackage(".", { name: "tiny", version: "1.0.0", type: "module", engines, scripts, devDependencies });
  expect(npm("install --package-lock-only --ignore-scripts").status).toBe(0);
});
test.afterAll(() => rmSync(home, { recursive: true }));

test("packages are installed only when they are missing or differ from the lock file", () => {
  npm("ci --ignore-scripts");
  expect(installs()).toBe(false);

  npm("install --save-dev ./tool-2.0.0.tgz --package-lock-only --ignore-scripts");
  expect([installs(), installs()]).toEqual([true, false]);

  rmSync(path.join(home, "node_modules/tool"), { recursive: true });
  expect(installs()).toBe(true);
});

test("without the development packages npm ci succeeds and says what to do, and npm pack refuses", () => {
  const advice = expect.stringMatching(/^Muster cannot be built without .* "npm start" .* the tarball\.$/m);
  expect(npm("ci --omit=dev")).toMatchObject({ status: 0, stderr: advice });
  expect(npm("pack")).toMatchObject({ status: 1, stderr: advice });
  expect(installs()).toBe(true);
});

test("a Node that is too old is told so in one sentence", () => {
  const runOn = (version, script) => {
    writeFileSync(path.join(home, "as.cjs"), `Object.defineProperty(process.versions, "node", {value: "${version}"})`);
    return run(`node --require ./as.cjs bin/${script}`);
  };
  for (const version of ["18.20.8", "20.9.0", "22.12.0"])
    expect(runOn(version, "start.js")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(`^Muster needs Node .*, and this is Node ${version}\\.\\n$`),
    });
  for (const version of ["20.19.0", "22.13.0", "24.0.0", "26.0.0"])
    expect(runOn(version, "node-version.js").status).toBe(0);
});

test("every locked package runs on every Node that Muster names, and the manual names the same", () => {
  const narrower = locked
    // npm leaves out an optional package that does not fit, and this kind serves only 32-bit Windows.
    .filter(([folder, { optional }]) => !(optional && folder.includes("win32-ia32")))
    .filter(([, entry]) => !semver.subset(engines.node, entry.engines?.node ?? "*"));
  expect(narrower.map(([folder, entry]) => `${folder} ${entry.engines.node}`)).toEqual([]);

  for (const page of ["README.md", "docs/operations.md"])
    expect(/needs? (?:only )?Node (.*?)\. /.exec(readFileSync(page, "utf8"))[1].match(/[\d.]+(?![\d.]| \()/g)).toEqual(
      engines.node.match(/[\d.]+/g),
    );
});

test("the lock file records no registry", () => {
  expect(locked.filter(([, { resolved }]) => resolved)).toEqual([]);
});
