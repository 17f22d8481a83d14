// The tutorial with Debian's own ldapsearch. Installing is left to e2e/package.spec.ts.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "../support/site";
import { followTutorial } from "../support/tutorial";
import { runUnpacked } from "./unpacked";

function linkThisBuild(_firstStep, folder) {
  mkdirSync(path.join(folder, "node_modules/.bin"), { recursive: true });
  writeFileSync(path.join(folder, "package.json"), "{}");
  symlinkSync(path.resolve("dist/cli.js"), path.join(folder, "node_modules/.bin/muster"));
}

test("ldapsearch prints what the tutorial shows", async ({ page }) => {
  test.setTimeout(300_000);
  await followTutorial(page, { install: linkThisBuild, ldapsearch: (args) => runUnpacked("usr/bin/ldapsearch", args) });
});
