import { beforeAll, expect, test } from "vitest";
import { ENTERPRISE_URN as ENT } from "@/lib/model/scim-attributes";
import { expectManualToList } from "@/lib/testing/manual";
import { op, provider } from "@/lib/testing/scim";
import { record, withSite } from "@/lib/testing/site";
import { coreUrn } from "./attributes";
import { STANDARD_CALLS } from "./calls";
import { ODM_CALLS } from "./odm-calls";
import { ODM } from "./profile";

withSite({ emptyEach: false });

const CALLS = [...STANDARD_CALLS, ...ODM_CALLS];

let scim;
let ada;
let path;
beforeAll(async () => {
  scim = await provider();
  path = `/Users/${(await scim.user("ada")).id}`;
  ada = await record("ada");
});

test("the manual lists every call", () => expectManualToList("docs/scim.md", CALLS));

test.each(CALLS.flatMap(({ name, refused = {} }) => Object.keys(refused).map((parameter) => [name, parameter])))(
  "%s refuses %s",
  async (name, parameter) => {
    const [method, address] = name.split(" ");
    const isOdm = address.startsWith(ODM.base);
    const route = address.replace(ODM.base, "").replace("{id}", isOdm ? ada.id : ada.uuid);
    const request = {
      GET: [`${route}?${parameter}=x`],
      POST: [route, { displayName: "New", [parameter]: "x" }],
      PATCH: [route, { Operations: [op("replace", "displayName", "New"), op("replace", parameter, "x")] }],
    }[method];
    const { detail } = await (isOdm ? scim.odm : scim).refused(400, method, ...request);
    expect(detail).toContain(`cannot honour ${parameter}`);
  },
);

test("a password is refused however a PATCH names it, unless a leaver's access is at stake", async () => {
  for (const operation of [
    op("replace", undefined, { Password: "x" }),
    op("add", `${coreUrn("User")}:password`, "x"),
    op("remove", "password"),
  ])
    expect((await scim.refused(400, "PATCH", path, { Operations: [operation] })).detail).toContain("password");
  const bulk = await scim.refused(200, "POST", "/Bulk", {
    Operations: [{ method: "PATCH", path, data: [op("add", "password", "x")] }],
  });
  expect(bulk.Operations).toMatchObject([{ status: "400" }]);
  expect((await scim.patch(path, op("replace", undefined, { active: false, password: "x" }))).active).toBe(false);
});

test("an unknown attribute is refused when it is all that a PATCH asks for, unless it is a provider's own extension", async () => {
  for (const name of ["shoeSize", "name.petName", `${ENT}:desk`]) {
    const error = await scim.refused(400, "PATCH", path, { Operations: [op("add", name, "4")] });
    expect(error).toMatchObject({ scimType: "invalidPath", detail: expect.stringContaining(name.slice(0, 20)) });
    expect((await scim.patch(path, op("add", name, "4"), op("add", "title", name))).title).toBe(name);
  }
  const custom = op("Add", "urn:ietf:params:scim:schemas:extension:Campus:2.0:User:desk", "4");
  expect(await scim.patch(path, custom)).toEqual(await scim.ok("GET", path));
});
