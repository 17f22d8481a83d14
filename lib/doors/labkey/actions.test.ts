import { expect, test } from "vitest";
import { asSysadmin, expectRefusal, keyFor, labkey } from "@/lib/testing/labkey";
import { expectManualToList } from "@/lib/testing/manual";
import { withSite } from "@/lib/testing/site";
import { ACTIONS, WHOAMI } from "./actions";

withSite();

test("the manual lists every action as it is declared", () =>
  expectManualToList("docs/labkey.md", [WHOAMI, ...ACTIONS]));

test("every refused parameter is refused by name, as JSON, in a form and in the query", async () => {
  const sys = await asSysadmin();
  const good = { name: "new", schemaName: "core", "query.queryName": "Users" };
  const refusals = ACTIONS.flatMap(({ name, refused = {} }) => Object.keys(refused).map((each) => [name, each]));
  expect(refusals.length).toBeGreaterThan(20);
  for (const [name, parameter] of refusals) {
    const sent = { ...good, [parameter]: "true" };
    await expectRefusal(() => sys(`${name}.api`, sent), 400, parameter);
    await expectRefusal(() => sys(`${name}.api`, String(new URLSearchParams(sent))), 400, parameter);
    await expectRefusal(() => sys(`${name}.api?${parameter}=true`, good), 400, parameter);
  }
});

test("no parameter is lost by the way in which it is sent", async () => {
  const sys = await asSysadmin();
  expect((await sys("user-getUsers.api?name=nobody", {})).body.users).toEqual([]);
  expect((await sys("user-getUsers.api?name=nobody", { name: "sy" })).body.users).toHaveLength(1);
  const form = new FormData();
  form.set("name", "nobody");
  expect(await labkey(await keyFor("sys"), "user-getUsers.api", form)).toMatchObject({
    status: 400,
    text: expect.stringContaining("multipart"),
  });
});
