import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { createToken } from "@/lib/auth/tokens";
import { serveScim } from "@/lib/doors/scim/standard";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { why } from "@/lib/read/members/why";
import {
  accessOf,
  add,
  editPerson,
  exported,
  given,
  must,
  newPerson,
  person,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { submitIntents } from "./submit";

withSite();

const isMember = async (name, at) =>
  why(await accessOf(), { path: "team" }, person(name), at, false).then(({ member }) => member);

test("a change that is overtaken while it is written has the later number and instant, and the past stays as it was told", async () => {
  await given({ team: ["leaver"], other: [] });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const headers = {
    authorization: `Bearer ${await createToken(await accessOf("sys"), { name: "poller", readOnly: false })}`,
  };
  const scim = async (path, body) =>
    (
      await serveScim(
        new Request(`http://localhost/scim/v2/${path}`, {
          method: body ? "POST" : "GET",
          headers,
          body: JSON.stringify(body),
        }),
      )
    ).json();

  let quick;
  let told;
  const slow = await submitIntents(
    root,
    [newPerson("slow"), add("team", "slow"), remove("team", "leaver"), editPerson("leaver", { active: false })],
    {
      async beforeCommit() {
        quick = await scim("Users", { userName: "quick@example.org" });
        told = { at: new Date().toISOString(), export: await exported() };
      },
    },
  );

  expect(await scim(`Users/${quick.id}`)).toEqual(quick);
  expect(slow.at > quick.meta.lastModified).toBe(true);
  expect(
    (await listChanges(await accessOf(), HistoryQuery.parse({}))).rows.map(({ id, door }) => [id, door]).slice(0, 2),
  ).toEqual([
    [4, "cli"],
    [3, "scim"],
  ]);
  const polled = await scim(`Users?filter=meta.lastModified gt "${quick.meta.lastModified}"`);
  expect(polled.Resources.map(({ userName }) => userName).sort()).toEqual(["leaver@example.org", "slow@example.org"]);

  await must(root, add("other", "quick"));
  expect(await exported({ at: told.at })).toBe(told.export);
  expect([await isMember("slow", told.at), await isMember("leaver", told.at)]).toEqual([false, true]);
  expect([await isMember("slow", slow.at), await isMember("leaver", slow.at)]).toEqual([true, false]);
});

test("racing changes get numbers without gaps, and instants in the same order", async () => {
  await Promise.all(Array.from({ length: 20 }, (_, n) => given({ [`group-${n}`]: [`person-${n}`] })));
  const changes = await rows(db(), sql`select number, at from change order by number`);
  expect(changes.map(({ number }) => number)).toEqual(Array.from({ length: 20 }, (_, n) => n + 1));
  expect(changes.filter(({ at }, n) => n > 0 && at <= changes[n - 1].at)).toEqual([]);
  for (const { number, at } of changes) expect(JSON.parse(await exported({ at })).memberships).toHaveLength(number);
});

test("someone who is deleted and later restored stays deleted in the past", async () => {
  await given({ team: ["ada"] });
  const deletion = await must(root, { type: "person.delete", person: person("ada") });
  const then = await exported();
  await undoChange(root, deletion.changeId);
  expect(await exported({ at: deletion.at })).toBe(then);
});
