import { beforeEach, expect, test } from "vitest";
import { accessOf, codesOf, given, idOf, members, must, newPerson, root, withSite } from "@/lib/testing/site";
import { addPasted } from "./paste";

withSite();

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
