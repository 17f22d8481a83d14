import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { personalData } from "@/lib/files/export/personal";
import { readChange } from "@/lib/history/read";
import { undoChange } from "@/lib/history/undo/undo";
import { lackingUsernames, posixOffer } from "@/lib/read/groups/posix";
import { readPerson } from "@/lib/read/people/read";
import { accountOf, linesOf, optIn, uidOf, user } from "@/lib/testing/posix";
import {
  accessOf,
  actor,
  add,
  attempt,
  codesOf,
  compose,
  deleteGroup,
  editGroup,
  editPerson,
  emptySite,
  errorsOf,
  everything,
  exported,
  given,
  idOf,
  merge,
  must,
  newPerson,
  record,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { KEYS, PRINTS, SHORT_RSA_KEY } from "@/lib/testing/ssh-keys";
import { erase } from "@/lib/workflows/erase/erase";
import { saveSettings } from "@/lib/write/save-settings";

withSite();

const FUTURE = "2090-01-01";
const numbered = async (...names) =>
  (await Promise.all(names.map(async (name) => ((await uidOf(name)) ? name : [])))).flat();
const lines = async (name, { changeId }) =>
  (await readChange(await accessOf(name), changeId, { q: "", page: 1 })).lines.rows.map(({ verb, detail }) =>
    `${verb} ${detail}`.trim(),
  );

test("opting in numbers the group and its people from one sequence, but nobody without a fit username", async () => {
  await must(
    root,
    user("ada"),
    user("bo"),
    user("cy", { username: "Cy Li" }),
    user("di", { username: "root" }),
    user("ed"),
  );
  await given({ "bio:lab": ["ada", "@inner", "cy", "di", "flo"], inner: ["bo"] });
  expect(await rows(db(), sql`select from posix_number`)).toEqual([]);
  await must(root, optIn("bio:lab"));
  expect(await linesOf("passwd")).toEqual([
    "ada:*:70001:70001:ada@example.org:/home/ada:/bin/bash",
    "bo:*:70002:70002:bo@example.org:/home/bo:/bin/bash",
  ]);
  expect(await linesOf("group")).toEqual(["lab:*:70000:ada,bo", "ada:*:70001:", "bo:*:70002:"]);
  const lacking = await lackingUsernames(await accessOf(), await idOf("bio:lab"));
  expect(lacking.first.map(({ name }) => name.slice(0, 2))).toEqual(["cy", "di", "fl"]);

  await must(root, editPerson("flo", { username: "flo" }), remove("bio:lab", "ada"));
  expect([await uidOf("flo"), await uidOf("ada"), await uidOf("ed")]).toEqual([70003, 70001, null]);
  expect(await linesOf("passwd", { group: "inner" })).toHaveLength(1);
});

test("every way in gives a number: nesting, reactivation, undo, a start date, and a group's dates", async () => {
  const names = ["ada", "bo", "cy", "di", "ed", "flo"];
  await must(root, ...names.map((name) => user(name)));
  await given({ hpc: ["bo", "cy", "@past"], far: ["@farther"], farther: ["ada"], past: ["ed"] });
  await must(
    root,
    editPerson("bo", { active: false }),
    editGroup("past", { ends: "2020-01-01" }),
    add("hpc", "flo", { ends: "2020-01-01" }),
  );
  const removal = await must(root, remove("hpc", "cy"));
  await must(root, optIn("hpc"));
  expect(await numbered(...names)).toEqual([]);
  for (const [count, step] of [
    () => must(root, add("hpc", "@far")),
    () => must(root, editPerson("bo", { active: true })),
    () => undoChange(root, removal.changeId),
    () => must(root, add("hpc", "di", { starts: FUTURE })),
    () => must(root, editGroup("past", { ends: null })),
    () => must(root, add("hpc", "flo", { ends: FUTURE })),
  ].entries()) {
    await step();
    expect(await numbered(...names)).toEqual(names.slice(0, count + 1));
  }
});

test("a rule numbers those whom it lets in or will, and nobody else", async () => {
  const names = ["ada", "bo", "cy", "di", "ed"];
  await must(root, ...names.map((name) => user(name)));
  await given({
    everyone: ["ada", "bo", "cy", "di"],
    trained: ["ada", "bo", "cy", "ed"],
    barred: ["cy"],
    able: [],
    hpc: [],
  });
  await must(
    root,
    add("barred", "bo", { ends: FUTURE }),
    compose("able", "everyone", "intersection", "trained"),
    optIn("hpc"),
  );
  await must(root, compose("hpc", "able", "complement", "barred"));
  expect(await numbered(...names)).toEqual(["ada", "bo"]);
  await must(root, remove("barred", "cy"));
  await must(root, add("trained", "di"));
  expect(await numbered(...names)).toEqual(["ada", "bo", "cy", "di"]);
});

test("a PI undoes an addition that gave a number, and is shown nothing of the number", async () => {
  await must(root, user("bo"), user("cy"));
  await given({ lab: ["pat:pi"] });
  await must(root, optIn("lab"));
  const pat = await actor("pat");
  const addition = await must(pat, add("lab", "bo"));
  expect(addition.summary.peopleChanged).toBe(0);
  expect(await lines("pat", addition)).toEqual(["added to"]);
  expect((await lines(undefined, addition))[0]).toContain("user number none → 70001");
  expect(await readPerson(await accessOf("pat"), await idOf("bo"))).toMatchObject({
    uidNumber: null,
    homeDirectory: null,
  });
  expect(await exported({}, await accessOf("pat"))).not.toMatch(/uidNumber|home/);

  expect(await undoChange(pat, addition.changeId)).toMatchObject({ status: "applied", problems: [] });
  await must(pat, add("lab", "cy"));
  expect([await uidOf("bo"), await uidOf("cy")]).toEqual([70001, 70002]);
});

test("being numbered later is no edit that keeps a person from being taken back", async () => {
  const creation = await must(root, user("bo"));
  await given({ lab: [] });
  await must(root, optIn("lab"));
  await undoChange(root, (await must(root, add("lab", "bo"))).changeId);
  expect(await undoChange(root, creation.changeId)).toMatchObject({ problems: [], summary: { peopleDeleted: 1 } });
  await must(root, user("bo"), add("lab", "bo"));
  expect(await accountOf("bo")).toBe("70002 70002 /home/bo-70002 /bin/bash");
});

test("a username that brought a number can be undone, and the number stays", async () => {
  await given({ lab: ["bo"] });
  await must(root, optIn("lab"));
  const naming = await must(root, editPerson("bo", { username: "bo" }));
  expect(await rows(db(), sql`select after from edit where subject = 'person'`)).toMatchObject([
    { after: { username: "bo", uidNumber: 70001 } },
  ]);
  expect(codesOf(await undoChange(root, naming.changeId))).toEqual([]);
  expect([await uidOf("bo"), await linesOf("passwd")]).toEqual([70001, []]);
});

test("the site's settings say where numbers begin, and the sequence passes over what is taken or unfit", async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }), user("ada", { uidNumber: 65533 }), user("bo"));
  await saveSettings(await accessOf("sys"), {
    firstPosixNumber: 65532,
    homesFolder: "/data/home/",
    defaultShell: "/bin/zsh",
  });
  await given({ lab: ["bo"] });
  await must(root, optIn("lab"));
  await must(root, user("cy", { uidNumber: 65532 }));
  expect([await accountOf("bo"), await accountOf("cy")]).toEqual([
    "65536 65536 /data/home/bo /bin/zsh",
    "65532 65537 /data/home/cy /bin/zsh",
  ]);
});

