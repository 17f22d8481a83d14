import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import {
  actor,
  add,
  attempt,
  codesOf,
  compose,
  deleteGroup,
  editPerson,
  emptySite,
  exported,
  given,
  members,
  must,
  newPerson,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { reportOf } from "./report";
import { submitIntents } from "./submit";

withSite();

/** A race is run several times, since any one run may happen to go one after the other. */
async function repeatedly(race) {
  for (let round = 0; round < 6; round++) {
    await emptySite();
    await race();
  }
}

const atOnce = (...intents) => Promise.all(intents.map((intent) => attempt(root, intent)));

test("nestings that close a loop together: exactly one is refused", () =>
  repeatedly(async () => {
    await given({ a: ["@b"], c: ["@d"], e: ["@f"] });
    expect((await atOnce(add("b", "@c"), add("d", "@e"), add("f", "@a"))).flatMap(codesOf)).toEqual(["group.cycle"]);
  }));

test("the same new group and people imported four times at once are created once", () =>
  repeatedly(async () => {
    const outcomes = await Promise.all(
      [1, 2, 3, 4].map(() => upload("group,email\nx:new,ada@example.org\nx:new,bo@example.org")),
    );
    expect(outcomes.map(({ status, changeId }) => `${status} ${!!changeId}`).sort()).toEqual([
      "applied false",
      "applied false",
      "applied false",
      "applied true",
    ]);
    expect(await members("x:new")).toEqual(["ada", "bo"]);
  }));

test("two co-PIs removed at once, or one removed while the other loses the site role, leave one PI", () =>
  repeatedly(async () => {
    await given({ lab: ["ada:pi", "bo:pi"], other: ["cy:pi"] });
    await must(root, newPerson("di", { siteRole: "pi" }));
    expect((await atOnce(remove("lab", "ada"), remove("lab", "bo"))).flatMap(codesOf)).toEqual(["lab.needsPi"]);
    const outcomes = await Promise.all([
      attempt(root, add("other", "di", { role: "pi" }), remove("other", "cy")),
      attempt(root, editPerson("di", { siteRole: "user" })),
    ]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(["applied", "refused"]);
  }));

test("two sysadmins, or two managers, who remove each other at once leave one", () =>
  repeatedly(async () => {
    await given({ club: ["a:manager", "b:manager"] });
    await must(root, newPerson("s", { siteRole: "sysadmin" }), newPerson("t", { siteRole: "sysadmin" }));
    expect(
      (await atOnce(editPerson("s", { active: false }), editPerson("t", { siteRole: "user" }))).flatMap(codesOf),
    ).toEqual(["person.lastSysadmin"]);
    const [a, b] = [await actor("a"), await actor("b")];
    await Promise.all([attempt(a, remove("club", "b")), attempt(b, remove("club", "a"))]);
    expect(await members("club")).toHaveLength(1);
  }));

test("nothing is left pointing at what was deleted meanwhile", () =>
  repeatedly(async () => {
    await given({ a: [], b: [], c: [], d: ["ada"], e: [], "f:g": [] });
    await must(root, deleteGroup("f:g"));
    await atOnce(
      add("a", "ada"),
      { type: "person.delete", person: person("ada") },
      compose("c", "a", "union", "b"),
      deleteGroup("b"),
      add("d", "@e"),
      deleteGroup("e"),
      { type: "group.create", folder: { path: "f" }, fields: { name: "h" } },
      { type: "folder.delete", folder: { path: "f" } },
    );
    const dangling = await firstRow(
      db(),
      sql`select 1 from membership where removed_by is null and member_id in (select id from person where deleted union select id from grp where deleted)
          union select 1 from composite c join grp g on g.id in (c.left_id, c.right_id) where c.removed_by is null and g.deleted
          union select 1 from grp g join folder f on f.id = g.folder_id where f.deleted and not g.deleted`,
    );
    expect(dangling).toBeUndefined();
  }));

test("a change waits for another to the same group, while reads and changes to other groups go on", async () => {
  await given({ busy: ["ada"], free: ["bo"] });
  let finish = () => {};
  const held = new Promise((reached) => {
    const beforeCommit = () =>
      new Promise((resolve) => {
        finish = resolve;
        reached();
      });
    submitIntents(root, [add("busy", "bo")], { beforeCommit });
  });
  await held;
  const waiting = must(root, remove("busy", "bo"));
  await must(root, add("free", "ada"));
  expect(await members("busy")).toEqual(["ada"]);
  finish();
  expect((await waiting).summary.membersRemoved).toBe(1);
});

test("a preview that no longer holds applies nothing and comes back as the new preview", async () => {
  await given({ a: ["ada"], other: ["bo", "cy"] });
  const { preview } = await reportOf(await submitIntents(root, [deleteGroup("a")], { dryRun: true }));
  await must(root, remove("other", "cy"), add("a", "bo"));
  const before = await exported();
  const stale = await reportOf(await submitIntents(root, [deleteGroup("a")], { expect: preview.fingerprint }));
  expect(stale).toMatchObject({ status: "stale", summary: { membersRemoved: 2 } });
  expect(await exported()).toBe(before);

  await must(root, add("other", "cy"));
  expect((await submitIntents(root, [deleteGroup("a")], { expect: stale.preview.fingerprint })).status).toBe("applied");
});
