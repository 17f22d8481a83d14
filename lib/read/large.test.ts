// Past certain sizes a list is counted or chosen in another way, which must give the same answers.
import { expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import { accessOf, add, editPerson, given, idOf, must, remove, root, upload, withSite } from "@/lib/testing/site";
import { GroupQuery, listGroups } from "./groups/list";
import { listMembers, MemberQuery } from "./members/list";

withSite();

const groups = async (query) => listGroups(await accessOf(), GroupQuery.parse(query));
const lines = (count, line) => ["group,email", ...Array.from({ length: count }, (_, index) => line(index))].join("\n");

test("the counts of a group of more than 20,000 follow each change", async () => {
  await upload(lines(20_010, (index) => `all,p${index}@example.org`));
  await given({ other: ["ada"], wrapper: ["@all"], twin: ["@all"] });
  const counts = async () => [
    (await listMembers(await accessOf(), await idOf("all"), MemberQuery.parse({}))).total,
    ...(await groups({ sort: "name" })).rows.map(({ details }) => details.people),
  ];
  expect(await counts()).toEqual([20_010, 20_010, 1, 20_010, 20_010]);
  await must(root, add("all", "ada"));
  expect(await counts()).toEqual([20_011, 20_011, 1, 20_011, 20_011]);
  const { changeId } = await must(root, remove("all", "ada"), remove("all", "p1"), add("twin", "ada"));
  expect(await counts()).toEqual([20_009, 20_009, 1, 20_010, 20_009]);
  await undoChange(root, changeId, {});
  // Someone who is deactivated is still listed, but is no member.
  await must(root, editPerson("p2", { active: false }));
  expect(await counts()).toEqual([20_011, 20_010, 1, 20_010, 20_010]);
});

test("more than 5,000 groups with no manager are listed and searched like a few", async () => {
  await upload(lines(5010, (index) => `g-${index},ada@example.org`));
  await must(root, add("g-1", "ada", { role: "manager" }));
  const shown = async (query) => {
    const { total, rows } = await groups({ show: "unled", sort: "name", ...query });
    return [total, rows.slice(0, 2).map(({ path }) => path)];
  };
  expect(await shown({})).toEqual([5009, ["g-0", "g-2"]]);
  expect(await shown({ q: "g-" })).toEqual([5009, ["g-0", "g-2"]]);
  expect(await shown({ q: "g-500" })).toEqual([11, ["g-500", "g-5000"]]);
});
