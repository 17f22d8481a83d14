import { beforeEach, expect, test } from "vitest";
import { accessOf, codesOf, given, idOf, members, must, newPerson, root, withSite } from "@/lib/testing/site";
import { addPasted, createWithMembers, readPasted } from "./paste";

withSite();

test("a name may be written last name first, a new person may be given one, and a namesake is flagged", async () => {
  await given({ club: [] });
  await must(
    root,
    newPerson("ada", { firstName: "Ada", lastName: "Birchall" }),
    ...["bo", "cy"].map((username) => newPerson(username, { username })),
  );
  const [access, groupId] = [await accessOf(), await idOf("club")];
  const read = async (text) =>
    (await readPasted(access, { groupId, text, terms: {} })).people.map(
      ({ name, isNameless }) => name + (isNameless ? "?" : ""),
    );
  expect(await read("Birchall, Ada; bo, cy; new@example.org")).toEqual([
    "Ada Birchall",
    "bo",
    "cy",
    "new@example.org?",
  ]);
  expect(await read("Di\tOz\tdi@example.org\nEd\tNg\ted@example.org")).toEqual(["Di Oz", "Ed Ng"]);
  await must(root, newPerson("corvane", { username: "ada" }));
  expect(await read("Birchall, Ada")).toEqual(["Ada Birchall"]);
  expect(await read("Dee\tFox\ts1001@example.org\nEd\tvan Gogh\ts1002@example.org")).toEqual([
    "Dee Fox",
    "Ed van Gogh",
  ]);
  expect(await read("Dee,Fox,df@example.org; bo,cy,x@example.org")).toEqual(["Dee Fox", "bo", "cy", "x@example.org?"]);
  expect(await read("Dee\tActive\tdee@example.org\nEd\tLeft\ted@example.org")).toEqual(["Dee"]);
  const named = { groupId, text: "new@example.org", terms: {}, names: { "new@example.org": "Ada Birchall" } };
  expect((await addPasted(access, named, { dryRun: true })).problems).toMatchObject([
    { code: "person.namesake", facts: { existing: "ada@example.org" } },
  ]);
});

test("a new group's members join no other group when its name is taken", async () => {
  await given({ club: ["ada"] });
  const intents = [{ type: "group.create", folder: { id: 1 }, fields: { displayName: "club" } }];
  const outcome = await createWithMembers(
    await accessOf(),
    { intents, path: "club", members: "bo@example.org" },
    { skipInvalid: true },
  );
  expect([outcome.changeId, await members("club")]).toEqual([null, ["ada"]]);
});

beforeEach(async () => {
  await given({ lab: ["pi:pi"] });
  const named = (login, firstName, lastName, more) => newPerson(login, { firstName, lastName, ...more });
  await must(
    root,
    named("soren.lind", "Søren", "Lind"),
    named("longer", "Søren", "Lind Berg"),
    named("kim1", "Kim", "Lee"),
    named("kim2", "Kim", "Lee"),
    named("madonna", "Mo", ""),
    named("other", "Other", "One", { username: "mo" }),
  );
});

const paste = async (text, run = {}) =>
  addPasted(await accessOf("pi"), { groupId: await idOf("lab"), text, terms: {} }, run);

test("a whole name finds the one person who has it, though a username comes first", async () => {
  expect(codesOf(await paste("soren lind; Mo"))).toEqual([]);
  expect(await members("lab")).toEqual(["other", "pi:pi", "soren.lind"]);
});

test("part of a name, or a name that two people have, adds nobody", async () => {
  expect(codesOf(await paste("Søren; Kim Lee"))).toEqual(["person.notFound", "person.namesakes"]);
  expect(await members("lab")).toEqual(["pi:pi"]);
});

test("a preview warns of a new address that is one slip from a known one, wherever the slip is", async () => {
  const known = "soren.lind@example.org";
  for (let at = 0; at < known.length - 1; at++) {
    const swapped = known.slice(0, at) + known[at + 1] + known[at] + known.slice(at + 2);
    for (const slip of [known.slice(0, at) + known.slice(at + 1), swapped].filter((each) =>
      /^[^.@].*[^.]@[^.]/.test(each),
    )) {
      const { problems } = await paste(slip, { dryRun: true });
      expect(problems, slip).toMatchObject([{ code: "name.nearMiss", facts: { existing: known } }]);
    }
  }
  expect(codesOf(await paste("someone.else@example.org", { dryRun: true }))).toEqual([]);
});

test("pasted cells are read by the importer, with the box's terms for rows that give none", async () => {
  const text =
    "Name\tEmail\tRole\tStatus\nAda Byrne\tada@example.org\t\tactive\nBo Li\tbo@example.org\tmember\tactive\nCy Ng\tcy@example.org\t\tleft\n";
  const outcome = await addPasted(
    await accessOf("pi"),
    { groupId: await idOf("lab"), text, terms: { role: "manager" } },
    {},
  );
  expect([codesOf(outcome), await members("lab")]).toEqual([["row.skipped"], ["ada:manager", "bo", "pi:pi"]]);
  expect(codesOf(await paste("Søren\tLind\tsoren.lind@example.org"))).toEqual(["file.notice"]);
  expect(codesOf(await paste("Mo\nSøren Lind Berg\n"))).toEqual([]);
  expect(await members("lab")).toEqual(["ada:manager", "bo", "longer", "other", "pi:pi", "soren.lind"]);
});

test.each(["group\temail\nchoir\tada@example.org", "email\tOn roll\nada@example.org\tY\nbo@example.org\tN"])(
  "a paste about other groups, or one that needs an answer, is sent to the Import page",
  async (text) => {
    await expect(paste(text)).rejects.toThrow("Import page");
    expect(await members("lab")).toEqual(["pi:pi"]);
  },
);
