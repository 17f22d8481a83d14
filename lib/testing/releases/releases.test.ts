import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { sql } from "drizzle-orm";
import { beforeAll, describe, expect, test } from "vitest";
import { piecesOf } from "@/db/backup/format";
import { checkBackup, restoreBackup } from "@/db/backup/restore";
import { db, writeDb } from "@/db/connection";
import { firstRow, rows } from "@/db/sql";
import { maySearchPeople } from "@/lib/access/policy";
import { callerOf } from "@/lib/auth/api-caller";
import { checkPassword } from "@/lib/auth/passwords";
import { sortKeyOf } from "@/lib/base/normalize";
import { serveScim } from "@/lib/doors/scim/standard";
import { readPlanPage } from "@/lib/files/import/uploads/pages";
import { rejectedRows } from "@/lib/files/import/uploads/rejected";
import { readUpload } from "@/lib/files/import/uploads/store";
import { findChange } from "@/lib/history/list";
import { countRows } from "@/lib/history/rows";
import { undoChange } from "@/lib/history/undo/undo";
import { listedAs } from "@/lib/model/person";
import { listUses } from "@/lib/read/groups/uses";
import { listAttributes } from "@/lib/read/people/attributes";
import { signInByClaims } from "@/lib/testing/sign-in";
import {
  accessOf,
  actor,
  errorsOf,
  exported,
  folderId,
  given,
  idOf,
  members,
  record,
  upload,
  withSite,
} from "@/lib/testing/site";

const file = (name) => `lib/testing/releases/1/${name}`;
const answers = JSON.parse(readFileSync(file("answers.json"), "utf8"));
const exportThen = JSON.parse(readFileSync(file("export.json"), "utf8"));
const dump = gunzipSync(readFileSync(file("site.sql.gz"))).toString();

/** How many rows each table had, by the backup's own lines. */
async function rowsThen() {
  const counts = {};
  let table;
  for await (const { meta, rows: lines } of piecesOf(file("site.backup")))
    if (lines) counts[table] = (counts[table] ?? 0) + lines.split("\n").length - 1;
    else table = meta.table;
  return counts;
}

describe.each([
  ["database", { holding: dump }, async () => {}],
  [
    "backup",
    {},
    async () => restoreBackup(writeDb(), await checkBackup(file("site.backup"), "db/migrations"), "db/migrations"),
  ],
])("version 1's %s", (_, options, open) => {
  withSite({ emptyEach: false, ...options });
  beforeAll(open);

  test("opens with every row, and exports what it did", async () => {
    const counts = Object.entries(await rowsThen());
    expect(counts).toHaveLength(24);
    for (const [table, count] of counts)
      expect((await firstRow(db(), sql`select count(*) from ${sql.identifier(table)}`)).count, table).toBe(count);
    expect(JSON.parse(await exported())).toMatchObject(exportThen);
  });

  test("has the same past", async () => {
    for (const { id, at, rows: total, effective } of answers.changes) {
      const { change, rowId } = await findChange(await accessOf(), id);
      const [counted] = await rows(db(), sql`select ${countRows(await accessOf(), rowId, {})} as total`);
      expect([change.at, counted.total]).toEqual([at, total]);
      expect(await exported({ format: "csv", effective: true, at }), `at change ${id}`).toBe(effective);
    }
  });

  test("keeps its passwords, tokens, single sign-on and what SCIM stored", async () => {
    expect(await checkPassword("root@example.org", answers.password)).toEqual({ personId: await idOf("root") });
    expect(await callerOf(`Bearer ${answers.folderToken}`, "api")).toMatchObject({
      personId: await idOf("fay"),
      readOnly: true,
      folderId: await folderId("bio"),
    });
    expect(await signInByClaims("https://idp.example.org", { sub: "bo-1" })).toBe(await idOf("bo"));
    const headers = { authorization: `Bearer ${answers.token}` };
    const user = await (
      await serveScim(new Request(`http://localhost/scim/v2/Users/${answers.scimUser.id}`, { headers }))
    ).json();
    // A user's version also covers their groups, after the release's own number.
    const { meta } = answers.scimUser;
    const version = expect.stringContaining(`${meta.version.slice(0, -1)}-`);
    expect(user).toEqual({ ...answers.scimUser, meta: { ...meta, version } });
  });

  test("has what SCIM stored as attributes", async () => {
    expect((await listAttributes(await accessOf())).map(({ name }) => name)).toEqual([
      "department",
      "employeeNumber",
      "manager",
      "title",
    ]);
    expect((await record("ivy")).attributes).toMatchObject({ title: "Senior technician", department: "Biology" });
  });

  test("knows which uses of a group were borrowed, and whom a leader appointed", async () => {
    const uses = await listUses(await accessOf("ada"), await idOf("bio:byrne-lab"), 1);
    expect(uses.rows.map(({ outer, state }) => [outer.name, state])).toEqual([
      ["Journal club", "borrowed"],
      ["all", "own"],
    ]);
    expect([maySearchPeople(await accessOf("fay")), maySearchPeople(await accessOf("ed"))]).toEqual([true, false]);
  });

  test("has the search texts and the order that it would be given today", async () => {
    for (const person of await rows(db(), sql`select * from person`)) expect(person).toMatchObject(listedAs(person));
    for (const { search, sortKey } of await rows(db(), sql`select * from grp`)) expect(sortKey).toBe(sortKeyOf(search));
  });

  test("shows its uploads", async () => {
    const ada = await accessOf("ada");
    expect((await rejectedRows(ada, answers.uploads.applied)).text).toContain("not an address");
    const planned = await readUpload(ada, answers.uploads.planned);
    expect((await readPlanPage(ada, planned, "added", 1)).page.rows).toMatchObject([
      { subject: { name: "kim@example.org" }, detail: "until 1 Jan 2093" },
    ]);
  });

  test("can be undone, change by change, and goes on from there", async () => {
    for (const { id, undone } of answers.changes.slice(1).toReversed()) {
      const undo = await undoChange(await actor("root"), id);
      expect(undo.changeId).toBeGreaterThan(answers.changes.at(-1).id);
      expect(await exported({ format: "csv" }), `undoing change ${id}`).toBe(undone);
    }
    expect(JSON.parse(await exported())).toMatchObject(answers.allUndone);
    await given({ fresh: ["newcomer"] });
    expect(await members("fresh")).toEqual(["newcomer"]);
  });
});

describe("version 1's JSON export", () => {
  withSite();

  test("imports whole", async () => {
    expect(errorsOf(await upload(exportThen))).toEqual([]);
    expect(JSON.parse(await exported())).toMatchObject(exportThen);
  });
});
