import { readFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { ADMIN } from "./support/server";
import { expect, given, members, signIn, test, withMuster } from "./support/site";

const site = withMuster();

test("health needs no credentials, and every answer carries the security headers", async () => {
  const response = await site.request("//api/health/", { token: null, redirect: "manual" });
  expect(response.status).toBe(200);
  expect(response.headers.get("content-security-policy")).toMatch(/script-src 'nonce-.*frame-ancestors 'none'/);
  expect(response.headers.get("x-content-type-options")).toBe("nosniff");
  expect(await (await site.request("/scim/v2/Users/%ZZ")).json()).toMatchObject({ status: "404" });
});

test("an import is told from its bytes, can be a dry run, and answers in the documented form", async () => {
  const file =
    "group,email,first_name\nbio:a,ada@example.org,Ada\nbio:a,bo@example.org,Bo\nbio:a,ADA@example.org,Ada\nbio:b,oops,\n";
  const init = { headers: { "content-type": "application/json" } };
  expect(await site.import(file, "", init)).toMatchObject({ status: 422, applied: false, changeId: null });
  expect(await site.import(file, "dry_run&skipInvalid=true")).toMatchObject({
    status: 200,
    applied: false,
    summary: { membersAdded: 2 },
  });
  expect(await site.import(file, "skipInvalid=true&dryRun=false", init)).toMatchObject({
    status: 200,
    applied: true,
    changeId: expect.any(Number),
    summary: {
      groupsCreated: 1,
      peopleCreated: 2,
      membersAdded: 2,
      membersChanged: 0,
      membersRemoved: 0,
      unchanged: 0,
    },
    problems: [
      { severity: "warning", code: "row.repeated", row: 4, column: "email", message: expect.any(String) },
      { severity: "error", code: "email.invalid", row: 5, column: "email" },
    ],
  });
  expect(await site.import(file, "skipInvalid=1")).toMatchObject({
    status: 200,
    changeId: null,
    summary: { unchanged: 2 },
  });
  expect(await site.import("bo@example.org", "mode=remove&group=a&folder=bio")).toMatchObject({
    summary: { membersRemoved: 1 },
  });
  expect(await site.import("email", "mode=replace&group=bio:a")).toMatchObject({
    status: 422,
    problems: [{ code: "replace.needsForce" }],
  });
  expect((await site.import(file, "dryRun=perhaps")).status).toBe(400);
  expect((await site.import("")).status).toBe(422);
});

test("a file past a limit is 413, before its body has been sent", async () => {
  const headers = { authorization: `Bearer ${ADMIN.token}`, "content-length": 500_000_000 };
  const status = await new Promise((resolve, reject) => {
    const request = httpRequest(`${site.url}/api/muster/v1/imports`, { method: "POST", headers }, (response) =>
      resolve(response.statusCode, request.destroy()),
    );
    request.on("error", reject).write("email\n");
  });
  expect([status, (await site.import("[".repeat(100))).status]).toEqual([413, 413]);
});

test("export gives a group, a folder or everything, direct or effective, now or as of an instant", async () => {
  await given(site, { "x:all": ["@x:deep:inner"], "x:deep:inner": ["cy:manager"], "x:empty": [] });
  const then = new Date().toISOString();
  await given(site, { "x:deep:inner": ["di"] });
  const rows = async (query) => (await site.export(query)).trim().split("\n").slice(1);
  expect(await rows("folder=x")).toEqual([
    "x:all,,,,,x:deep:inner,member,,",
    "x:deep:inner,cy@example.org,,Cy,Test,,manager,,",
    "x:deep:inner,di@example.org,,Di,Test,,member,,",
    "x:empty,,,,,,,,",
  ]);
  expect(await rows(`group=x:all&effective=true&at=${then}`)).toEqual(["x:all,cy@example.org,,Cy,Test,,member,,"]);
  expect(await rows("at=2001-01-01")).toEqual([]);
  expect(JSON.parse(await site.export("format=json&group=x:all&effective=true")).people).toHaveLength(2);

  const response = await site.request("/api/muster/v1/export");
  expect(Buffer.from(await response.arrayBuffer()).toString("utf8", 0, 14)).toBe("\ufeffgroup,email");
  for (const [query, status] of [
    ["group=absent", 404],
    ["format=xml", 400],
    ["at=soon", 400],
  ])
    expect((await site.request(`/api/muster/v1/export?${query}`)).status).toBe(status);
  expect(await (await site.request("/api/muster/v1/schema", { token: null })).json()).toMatchObject({
    required: ["format", "version"],
  });
});

test("check gives the paths, now or at an instant, and undo takes an import back", async () => {
  const { changeId } = await given(site, { outer: ["@inner"], inner: ["eve:member:2090-01-01"] });
  expect(await site.check("outer", "EVE")).toEqual({ member: true, paths: [["inner", "outer"]], pathCount: 1 });
  expect(await site.check("outer", "eve", "&at=2090-01-02T00:00:00Z")).toMatchObject({ member: false, paths: [] });
  expect((await site.check("outer", "ghost")).problems).toMatchObject([{ code: "person.notFound" }]);

  const undo = (route) => site.request(`/api/muster/v1/changes/${route}`, { method: "POST" });
  expect(await (await undo(`${changeId}/undo?dryRun=true`)).json()).toMatchObject({
    applied: false,
    summary: { groupsDeleted: 2 },
  });
  expect(await members(site, "inner")).toEqual(["eve"]);
  expect(await (await undo(`${changeId}/undo`)).json()).toMatchObject({
    applied: true,
    summary: { groupsDeleted: 2, peopleDeleted: 1 },
  });
  expect([(await undo("99999/undo")).status, (await undo("x/undo")).status]).toEqual([404, 404]);
});

test("the OpenAPI document has each route's parameters, and none but its own pages is open without credentials", async () => {
  const { paths } = await (await site.request("/api/muster/v1/openapi.json", { token: null })).json();
  expect(paths["/api/muster/v1/imports"].post.parameters).toContainEqual(
    expect.objectContaining({ name: "dryRun", required: false, schema: { type: "boolean" } }),
  );
  expect(paths["/api/muster/v1/check"].get.parameters.map(({ required }) => required)).toEqual([true, true, false]);
  const open = [];
  for (const [path, methods] of Object.entries(paths))
    for (const method of Object.keys(methods))
      if (
        (await site.request(path.replace(/\{\w+\}/g, "1"), { method: method.toUpperCase(), token: null })).status !==
        401
      )
        open.push(path.split("/").at(-1));
  expect(open).toEqual(["openapi.json", "schema", "problems", "health"]);
});

const API_ROUTES = [
  ["POST", "imports"],
  ["GET", "export"],
  ["GET", "check?group=a&member=b"],
  ["POST", "changes/1/undo"],
  ["GET", "people"],
  ["PUT", "groups/a/members/b"],
];

test("the API takes a token or Basic, and never the console's cookie; the upload takes only the cookie, from Muster's own pages", async ({
  page,
}) => {
  await signIn(page, site);
  for (const [method, route] of API_ROUTES) {
    expect((await page.request.fetch(`${site.url}/api/muster/v1/${route}`, { method })).status()).toBe(401);
    expect((await site.request(`/api/muster/v1/${route}`, { method, token: "wrong" })).status).toBe(401);
  }
  expect(
    (
      await site.request("/api/muster/v1/export", {
        headers: { authorization: `Basic ${btoa(`${ADMIN.email}:${ADMIN.password}`)}` },
      })
    ).status,
  ).toBe(200);

  const upload = async (origin) =>
    (
      await page.request.post(`${site.url}/upload`, { data: "email\na@example.org", headers: origin ? { origin } : {} })
    ).status();
  expect([await upload(site.url), await upload("https://elsewhere.example.org"), await upload()]).toEqual([
    200, 403, 403,
  ]);
  expect((await site.request("/upload", { method: "POST", body: "email", headers: { origin: site.url } })).status).toBe(
    401,
  );
});

test("signed out, every page, download and server action of the console leads to sign-in", async () => {
  const before = await site.export("format=json");
  const routes = Object.keys(JSON.parse(readFileSync(".next/app-path-routes-manifest.json", "utf8"))).filter((route) =>
    route.startsWith("/(console)"),
  );
  expect(routes.length).toBeGreaterThan(15);
  for (const route of routes.map(
    (each) =>
      each
        .replace("/(console)", "")
        .replace(/\/page$/, "")
        .replace("[id]", "2") || "/",
  )) {
    const response = await site.request(route, { redirect: "manual" });
    expect(response.headers.get("location"), route).toMatch(/^\/sign-in/);
    expect(await response.text(), route).not.toContain("example.org");
  }
  for (const file of ["export", "person/1"]) expect((await site.request(`/download/${file}`)).status).toBe(401);

  const actions = Object.entries(
    JSON.parse(readFileSync(".next/server/server-reference-manifest.json", "utf8")).node,
  ).filter(([, { filename, exportedName }]) => filename.includes("(console)") && exportedName !== "signOutAction");
  expect(actions.length).toBeGreaterThan(15);
  for (const [id, { workers, exportedName }] of actions) {
    const route =
      Object.keys(workers)[0]
        .replace("app/(console)", "")
        .replace(/\/page$/, "")
        .replace("[id]", "2") || "/";
    const response = await site.request(route, {
      method: "POST",
      body: "[1,{}]",
      redirect: "manual",
      headers: { "next-action": id, origin: site.url, "content-type": "text/plain" },
    });
    expect(response.headers.get("x-action-redirect"), exportedName).toMatch(/^\/sign-in/);
  }
  expect(await site.export("format=json")).toBe(before);
});
