import { beforeAll, expect, test } from "vitest";
import { as, asSysadmin, expectRefusal } from "@/lib/testing/labkey";
import { add, editPerson, given, idOf, must, root, withSite } from "@/lib/testing/site";

withSite({ emptyEach: false });

let sys;
beforeAll(async () => {
  await given({ "bio:lab": ["ada", "bo", "@bio:secret"], "bio:secret": ["cy"], "chem:other": ["di"], site: [] });
  await must(
    root,
    editPerson("ada", { firstName: "Ada", lastName: "Ng" }),
    editPerson("bo", { firstName: "Bo", lastName: "Ng", active: false }),
    add("bio:lab", "di", { starts: "2090-01-01" }),
  );
  sys = await asSysadmin();
});

const select = (table, query = "", container = "bio/", call = sys) =>
  call(`${container}query-selectRows.api?schemaName=core&query.queryName=${table}&${query}`);
const column = ({ body }, name) => body.rows.map((row) => row[name]);

test("a page has the columns asked for, and the count before paging", async () => {
  const form =
    "schemaName=Core&query.queryName=users&query.columns=email, Active&query.sort=-Email&query.maxRows=1&query.offset=1";
  expect((await sys("bio/query-getQuery.api", form)).body).toEqual({
    schemaName: "core",
    queryName: "Users",
    formatVersion: 8.3,
    rowCount: 3,
    rows: [{ Email: "bo@example.org", Active: false }],
    metaData: {
      id: "UserId",
      fields: [
        { name: "Email", type: "string" },
        { name: "Active", type: "boolean" },
      ],
    },
    columnModel: [
      { dataIndex: "Email", header: "Email" },
      { dataIndex: "Active", header: "Active" },
    ],
  });
  const json = {
    schemaName: "core",
    "query.queryName": "Users",
    "query.columns": "FirstName",
    "query.Active~eq": false,
  };
  const { body } = await sys("query-selectRows.api?apiVersion=9.1", {
    ...json,
    apiVersion: 9.1,
    includeMetadata: false,
  });
  expect(body).toMatchObject({ formatVersion: 9.1, rows: [{ FirstName: { value: "Bo" } }] });
  expect(body.metaData).toBeUndefined();
});

test.each([
  ["query.maxRows=-1", "ada bo cy"],
  ["query.maxRows=0", ""],
  ["query.maxRows=1&query.showRows=all", "ada bo cy"],
  ["query.sort=LastName,-FirstName", "bo ada cy"],
  ["query.Email~eq=ADA@example.org", "ada"],
  ["query.FirstName~neq=Ada", "bo"],
  ["query.FirstName~in=Ada;Bo;Zed", "ada bo"],
  ["query.DisplayName~contains=o n", "bo"],
  ["query.Email~contains=%25", ""],
  ["query.Email~startswith=C", "cy"],
  ["query.LastName~isblank", "cy"],
  ["query.LastName~eq=", "cy"],
  ["query.LastName~isnonblank=&query.Active~eq=true", "ada"],
  ["query.Email~neq=ada@example.org&query.Email~neq=bo@example.org", "cy"],
])("Users with %s", async (query, expected) => {
  expect(
    column(await select("Users", query), "Email")
      .join(" ")
      .replaceAll("@example.org", ""),
  ).toBe(expected);
});

test("Groups and Members are the site's and the project's, as far as the caller may see", async () => {
  const [lab, secret, ada, bo, cy, self] = await Promise.all(
    ["bio:lab", "bio:secret", "ada", "bo", "cy", "sys"].map(idOf),
  );
  const project = (await sys("bio/project-getContainers.api")).body.id;
  expect(column(await select("Groups", "query.Container~isblank"), "Name")).toEqual([
    "Administrators",
    "Developers",
    "Guests",
    "site",
    "Users",
  ]);
  expect((await select("Groups", `query.Container~eq=${project}`)).body.rows).toEqual([
    { UserId: lab, Name: "lab", Type: "g", Container: project },
    { UserId: secret, Name: "secret", Type: "g", Container: project },
  ]);
  const pairs = async (query, call = sys) =>
    new Set(
      (await select("Members", query, "bio/", call)).body.rows.map(({ GroupId, UserId }) => `${GroupId} ${UserId}`),
    );
  const people = [`${lab} ${ada}`, `${lab} ${bo}`];
  expect(await pairs("")).toEqual(new Set([`-1 ${self}`, ...people, `${lab} ${secret}`, `${secret} ${cy}`]));
  expect(await pairs(`query.GroupId~eq=${lab}&query.UserId~in=${ada};${bo};${cy};99999999999`)).toEqual(
    new Set(people),
  );
  const member = await as("ada");
  expect(await pairs("", member)).toEqual(new Set(people));
  expect((await select("Groups", "", "bio/", member)).text).not.toContain("secret");
  expect(column(await select("Users", "", "", member), "UserId")).toEqual([ada, bo, await idOf("di")]);
});

test.each([
  ["query.Email~gt=a", "query.Email~gt"],
  ["query.Email~=a", "query.Email~"],
  ["query.Phone~eq=1", "Phone"],
  ["query.UserId~eq=one", "query.UserId~eq"],
  ["query.Active~eq=maybe", "query.Active~eq"],
  ["query.columns=Email,Phone", "Phone"],
  ["query.sort=-Phone", "Phone"],
  ["query.maxRows=-2", "query.maxRows"],
  ["query.offset=-1", "query.offset"],
  ["apiVersion=17.1", "apiVersion"],
])("%s is refused by name", (query, words) => expectRefusal(() => select("Users", query), 400, words));

test("too many filters are refused", () =>
  expectRefusal(() => select("Users", "query.Email~neq=a&".repeat(51)), 400, "50 filters"));

test("another table or schema is not found", async () => {
  await expectRefusal(() => select("Containers"), 404, "Containers");
  await expectRefusal(() => sys("query-selectRows.api?schemaName=lists&query.queryName=Users"), 404, "lists");
});
