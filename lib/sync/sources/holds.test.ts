// Runs that wait for a yes, and reads that fail.

import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  accessOf,
  add,
  attempt,
  codesOf,
  define,
  editGroup,
  exported,
  members,
  must,
  root,
  withSite,
} from "@/lib/testing/site";
import { crowd, roster, withSources } from "@/lib/testing/sources";
import { countInbox } from "@/lib/workflows/inbox/counts";
import { waitingPlan } from "./plan";

withSite();
const newSource = withSources();

/** The run changes nothing, and is in the inbox. Gives the codes of its errors. */
async function stopped(source, body, held, request = {}) {
  const before = await exported();
  const answer = await source.run(body, request);
  expect([answer.applied, answer.held, await exported()]).toEqual([false, held, before]);
  expect([(await source.show()).state, (await countInbox(await accessOf())).connections]).toEqual([
    held ? "held" : "failed",
    1,
  ]);
  return answer.problems.flatMap(({ severity, code }) => (severity === "error" ? code : []));
}

test.each(["", " \n", "group,email,role,ends\n", "[]", '{"groups": []}', "group,email,role,ends\nlab,,,\n"])(
  "an empty read, such as %j, is held even for a group of two, and goes through only when forced",
  async (body) => {
    const source = await newSource();
    await source.must({ lab: ["ada", "bo"] });
    expect(await stopped(source, body, true)).toEqual(["held.empty"]);
    await source.must(body, { force: true });
    expect([await members("reg:lab"), (await countInbox(await accessOf())).connections]).toEqual([[], 0]);
  },
);

test("a lab of eight is protected in a large feed, from removals and from dates alike, and a yes covers one run", async () => {
  const [source, all] = [await newSource(), crowd(200, "all")];
  await source.must({ all, lab: crowd(8), three: crowd(3), two: crowd(2) });
  const ended = crowd(8).map((name, index) => (index < 5 ? `${name}::2020-01-01` : name));
  expect(await stopped(source, { all, lab: ended, three: crowd(3), two: crowd(2) }, true)).toEqual(["held.group"]);
  expect(await stopped(source, { all, lab: crowd(3), three: crowd(1) }, true)).toEqual(["held.group", "held.group"]);
  expect((await waitingPlan(await accessOf(), source.id)).result).toMatchObject({
    holds: ["“reg:lab” would lose 5 of its 8 members.", "“reg:three” would lose 2 of its 3 members."],
    sizes: { removed: 9 },
  });

  await source.must({ all, lab: crowd(4), three: crowd(2) });
  expect(await waitingPlan(await accessOf(), source.id)).toBeUndefined();
  await source.must({ all, lab: crowd(1), three: crowd(3) }, { force: true });
  expect(await stopped(source, { all, lab: crowd(1) }, true)).toEqual(["held.group"]);
});

test("more than a tenth of the memberships, and at least five, is held, by figures that can be changed", async () => {
  const source = await newSource();
  await source.must({ all: crowd(60) });
  await source.must({ all: crowd(54) });
  expect(await stopped(source, { all: crowd(48) }, true)).toEqual(["held.memberships"]);
  await source.edit({ guards: { least: 7 } });
  await source.must();
});

test("a new column, a lost one and a new word each hold the run, and an answer is remembered", async () => {
  const source = await newSource();
  const file = (header, ...cells) =>
    [`group,email,${header}`, ...["ada", "bo"].map((name, row) => `lab,${name}@example.org,${cells[row]}`)].join("\n");
  await source.must(file("status", "active", "active"));
  expect(await stopped(source, file("status", "active", "sabbatical7"), true, { force: true })).toEqual([
    "status.unknown",
  ]);
  await source.must(undefined, { answers: { roleWords: { sabbatical7: "member" } } });
  await source.must(file("status", "sabbatical7", "active"));

  expect(await stopped(source, file("status,room", "active,12", "active,14"), true)).toEqual(["held.newColumns"]);
  await source.must(undefined, { force: true });
  expect(await stopped(source, file("room", "12", "14"), true)).toEqual(["held.lostColumns"]);
  expect(await stopped(source, file("status,cleared", "active,yes", "active,no"), true, { force: true })).toEqual([
    "file.needsColumns",
  ]);
  await source.must(undefined, { force: true, answers: { meanings: { cleared: "ignore" } } });
  await source.must(file("status,cleared", "active,no", "active,yes"));
  await source.must(file("status", "active", "left"));
  expect(await members("reg:lab")).toEqual(["ada"]);
});

