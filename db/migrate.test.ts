import { createHash } from "node:crypto";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { withSite } from "@/lib/testing/site";
import { writeDb } from "./connection";
import { countMigrations, migrate } from "./migrate";

withSite({ emptyEach: false });

test("the released migrations are as they were released", () => {
  const text = readFileSync("db/migrations/0000_initial.sql", "utf8").replaceAll("\r\n", "\n");
  expect(createHash("sha256").update(text).digest("hex")).toBe(
    "a3074a02d5924c6bb4e4b873a1db76fe9db6b547bf2457c9f79beb06c036e923",
  );
});

test("an upgrade tells each of its steps, and a database that is up to date tells none", async () => {
  const folder = mkdtempSync(`${tmpdir()}/muster-migrations-`);
  onTestFinished(async () => {
    rmSync(folder, { recursive: true });
    await writeDb().$client`delete from migration where number >= ${countMigrations("db/migrations")}`;
  });
  cpSync("db/migrations", folder, { recursive: true });
  const journal = JSON.parse(readFileSync(`${folder}/meta/_journal.json`, "utf8"));
  for (const tag of ["next", "last"]) {
    journal.entries.push({ ...journal.entries.at(-1), tag });
    writeFileSync(`${folder}/${tag}.sql`, "select 1;");
  }
  writeFileSync(`${folder}/meta/_journal.json`, JSON.stringify(journal));
  const steps = [];
  for (let start = 0; start < 2; start++)
    await migrate(writeDb(), folder, (step, of) => steps.push(`${step} of ${of}`));
  expect(steps).toEqual(["1 of 2", "2 of 2"]);
});

test("a migration that differs from the one that was applied is refused by name, unless only its line ends do", async () => {
  const folder = mkdtempSync(`${tmpdir()}/muster-migrations-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync("db/migrations", folder, { recursive: true });
  const file = `${folder}/0000_initial.sql`;
  writeFileSync(file, readFileSync(file, "utf8").replace(/\r?\n/g, "\r\n"));
  await migrate(writeDb(), folder);
  appendFileSync(file, "select 1;");
  await expect(migrate(writeDb(), folder)).rejects.toThrow("The migration 0000_initial is not the one");
});