test("racing changes leave nobody without a number, and nobody with another's", async () => {
  for (let round = 0; round < 6; round++) {
    await emptySite();
    const names = ["ada", "bo", "cy", "di"];
    await must(root, ...names.map((name) => user(name)), newPerson("ed"));
    await given({ top: ["@middle"], middle: ["@a", "@b"], a: [], b: ["ed"], c: ["@d"], d: [] });
    if (round % 2) await must(root, optIn("top"));
    await Promise.all(
      [
        add("a", "ada"),
        optIn("top"),
        add("b", "bo"),
        add("middle", "@c"),
        add("d", "cy"),
        add("a", "di"),
        add("b", "di"),
        editPerson("ed", { username: "ed" }),
        editPerson("ada", { firstName: "Ada" }),
      ].map((intent) => must(root, intent)),
    );
    expect((await Promise.all([...names, "ed"].map(uidOf))).sort()).toEqual([70001, 70002, 70003, 70004, 70005]);
  }
}, 60_000);

test("of two who race for a number or a name, one is refused", async () => {
  for (let round = 0; round < 5; round++) {
    await given({ [`bio:g${round}`]: [] });
    const outcomes = await Promise.all(
      [
        user(`a${round}`, { uidNumber: 5000 + round }),
        user(`b${round}`, { uidNumber: 5000 + round }),
        optIn(`bio:g${round}`),
        { type: "group.create", folder: { path: "" }, fields: { name: `G${round}` } },
      ].map((intent) => attempt(root, intent)),
    );
    expect(
      outcomes
        .flatMap(errorsOf)
        .map(({ code }) => code)
        .join(),
    ).toMatch(/^posix.numberTaken,posix.(name|path)Taken$/);
  }
});

