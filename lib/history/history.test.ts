import { expect, test } from "vitest";
import { currentZoneName, timeZones } from "@/lib/base/time-zones";
import { Settings } from "@/lib/model/settings";
import {
  accessOf,
  add,
  editGroup,
  given,
  grant,
  idOf,
  must,
  newPerson,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { saveSettings } from "@/lib/write/save-settings";
import { joinsAndLeaves } from "./home";
import { HistoryQuery, listChanges } from "./list";
import { RowsQuery, readChange } from "./read";

withSite();

const short = (text) => text.replaceAll("@example.org", "");
const said = ({ subject, verb, place, detail }) =>
  short([subject.name, verb, place?.name, detail].filter(Boolean).join(" "));
const spoken = (sentence) => sentence && short(sentence.map((part) => part.name ?? part).join(""));
const history = async (query = {}, reader = undefined) =>
  (await listChanges(await accessOf(reader), HistoryQuery.parse(query))).rows;

test("a small change is spelled out in the list, as far as the reader may see it", async () => {
  await given({ lab: ["pi:pi", "ada", "bo"], club: ["cy"] });
  await must(root, add("lab", "ada", { role: "manager" }));
  await must(root, editGroup("lab", { displayName: "Ng Lab", name: "lab" }));
  await must(root, grant("lab", "cy", "read"));
  await must(root, remove("lab", "bo"), add("club", "bo"));

  const particulars = async (reader) =>
    (await history({}, reader)).map((change) => change.particulars?.map(said).sort());
  expect(await particulars()).toEqual([
    ["bo added to club", "bo removed from Ng Lab"],
    ["cy given a right on Ng Lab Can see members"],
    ["Ng Lab changed name “lab” → “Ng Lab”"],
    ["ada changed in Ng Lab Member → Manager"],
    undefined,
  ]);
  expect((await particulars("pi"))[0]).toEqual(["bo removed from Ng Lab"]);
  // Who holds rights is for the group's admins.
  expect((await particulars("cy"))[1]).toEqual([]);
});

test("a person's History says what a large change did to them, and with a group only what it did there", async () => {
  await given({ a: ["ada", "bo"], b: ["ada"], c: ["bo"] });
  await must(root, remove("a", "ada"), add("c", "ada"), add("b", "bo"), remove("c", "bo"));
  await must(root, remove("b", "ada"), remove("a", "bo"));

  const person = await idOf("ada");
  expect((await history({ person })).map(({ share }) => spoken(share))).toEqual([
    undefined,
    "ada was added to c and removed from a",
    "ada was added to 2 groups",
  ]);
  expect(
    (await history({ person, group: await idOf("a") })).map(({ share, sentence }) => spoken(share ?? sentence)),
  ).toEqual(["removed ada from a", "ada was added to a"]);
});

test("a change's rows are paged across their kinds, searched, and narrowed to one person or group", async () => {
  const many = Array.from({ length: 60 }, (_, index) => `p${index}`);
  const { changeId } = await given({ "bio:big": many, small: ["p7", "zoë"] });
  const lines = async (query) => (await readChange(await accessOf(), changeId, RowsQuery.parse(query))).lines;

  const pages = await Promise.all([1, 2].map((page) => lines({ page })));
  expect(pages[0].total).toBe(1 + 2 + 62);
  expect(new Set(pages.flatMap(({ rows }) => rows.map(said))).size).toBe(pages[0].total);
  expect((await lines({ q: "ZOE" })).rows.map((line) => [said(line), line.isNew])).toEqual([
    ["zoë added to small", true],
  ]);
  expect((await lines({ about: await idOf("p7") })).rows.map(said)).toEqual(["p7 added to big", "p7 added to small"]);
  expect((await lines({ about: await idOf("small"), q: "p7" })).rows.map(said)).toEqual(["p7 added to small"]);
  expect((await lines({ q: "nobody" })).total).toBe(0);
});

test("renewing an ended membership is an addition, in the change's sentence and in that person's part of it", async () => {
  await given({ lab: ["ada", "bo"] });
  await must(root, add("lab", "ada", { ends: "2020-01-01" }), add("lab", "bo", { ends: "2090-01-01" }));
  await upload(
    "group,email,ends\nlab,ada@example.org,\nlab,bo@example.org,2091-01-01\nlab,cy@example.org,\nlab,di@example.org,",
  );
  const shareOf = async (name) =>
    (await listChanges(await accessOf(), HistoryQuery.parse({ person: await idOf(name) }))).rows[0].share
      .map((part) => part.name ?? part)
      .join("");
  expect([await shareOf("ada"), await shareOf("bo")]).toEqual([
    "ada@example.org was added to lab",
    "bo@example.org was changed in lab",
  ]);
});

test("every time zone on offer has its current name, and neither it nor an old name can break Home", async () => {
  await given({ lab: ["ada"] });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  expect(timeZones()).toEqual(expect.arrayContaining(["Asia/Kolkata", "Europe/Kyiv"]));
  expect(timeZones().filter((zone) => currentZoneName(zone) !== zone || /Calcutta|Kiev/.test(zone))).toEqual([]);
  for (const [saved, current] of [
    ["Asia/Calcutta", "Asia/Kolkata"],
    ["US/Eastern", "America/New_York"],
  ]) {
    await saveSettings(await accessOf("sys"), { timeZone: saved });
    const access = await accessOf();
    expect(access.settings.timeZone).toBe(current);
    expect((await joinsAndLeaves(access)).map(({ joins }) => joins)).toEqual([...Array(11).fill(0), 1]);
  }
  expect(Settings.shape.timeZone.safeParse("Mars/Olympus").success).toBe(false);
});
