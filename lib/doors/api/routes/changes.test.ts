import { expect, test } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveApi } from "@/lib/doors/api/serve";
import { accessOf, add, everything, given, members, must, newPerson, root, withSite } from "@/lib/testing/site";

withSite();

/** Adds Bo to two groups in one change, and gives the way to undo it. */
async function undoer() {
  await given({ one: [], two: [] });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }), newPerson("bo"));
  const token = await createToken(await accessOf("sys"), { name: "script", readOnly: false });
  const { changeId } = await must(root, add("one", "bo"), add("two", "bo"));
  const init = { method: "POST", headers: { authorization: `Bearer ${token}` } };
  return (query) => serveApi(new Request(`http://localhost/api/muster/v1/changes/${changeId}/undo?${query}`, init));
}

test("undo refuses a mistyped parameter by name, and undoes nothing", async () => {
  const undo = await undoer();
  const { token: _used, ...before } = await everything();
  const meanings = { groups: "group", gruop: "group", group_id: "group", persn: "person", "dry-rum": "dryRun" };
  for (const [typed, meant] of Object.entries(meanings)) {
    const response = await undo(`${typed}=one`);
    expect(response.status).toBe(400);
    expect((await response.json()).problems[0].message).toContain(`“${typed}”. Did you mean “${meant}”?`);
  }
  expect(await everything()).toMatchObject(before);
});

test("undo obeys a parameter in another case, and passes over one that is like none of its own", async () => {
  const undo = await undoer();
  const left = async (query) => {
    expect((await undo(query)).status).toBe(200);
    return [await members("one"), await members("two")];
  };
  expect(await left("dryrun")).toEqual([["bo"], ["bo"]]);
  expect(await left("Group=one")).toEqual([[], ["bo"]]);
  expect(await left("ticket=7&_=1")).toEqual([[], []]);
});