test("a clash of names is refused with an offer, either way round, and writes nothing", async () => {
  await given({ "bio:lab": [], "chem:Lab": [], "bio:hpc": [], HPC: [], "bio:sudo": [], other: [] });
  await must(root, optIn("bio:lab"));
  const before = await everything();
  for (const [intent, code, offer] of [
    [editGroup("chem:Lab", { gidNumber: 5000 }), "posix.nameTaken", "chem-lab"],
    [optIn("bio:hpc"), "posix.nameTaken", "bio-hpc"],
    [optIn("bio:sudo"), "posix.reservedName", "bio-sudo"],
    [optIn("chem:Lab"), "posix.badName"],
    [optIn("other", { gidNumber: 999 }), "posix.badNumber"],
    [optIn("other", { gidNumber: 70000 }), "posix.numberTaken"],
    [editGroup("bio:lab", { gidNumber: null }), "posix.numberStays"],
    [editGroup("other", { name: "LAB" }), "posix.pathTaken"],
    [editGroup("chem:Lab", {}, { folder: { path: "" } }), "posix.pathTaken"],
    [{ type: "group.ensure", group: { path: "lab" } }, "posix.pathTaken"],
  ])
    expect(errorsOf(await attempt(root, intent))).toMatchObject([{ code, facts: offer ? { offer } : {} }]);
  expect(await everything()).toEqual(before);
  expect(await posixOffer(await accessOf(), await idOf("chem:Lab"))).toEqual({ own: "lab", free: "chem-lab" });
});

test("a group keeps its name through a move, and its number through a new name, opting out and deletion", async () => {
  await given({ "bio:Ng Lab": ["pat:pi"], other: [] });
  const opting = await must(root, editGroup("bio:Ng Lab", { gidNumber: 5000 }));
  expect(codesOf(await undoChange(await actor("pat"), opting.changeId))).toEqual(["forbidden.undo"]);
  await must(await actor("pat"), editGroup("bio:Ng Lab", { name: "x" }));
  expect(await linesOf("group")).toEqual(["ng-lab:*:5000:"]);
  expect(codesOf(await must(root, editGroup("bio:x", { posixName: "ng" })))).toEqual(["posix.dnChanges"]);
  await must(root, editGroup("bio:x", { posixName: null }));
  expect([await linesOf("group"), (await exported()).includes("5000")]).toEqual([[], false]);
  await must(root, optIn("bio:x"));
  const deletion = await must(root, deleteGroup("bio:x"));
  expect(codesOf(await attempt(root, optIn("other", { gidNumber: 5000 })))).toEqual(["posix.numberTaken"]);
  const taking = await must(root, editGroup("other", { posixName: "x" }));
  expect(codesOf(await undoChange(root, deletion.changeId))).toContain("posix.nameTaken");
  await undoChange(root, taking.changeId);
  await undoChange(root, deletion.changeId);
  expect(await linesOf("group")).toEqual(["x:*:5000:"]);
});

