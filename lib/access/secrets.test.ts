// What someone without rights can learn of who and what exists.

import { expect, test } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveGrouper } from "@/lib/doors/grouper/serve";
import { answerOf } from "@/lib/files/http/answer";
import { undoChange } from "@/lib/history/undo/undo";
import { Intent } from "@/lib/model/intents/intent";
import { peopleById } from "@/lib/read/query/people";
import { suggest } from "@/lib/read/search/suggest";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  deleteGroup,
  editGroup,
  errorsOf,
  folderId,
  given,
  grant,
  idOf,
  members,
  must,
  newPerson,
  person,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { submitIntents } from "@/lib/write/submit";

withSite();

const create = (name) => ({ type: "group.create", folder: { id: 1 }, fields: { name } });
const finds = async (name) => (await suggest(await accessOf(name), "stranger", { people: "add" })).length > 0;

test("a group that anyone can make gives adding by exact login, and no way to search or count through people", async () => {
  await given({ pool: ["stranger"], club: ["eve", "fay"] });
  const eve = await actor("eve");
  await must(eve, create("mine"), add("mine", "fay", { role: "manager" }));
  await undoChange(root, (await must(eve, deleteGroup("mine"))).changeId);
  expect([await finds("eve"), await finds("fay")]).toEqual([false, false]);

  const access = await accessOf("eve");
  const id = await idOf("stranger");
  const headers = {
    authorization: `Bearer ${await createToken(access, { name: "own", readOnly: false })}`,
    "content-type": "application/json",
  };
  const body = JSON.stringify({ WsRestGetSubjectsRequest: { searchString: "example" } });
  const grouper = await serveGrouper(
    new Request("http://localhost/grouper-ws/servicesRest/v4_0_000/subjects", { method: "POST", headers, body }),
  );
  expect([...new Set((await grouper.text()).match(/\w+(?=@example)/g))].sort()).toEqual(["eve", "fay"]);
  expect((await peopleById(access, [id])).size).toBe(0);
  const byId = { type: "member.add", group: { path: "mine" }, member: { id } };
  expect(codesOf(await attempt(eve, byId))).toEqual(["member.notFound"]);
  expect(codesOf(await attempt(eve, { ...grant("mine", "fay", "read"), holder: { id } }))).toEqual(["member.notFound"]);
  expect(Intent.safeParse({ ...byId, member: { id, found: true } }).success).toBe(false);

  expect(errorsOf(await upload("group,email\nmine,stranger@example.org", {}, {}, eve))).toEqual([]);
  expect(await members("mine")).toEqual(["fay:manager", "stranger"]);
});

test("whoever a leader makes a manager may search, for as long as they are one", async () => {
  await given({ pool: ["stranger"], lab: ["ada:pi", "bo:manager", "eve"] });
  await must(await actor("ada"), create("club"), add("club", "eve", { role: "manager" }));
  await must(await actor("bo"), create("bos"));
  await must(await actor("eve"), add("club", "eve", { ends: "2090-01-01" }));
  expect([await finds("eve"), await finds("bo")]).toEqual([true, true]);
  await must(await actor("ada"), remove("club", "eve"), remove("lab", "bo"));
  expect([await finds("eve"), await finds("bo")]).toEqual([false, false]);
});

/** The whole answer, with the name that was asked about blanked. */
const answerTo = async (outcome, name) => JSON.stringify(answerOf(await outcome)).replaceAll(name, "NAME");

test.each([
  ["alone", (name) => `email\n${name}@example.org`],
  ["with a username", (name) => `email,username\n${name}@example.org,${name}`],
  ["in a group that they can only see", (name) => `group,email\nclub,${name}@example.org`],
  ["to be removed from it", (name) => `group,email\nclub,${name}@example.org`, { mode: "remove" }],
  ["in Muster's JSON", (name) => ({ format: "muster", version: 1, people: [person(name)] })],
])(
  "a plain user who names a person %s gets the same answer whether or not they exist",
  async (_, file, options = {}) => {
    await given({ pool: ["known"], club: ["eve"] });
    const ask = async (name) => answerTo(upload(file(name), options, { dryRun: true }, await actor("eve")), name);
    expect(await ask("known")).toBe(await ask("never"));
  },
);

test.each([
  ["a file's group", (name) => ({ type: "group.ensure", group: { path: `${name}:x` } })],
  ["a hidden group", (name) => ({ type: "group.ensure", group: { path: `${name}:team` } })],
  ["a deeper group", (name) => ({ type: "group.ensure", group: { path: `${name}:sub:x` }, inExistingFolder: true })],
  ["a folder", (name) => ({ type: "folder.ensure", path: name })],
  ["a new group's folder", (name) => ({ type: "group.create", folder: { path: name }, fields: { name: "x" } })],
  ["a new folder's parent", (name) => ({ type: "folder.create", parent: { path: name }, fields: { name: "x" } })],
  ["a folder to delete", (name) => ({ type: "folder.delete", folder: { path: name } })],
  ["a right's folder", (name) => grant(`${name}:`, "everyone", "read")],
  ["where to move a group", (name) => editGroup("home:club", {}, { folder: { path: name } })],
])(
  "a hidden folder answers as a missing one does, to a user and to a token for another folder: %s",
  async (_, intent) => {
    await given({ "secret:team": [], "secret:sub:deep": [], "home:club": ["eve:manager"] });
    await must(root, newPerson("sys", { siteRole: "sysadmin" }));
    for (const caller of [await actor("eve"), await actor("sys", { folderId: await folderId("home") })]) {
      const ask = (name) => answerTo(submitIntents(caller, [intent(name)], { dryRun: true }), name);
      expect(await ask("secret")).toBe(await ask("absent"));
    }
  },
);
