import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LIMITS } from "@/lib/files/import/limits";
import { withSite } from "@/lib/testing/site";
import { faultIn, readKind, refusalOf, replacedBy } from "@/lib/testing/source-kinds";

withSite();

const CSV = "group,email\nlab,ada@example.org\nlab,bo@example.org\n";

let top;
const at = (name) => path.join(top, name);
const read = (given) => readKind("file", { path: given });
function leave(name, text = CSV) {
  fs.mkdirSync(path.dirname(at(name)), { recursive: true });
  fs.writeFileSync(at(name), text);
  fs.utimesSync(at(name), 1, 1);
}

beforeEach(() => {
  top = fs.mkdtempSync(path.join(tmpdir(), "muster-sources-"));
  leave("drop/hr/labs.csv");
  leave("drop-private/labs.csv");
  vi.stubEnv("MUSTER_SOURCE_DIR", at("drop"));
});
afterEach(() => {
  vi.unstubAllEnvs();
  fs.rmSync(top, { recursive: true });
});

test("a file in the folder is read, by its path, its whole path or a link that stays inside", async () => {
  fs.symlinkSync("hr/labs.csv", at("drop/latest.csv"));
  fs.symlinkSync("drop", at("mounted"));
  vi.stubEnv("MUSTER_SOURCE_DIR", at("mounted"));
  for (const given of ["hr/labs.csv", at("drop/hr/labs.csv"), at("mounted/hr/labs.csv"), "latest.csv"])
    expect(await replacedBy(await read(given))).toEqual(["lab ada", "lab bo"]);
  leave("drop/empty.csv", "");
  expect((await read("empty.csv")).bytes).toHaveLength(0);
});

test("nothing outside the folder is read, whether or not it exists", async () => {
  fs.symlinkSync("../drop-private/labs.csv", at("drop/link.csv"));
  fs.symlinkSync("../drop-private", at("drop/folder"));
  for (const given of ["link.csv", "folder/labs.csv", at("drop-private/labs.csv"), at("drop-private/none.csv")])
    expect(await refusalOf(read(given))).toContain("leads outside MUSTER_SOURCE_DIR");
  for (const given of ["../drop-private/labs.csv", "hr/../../a", "a\0"])
    expect(faultIn("file", { path: given })).toContain("within MUSTER_SOURCE_DIR");
  vi.stubEnv("MUSTER_SOURCE_DIR", "");
  expect(await refusalOf(read(at("drop/hr/labs.csv")))).toContain("No folder is set aside");
});

test("what is missing, too large or no ordinary file is refused", async () => {
  expect(await refusalOf(read("none.csv"))).toContain("There is no file “none.csv”");
  execFileSync("mkfifo", [at("drop/pipe")]);
  for (const given of ["hr", "pipe"]) expect(await refusalOf(read(given))).toContain("not an ordinary file");
  fs.truncateSync(at("drop/hr/labs.csv"), LIMITS.bytes + 1);
  expect(await refusalOf(read("hr/labs.csv"))).toContain("past the limit of 150 MB");
});

test("a file whose writer has only paused is refused", async () => {
  fs.writeFileSync(at("drop/slow.csv"), CSV);
  const writer = setInterval(() => fs.appendFileSync(at("drop/slow.csv"), "lab,cy@example.org\n"), 300);
  const refusal = await refusalOf(read("slow.csv")).finally(() => clearInterval(writer));
  expect(refusal).toMatch(/^source.partial: “slow.csv” was still being written/);
});