test("a bad row holds the run, or where those are skipped costs its group nobody, and a question still holds it", async () => {
  const source = await newSource();
  await source.must({ lab: ["ada", "bo"], club: ["ada", "bo"], old: ["cy"] });
  const file = roster({ lab: ["ada", "b@o"], club: ["ada", "new"], old: ["cy"] });
  expect(await stopped(source, file, true)).toEqual(["email.invalid"]);
  await source.edit({ skipInvalid: true });
  await source.must();
  expect([await members("reg:lab"), await members("reg:club")]).toEqual([
    ["ada", "bo"],
    ["ada", "new"],
  ]);
  expect(await stopped(source, { lab: ["ada:wizard", "bo"], club: ["ada", "new"], old: ["cy"] }, true)).toEqual([
    "held.questions",
    "role.unknown",
  ]);

  // Nothing says which group this row is of, so one that has dropped out may be it.
  await source.must(`${roster({ lab: ["ada", "bo"], club: ["ada", "new"] })}\n,cy@example.org,,,,`);
  expect(await members("reg:old")).toEqual(["cy"]);
});

describe("a read that may not be whole removes nobody, even when forced", () => {
  const half = roster({ lab: crowd(7) });
  const answering = (status, headers, body) => (_, response) => response.writeHead(status, headers).end(body);
  test.each(
    Object.entries({
      "an error": answering(500, {}, half),
      "a sign-in page": answering(200, { "content-type": "text/html" }, "<html><form>Sign in</form></html>"),
      "a redirect": answering(302, { location: "/0" }, ""),
      "a part": answering(206, {}, half),
      "one page by its header": answering(200, { link: '</next>; rel="next"' }, half),
      "one page by its body": JSON.stringify({
        "@odata.nextLink": "/next",
        value: [{ group: "lab", email: "m0@example.org" }],
      }),
      "cut JSON": '[{"group": "lab", "email": "m0@example.org"}, {"group": "la',
      "cut gzip": answering(200, { "content-encoding": "gzip" }, gzipSync(half).subarray(0, -9)),
      "a cut body": (request, response) =>
        response.writeHead(200, { "content-length": 9999 }).write(half, () => request.socket.destroy()),
    }),
  )("%s", async (_, body) => {
    const source = await newSource();
    await source.must({ lab: crowd(8) });
    expect(await stopped(source, body, false, { force: true })).toHaveLength(1);
    expect((await source.show()).lastRun.notes).toHaveLength(1);
  });
});

test("a body of no stated length may add, and removes only with a yes", async () => {
  const unframed = (groups) => (request) =>
    request.socket.end(`HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n${roster(groups)}`);
  const source = await newSource();
  await source.must(unframed({ lab: crowd(8) }));
  expect(await stopped(source, unframed({ lab: crowd(7) }), true)).toEqual(["held.unproven"]);
});

test("a dry run records nothing, and the same file is planned again whenever a change may bear on it", async () => {
  const source = await newSource();
  expect(codesOf(await source.run("", { dryRun: true }))).toEqual(["held.empty"]);
  expect(await source.show()).toMatchObject({ state: "new", lastRun: null });

  await source.must({ lab: ["ada:manager", "bo"] });
  const again = await source.must();
  expect([again.summary.unchanged, again.reading.columns.length]).toEqual([2, 4]);
  await must(root, add("reg:lab", "ada", { role: "member" }));
  expect((await source.must()).summary.membersChanged).toBe(1);
  await must(root, { type: "person.delete", person: { email: "bo@example.org" } });
  expect((await source.must()).summary).toMatchObject({ peopleCreated: 1, membersAdded: 1 });
});

test("a column that changes cannot empty a group that follows it, and a rule cannot take a source's group over", async () => {
  await must(root, define("department"), {
    type: "group.ensure",
    group: { path: "bio" },
    fields: { filter: 'department eq "Biology"' },
  });
  const source = await newSource();
  const file = (department) =>
    ["group,email,department", ...crowd(4).map((name) => `all,${name}@example.org,${department}`)].join("\n");
  await source.must(file("Biology"));
  expect(await members("bio")).toEqual(crowd(4));
  expect(await stopped(source, file("BIO"), true)).toEqual(["held.group"]);
  expect(codesOf(await attempt(root, editGroup("reg:all", { filter: "department pr" })))).toEqual(["group.kept"]);
});