test("a number that was typed is never freed, and a new username keeps the number and the home", async () => {
  await must(root, user("ada"), user("bo"), newPerson("cy", { uidNumber: 6000 }));
  const typing = await must(root, editPerson("ada", { uidNumber: 5000 }));
  expect(codesOf(await must(root, editPerson("ada", { username: "byrne" })))).toEqual(["posix.dnChanges"]);
  expect(await accountOf("byrne")).toBe("5000 5000 /home/ada /bin/bash");
  for (const [fields, code] of [
    [{ uidNumber: null }, "posix.numberStays"],
    [{ loginShell: "bash" }, "posix.badPath"],
    [{ homeDirectory: "/a:b" }, "posix.badPath"],
    [{ gidNumber: 6000 }, "posix.numberTaken"],
  ])
    expect(codesOf(await attempt(root, editPerson("ada", fields)))).toEqual([code]);
  await undoChange(root, typing.changeId);
  expect(await accountOf("ada")).toBeNull();
  expect(codesOf(await attempt(root, editPerson("bo", { uidNumber: 5000 })))).toEqual(["posix.numberTaken"]);

  expect(await accountOf("cy")).toBe("6000 6000 /home/6000 /bin/bash");
  await must(root, editPerson("cy", { username: "cy" }));
  expect(await accountOf("cy")).toBe("6000 6000 /home/cy /bin/bash");
});

test("a merge passes an account to a survivor who has none, but no key, and undo gives it back", async () => {
  await must(
    root,
    newPerson("ada"),
    user("twin", { uidNumber: 5000, sshKeys: [KEYS.rsa] }),
    user("bo", { uidNumber: 5001 }),
  );
  const before = await exported();
  const merging = await must(root, merge("ada", "twin"));
  expect(codesOf(merging)).toEqual(["merge.sshKeys"]);
  expect(await record("ada")).toMatchObject({ uidNumber: 5000, homeDirectory: "/home/twin", sshKeys: [] });
  expect(await linesOf("group")).toContain("twin:*:5000:");
  expect(codesOf(await undoChange(root, merging.changeId))).toEqual([]);
  expect(await exported()).toBe(before);
  expect(codesOf(await must(root, merge("bo", "twin")))).toContain("merge.numberDropped");
  expect(await uidOf("bo")).toBe(5001);
});

test("an account and keys are in someone's data, and an erasure leaves only that the number is spent", async () => {
  await must(root, user("quill"), user("bo"));
  await given({ lab: ["quill"] });
  await must(root, optIn("lab"), editPerson("quill", { sshKeys: [KEYS.rsa] }));
  const id = await idOf("quill");
  expect((await personalData(await accessOf("quill"), id)).person).toMatchObject({
    uidNumber: 70001,
    sshKeys: [KEYS.rsa],
  });
  await must(root, { type: "person.delete", person: { id } });
  expect((await erase(await accessOf(), { id }, {})).status).toBe("applied");
  const left = await rows(db(), sql`select to_jsonb(p) from person p union all select to_jsonb(e) from edit e`);
  expect(JSON.stringify(left)).not.toMatch(/quill|ssh-rsa|70001/);
  expect(codesOf(await attempt(root, editPerson("bo", { uidNumber: 70001 })))).toEqual(["posix.numberTaken"]);
});

test("people add and remove their own keys, which History names, and whoever added a newcomer cannot", async () => {
  await given({ lab: ["pat:pi", "ada"] });
  const [ada, pat] = [await actor("ada"), await actor("pat")];
  const key = (action, line, id = ada.personId) => ({ type: "person.sshKey", person: { id }, action, key: line });
  expect(await lines("ada", await must(ada, key("add", KEYS.ed25519)))).toEqual([
    `changed SSH key added: ${PRINTS.ed25519}`,
  ]);
  expect((await must(ada, key("add", `${KEYS.ed25519}\n`))).changeId).toBeNull();
  expect(codesOf(await attempt(ada, key("add", SHORT_RSA_KEY)))).toEqual(["sshKey.invalid"]);
  await must(ada, key("add", KEYS.rsa));
  const removal = await must(ada, key("remove", KEYS.ed25519));
  expect(await lines("ada", removal)).toEqual([`changed SSH key removed: ${PRINTS.ed25519}`]);
  await undoChange(ada, removal.changeId);
  expect((await record("ada")).sshKeys).toEqual([KEYS.ed25519, KEYS.rsa]);
  expect((await readPerson(await accessOf("pat"), ada.personId)).sshKeys).toEqual([]);

  await must(pat, newPerson("new"), add("lab", "new"));
  const id = await idOf("new");
  for (const intent of [
    key("add", KEYS.rsa, id),
    { type: "person.update", person: { id }, fields: { sshKeys: [KEYS.rsa] } },
  ])
    expect(codesOf(await attempt(pat, intent))).toEqual(["forbidden.sysadmin"]);
});
