import { expect, test } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveScim } from "@/lib/doors/scim/standard";
import { RowsQuery, readChange } from "@/lib/history/read";
import { undoChange } from "@/lib/history/undo/undo";
import { ENTERPRISE_URN } from "@/lib/model/scim-attributes";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleFilter } from "@/lib/read/people/filter";
import { listPeople, PeopleQuery } from "@/lib/read/people/list";
import { readPerson } from "@/lib/read/people/read";
import { searchPeople } from "@/lib/read/query/people";
import {
  accessOf,
  actor,
  attempt,
  codesOf,
  define,
  editPerson,
  emptySite,
  everything,
  exported,
  given,
  idOf,
  must,
  newPerson,
  person,
  record,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { removeAttribute } from "@/lib/write/remove-attribute";

withSite();

const set = (name, attributes) => editPerson(name, { attributes });
const valuesOf = async (name) => (await record(name)).attributes;

async function defined() {
  await given({ lab: ["pat:pi", "ada", "bo"] });
  await must(
    root,
    newPerson("admin", { siteRole: "admin" }),
    define("department", { choices: ["Biology", "Physics"], seenBy: "leaders" }),
    define("cost_centre", { type: "number", displayName: "Kostenstelle", editedBy: "admins" }),
    define("joined", { type: "date" }),
    define("skills", { type: "list", seenBy: "everyone", editedBy: "self" }),
  );
}

async function found(filter, reader) {
  const access = await accessOf(reader);
  const where = peopleFilter(filter, await listAttributes(access));
  return (await searchPeople(access, { where })).rows.map(({ email }) => email.split("@")[0]).sort();
}

test("a value is stored in its type, or refused by the attribute's name", async () => {
  await defined();
  await must(
    root,
    set("ada", { DEPARTMENT: " biology", cost_centre: "0412", joined: "2024-02-29", skills: "R; Python;R" }),
  );
  expect(await valuesOf("ada")).toEqual({
    department: "Biology",
    cost_centre: 412,
    joined: "2024-02-29",
    skills: ["R", "Python"],
  });
  const before = await everything();
  for (const bad of [
    { department: "Law" },
    { cost_centre: "1,200" },
    { joined: "2023-02-29" },
    { department: ["Biology"] },
  ])
    expect(codesOf(await attempt(root, set("ada", bad)))).toEqual(["attribute.badValue"]);
  expect(codesOf(await attempt(root, set("ada", { room: "1" })))).toEqual(["attribute.unknown"]);
  for (const [intent, code] of [
    [define("first_name"), "attribute.reserved"],
    [define("two words"), "attribute.badName"],
    [define("Joined", { type: "text" }), "attribute.nameTaken"],
    [{ type: "attribute.update", name: "joined", fields: { type: "number" } }, "attribute.inUse"],
  ])
    expect(codesOf(await attempt(root, intent))).toEqual([code]);
  expect(await everything()).toEqual(before);
});

test("each attribute is seen, filtered by, exported and edited only by those whom it names", async () => {
  await defined();
  await must(root, set("ada", { department: "Biology", cost_centre: 7, skills: ["R"] }));
  const seen = async (reader) =>
    Object.keys((await readPerson(await accessOf(reader), await idOf("ada"))).attributes).sort();
  expect([await seen("bo"), await seen("pat"), await seen("ada")]).toEqual([
    ["skills"],
    ["department", "skills"],
    ["cost_centre", "department", "skills"],
  ]);
  for (const request of [{}, { format: "csv", attributes: true }]) {
    expect(await exported(request, await accessOf("pat"))).toMatch(/^(?!.*cost_centre).*Biology/s);
    expect(await exported(request, await accessOf("bo"))).not.toMatch(/Biology|department/);
  }
  await expect(found("cost_centre eq 7", "pat")).rejects.toMatchObject({ reason: { code: "filter.invalid" } });
  expect((await listPeople(await accessOf("pat"), PeopleQuery.parse({ with: "cost_centre:7" }))).total).toBe(0);

  const ada = { id: await idOf("ada") };
  const may = async (name, attributes) =>
    (await attempt(await actor(name), { type: "person.update", person: ada, fields: { attributes } })).status ===
    "applied";
  const tries = [{ department: "Physics" }, { cost_centre: 8 }, { skills: ["C"] }];
  const table = {};
  for (const name of ["pat", "ada", "admin"]) {
    table[name] = [];
    for (const attributes of tries) table[name].push(await may(name, attributes));
  }
  expect(table).toEqual({ pat: [false, false, false], ada: [false, false, true], admin: [false, true, true] });
});

test("a filter compares each type in its own way", async () => {
  await defined();
  await must(
    root,
    set("ada", { department: "Biology", cost_centre: 9, joined: "2020-01-31", skills: ["R", "Python"] }),
    set("bo", { department: "Physics", cost_centre: 10, skills: ["Rust"] }),
  );
  for (const [filter, people] of [
    ['department eq "biology"', ["ada"]],
    ["cost_centre gt 9", ["bo"]],
    ['joined lt "2021-01-01" or email sw "pat"', ["ada", "pat"]],
    ['skills eq "r"', ["ada"]],
    ['skills sw "R" and not (department eq "Physics")', ["ada"]],
    ['skills pr and skills ne "Python"', ["bo"]],
    ['department eq null and siteRole ne "user"', ["admin", "pat"]],
  ])
    expect(await found(filter), filter).toEqual(people);
  for (const filter of ["cost_centre eq many", 'joined co "20"', "room pr", "department eq", "active eq 1"])
    await expect(found(filter), filter).rejects.toMatchObject({ reason: { code: "filter.invalid" } });
});

test("a column headed with an attribute's name or label fills it, for those who may edit it", async () => {
  await defined();
  const csv =
    "group,email,Department,Kostenstelle,joined,skills\nlab,ada@example.org,Physics,12,31/01/2020,R|C\nlab,cy@example.org,Biology,n/a,,";
  const asPi = await upload(csv, {}, { dryRun: true }, await actor("pat"));
  expect([codesOf(asPi), asPi.summary.peopleChanged]).toEqual([
    ["file.notice", "attribute.ignored", "attribute.ignored"],
    0,
  ]);

  expect(codesOf(await upload(csv))).toEqual([]);
  expect([await valuesOf("ada"), await valuesOf("cy")]).toEqual([
    { department: "Physics", cost_centre: 12, joined: "2020-01-31", skills: ["R", "C"] },
    { department: "Biology" },
  ]);
  expect((await upload(csv)).changeId).toBeNull();
  expect((await upload("email,department\nada@example.org,Law")).problems.at(-1)).toMatchObject({
    code: "attribute.badValue",
    row: 2,
    column: "department",
  });
  expect(codesOf(await upload("group,email,cost centre\na,ada@example.org,1\nb,ada@example.org,2"))).toEqual([
    "attribute.differs",
  ]);
});

test("both exports bring the attributes back", async () => {
  await defined();
  await must(
    root,
    set("ada", { department: "Biology", cost_centre: 0.5, skills: ["R", "C"] }),
    editPerson("bo", { email: "b@example.org" }),
  );
  const [json, csv] = [await exported(), await exported({ format: "csv", attributes: true })];
  expect(await upload(JSON.parse(await exported({}, await accessOf("pat"))), {}, {}, await actor("pat"))).toMatchObject(
    { problems: [], changeId: null },
  );
  await emptySite();
  expect(codesOf(await upload(json))).toEqual([]);
  expect(await exported()).toBe(json);
  await must(root, set("ada", { department: null, cost_centre: null, skills: null }));
  await upload(csv);
  expect(await exported()).toBe(json);
});

test("History words each value, and undo judges each attribute alone", async () => {
  await defined();
  const first = await must(root, set("ada", { department: "Biology", cost_centre: 1 }));
  await must(root, set("ada", { cost_centre: 2, skills: ["R"] }));
  const { lines } = await readChange(await accessOf(), first.changeId, RowsQuery.parse({}));
  expect(lines.rows[0].detail.split("; ").sort()).toEqual(["cost_centre none → “1”", "department none → “Biology”"]);
  expect(codesOf(await undoChange(root, first.changeId))).toEqual(["undo.conflict"]);
  expect(await valuesOf("ada")).toEqual({ cost_centre: 2, skills: ["R"] });
});

test("deleting an attribute takes its values, and undo brings both back", async () => {
  await defined();
  await must(root, set("ada", { cost_centre: 1 }), set("bo", { cost_centre: 2 }));
  const deletion = await must(root, { type: "person.delete", person: person("bo") });
  const before = await exported();
  const removal = await removeAttribute(await accessOf(), "cost_centre", {});
  expect([removal.summary.attributesDeleted, await valuesOf("ada")]).toEqual([1, {}]);
  const back = await undoChange(root, removal.changeId);
  expect([codesOf(back), await exported()]).toEqual([[], before]);

  await undoChange(root, back.changeId);
  await must(root, define("cost_centre", { type: "number", seenBy: "everyone" }));
  expect([codesOf(await undoChange(root, deletion.changeId)), await valuesOf("bo")]).toEqual([[], {}]);
});

test("a deleted person's value comes back with its attribute, and with no other of that name", async () => {
  const definition = await must(root, define("grade"));
  await must(root, newPerson("bo", { attributes: { grade: "B" } }));
  const deletion = await must(root, { type: "person.delete", person: person("bo") });
  await undoChange(root, (await removeAttribute(await accessOf(), "grade", {})).changeId);
  const back = await undoChange(root, deletion.changeId);
  expect(await valuesOf("bo")).toEqual({ grade: "B" });

  const again = await undoChange(root, back.changeId);
  await undoChange(root, definition.changeId);
  await must(root, define("grade", { seenBy: "everyone" }));
  await undoChange(root, again.changeId);
  expect(await valuesOf("bo")).toEqual({});
});

test("undo puts no former value into a later attribute of the same name", async () => {
  await must(root, define("grade"), newPerson("bo", { attributes: { grade: "B" } }));
  const cleared = await must(root, set("bo", { grade: null }));
  await removeAttribute(await accessOf(), "grade", {});
  await must(root, define("grade", { seenBy: "everyone" }));
  expect([codesOf(await undoChange(root, cleared.changeId)), await valuesOf("bo")]).toEqual([["undo.conflict"], {}]);
});

test("nobody is left with a value that is not among the choices", async () => {
  await defined();
  const choose = (name, ...choices) => ({ type: "attribute.update", name, fields: { choices } });
  await must(root, set("ada", { department: "Physics", skills: ["R", "C"] }));
  const before = await everything();
  for (const narrowing of [choose("department", "Biology"), choose("skills", "R")])
    expect(codesOf(await attempt(root, narrowing))).toEqual(["attribute.choiceInUse"]);
  expect(await everything()).toEqual(before);

  const json = await exported();
  const widened = await must(root, choose("department", "Physics", "Law"), set("bo", { department: "Law" }));
  expect([codesOf(await undoChange(root, widened.changeId)), await exported()]).toEqual([[], json]);

  const cleared = await must(root, set("ada", { department: null }));
  await must(root, choose("department", "Biology"), choose("skills", "r", "c"));
  await undoChange(root, cleared.changeId);
  expect(await valuesOf("ada")).toEqual({ skills: ["R", "C"] });
});

test("SCIM's title and enterprise fields are attributes, which Muster's JSON has under extras too", async () => {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const headers = {
    authorization: `Bearer ${await createToken(await accessOf("sys"), { name: "idp", readOnly: false })}`,
  };
  const scim = async (path, method, body) =>
    (
      await serveScim(
        new Request(`http://localhost/scim/v2/${path}`, { method, headers, body: body && JSON.stringify(body) }),
      )
    ).json();
  const { id } = await scim("Users", "POST", {
    userName: "ivy",
    title: " Fellow ",
    nickName: "Iv",
    [ENTERPRISE_URN]: { department: "Biology" },
  });
  expect(await record("ivy")).toMatchObject({
    attributes: { title: " Fellow ", department: "Biology" },
    extras: { scim: { nickName: "Iv" } },
  });

  await upload("username,department\nivy,Physics");
  expect((await scim(`Users/${id}`))[ENTERPRISE_URN]).toEqual({ department: "Physics" });
  for (const filter of [`${ENTERPRISE_URN}:department eq "physics"`, `schemas eq "${ENTERPRISE_URN}"`, "title pr"])
    expect((await scim(`Users?filter=${encodeURIComponent(filter)}`)).totalResults, filter).toBe(1);

  const document = JSON.parse(await exported());
  expect((await upload(document)).changeId).toBeNull();
  document.people[0].extras.scim.title = "Reader";
  expect([codesOf(await upload(document)), (await scim(`Users/${id}`)).title]).toEqual([
    ["attribute.differs"],
    "Reader",
  ]);
  await scim(`Users/${id}`, "PUT", { userName: "ivy" });
  expect(await valuesOf("ivy")).toEqual({});
});
