import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import { maySearchPeople } from "@/lib/access/policy";
import { callerOf } from "@/lib/auth/api-caller";
import { hasPassword } from "@/lib/auth/passwords";
import { createToken } from "@/lib/auth/tokens";
import { serveScim } from "@/lib/doors/scim/standard";
import { RowsQuery, readChange } from "@/lib/history/read";
import { undoChange } from "@/lib/history/undo/undo";
import { listDismissed, listDuplicates, withPeople } from "@/lib/read/people/duplicates";
import { readPerson } from "@/lib/read/people/read";
import { peopleById, peopleCalled } from "@/lib/read/query/people";
import { directory } from "@/lib/testing/import";
import { signInByClaims } from "@/lib/testing/sign-in";
import {
  accessOf,
  actor,
  add,
  codesOf,
  define,
  editPerson,
  errorsOf,
  everything,
  exported,
  folderId,
  given,
  grant,
  idOf,
  members,
  merge,
  must,
  newPerson,
  record,
  remove,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { dismissPair } from "@/lib/write/dismiss-pair";

withSite();

async function twins() {
  await given({ own: ["ada"], theirs: ["twin"], lab: ["twin:pi", "ada"], both: ["ada:manager", "twin"], "bio:x": [] });
  await must(
    root,
    define("room"),
    define("desk"),
    editPerson("ada", { firstName: "Ada", externalId: "E1", attributes: { room: "1" } }),
    editPerson("twin", {
      firstName: "A.",
      lastName: "Byrne",
      username: "abyrne",
      externalId: "S2",
      attributes: { room: "2", desk: "3" },
    }),
    add("both", "ada", { ends: "2090-01-01T00:00:00Z" }),
    add("bio:x", "twin", { ends: "2020-01-01T00:00:00Z" }),
    grant("bio:", "twin", "admin"),
  );
}

test("the survivor gets the other's memberships, rights, logins and missing details, and undo parts them again", async () => {
  await twins();
  const before = await exported();
  const merged = await must(root, merge("ada", "twin"));
  expect([merged.summary.peopleMerged, codesOf(merged)]).toEqual([1, ["merge.termsDropped"]]);
  expect(await directory()).toEqual([
    "bio:x ada 2020-01-01T00:00",
    "both ada manager 2090-01-01T00:00",
    "lab ada pi",
    "own ada",
    "theirs ada",
  ]);
  expect(await record("twin")).toMatchObject({
    email: "ada@example.org",
    username: "abyrne",
    firstName: "Ada",
    lastName: "Byrne",
    externalId: "E1",
    siteRole: "pi",
    otherAddresses: ["twin@example.org"],
    attributes: { room: "1", desk: "3" },
  });
  expect((await accessOf("ada")).folders.has(await folderId("bio"))).toBe(true);
  const { change } = await readChange(await accessOf(), merged.changeId, RowsQuery.parse({}));
  expect(change.sentence.map((part) => part.name ?? part).join("")).toBe("merged A. Byrne into Ada Byrne");

  const after = await exported();
  const undo = await undoChange(root, merged.changeId);
  expect([codesOf(undo), await exported()]).toEqual([[], before]);
  const redo = await undoChange(root, undo.changeId);
  expect([codesOf(redo), await exported(), redo.summary.peopleMerged]).toEqual([[], after, 1]);
});

test("the other's ids keep resolving at every door, through a second merge too", async () => {
  await twins();
  await given({ a: [], b: [], c: [], d: [], other: ["third"] });
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const { id, uuid } = await record("twin");
  await db().execute(sql`insert into provider_tie values ('idp', 'sub', ${id})`);
  await must(root, merge("ada", "twin"));
  await must(root, merge("third", "ada"));
  const [access, third] = [await accessOf(), await record("third")];

  await upload("group,employee id\na,S2");
  await upload(`group,uuid\nb,${uuid}`);
  await must(root, { type: "member.add", group: { path: "c" }, member: { id } });
  const headers = {
    authorization: `Bearer ${await createToken(await accessOf("sys"), { name: "idp", readOnly: false })}`,
  };
  const scim = async (path, init) =>
    (await serveScim(new Request(`http://localhost/scim/v2/${path}`, { headers, ...init }))).json();
  await scim("Groups", { method: "POST", body: JSON.stringify({ displayName: "e", members: [{ value: uuid }] }) });
  for (const group of "abce") expect(await members(group), group).toEqual(["third"]);

  expect([
    (await scim(`Users/${uuid}`)).id,
    (await peopleById(access, [id])).get(id).uuid,
    (await peopleCalled(access, ["S2"], { opaque: true })).get("S2").uuid,
    (await readPerson(access, id)).uuid,
  ]).toEqual(Array(4).fill(third.uuid));
  expect(await signInByClaims("idp", { sub: "sub" })).toBe(third.id);
  expect(await upload("group,email,employee id\na,twin@example.org,S2")).toMatchObject({
    changeId: null,
    problems: [{ code: "person.byOtherLogin" }],
  });
});

test("the other's password, sessions and tokens end, and stay ended after an undo", async () => {
  await twins();
  const id = await idOf("twin");
  await db().execute(sql`insert into account (person_id, password_hash, code_secret) values (${id}, 'x', 'y')`);
  await db().execute(sql`insert into passkey values ('k', ${id}, 'Phone', '', 0, '{}')`);
  await db().execute(sql`insert into session values ('s', ${id}, now() + interval '1 day')`);
  const token = await createToken(await accessOf("twin"), { name: "t", readOnly: false });
  const merged = await must(root, merge("ada", "twin"));
  expect(codesOf(merged)).toContain("merge.credentials");
  await undoChange(root, merged.changeId);
  expect([
    await callerOf(`Bearer ${token}`, "api"),
    await hasPassword(id),
    await rows(
      db(),
      sql`select from session union all select from passkey union all select from account where code_secret is not null`,
    ),
  ]).toEqual(["wrong", false, []]);
});

test("what was a deactivated person's does not come to life", async () => {
  await twins();
  await must(root, editPerson("twin", { active: false }));
  expect(codesOf(await must(root, merge("ada", "twin")))).toEqual(["merge.dormant"]);
  expect(await directory()).toEqual([
    "bio:x ada 2020-01-01T00:00",
    "both ada manager 2090-01-01T00:00",
    "lab ada",
    "own ada",
  ]);
  expect([(await record("ada")).siteRole, (await accessOf("ada")).folders.size]).toEqual(["user", 0]);
});

test("a stronger role that has ended, or has yet to start, does not take the place of a membership that holds", async () => {
  await given({ past: ["ada"], future: ["ada"], other: ["twin"] });
  await must(
    root,
    add("past", "twin", { role: "manager", ends: "2020-01-01" }),
    add("future", "twin", { role: "manager", starts: "2090-01-01" }),
  );
  expect(codesOf(await must(root, merge("ada", "twin")))).toEqual(["merge.termsDropped"]);
  expect(await directory()).toEqual(["future ada", "other ada", "past ada"]);
});

test("undoing a merge brings back neither a leaver nor a membership that was since taken away", async () => {
  await twins();
  const merged = await must(root, merge("ada", "twin"));
  await must(root, remove("theirs", "ada"));
  const left = await must(root, editPerson("ada", { active: false }));
  const before = await everything();
  expect([errorsOf(await undoChange(root, merged.changeId)).map(({ code }) => code), await everything()]).toEqual([
    ["undo.merge"],
    before,
  ]);

  await undoChange(root, left.changeId);
  expect((await undoChange(root, merged.changeId)).status).toBe("applied");
  expect([await members("theirs"), await members("lab")]).toEqual([[], ["ada", "twin:pi"]]);
});

test("a merge makes nobody an appointed manager, and unmakes none", async () => {
  await given({ club: ["appointed:manager"], other: ["a", "b", "selfmade"] });
  await must(await actor("selfmade"), { type: "group.create", folder: { id: 1 }, fields: { name: "mine" } });
  await must(root, merge("a", "appointed"), merge("b", "selfmade"));
  expect([maySearchPeople(await accessOf("a")), maySearchPeople(await accessOf("b"))]).toEqual([true, false]);
});

test("possible duplicates are found by id, login and name, until they are merged or dismissed", async () => {
  const someone = (email, firstName, lastName, more) => ({
    type: "person.create",
    fields: { email, firstName, lastName, ...more },
  });
  await must(
    root,
    someone("a@example.org", "", "", { externalId: "AB7" }),
    someone("b@example.org", "", "", { externalId: "ab7" }),
    someone("zoe.o@example.org", "Zoë M.", "Ørsted"),
    someone("z@example.org", "ORSTED", "Zoe"),
    someone("bo.li@example.org", "Bo", "Li"),
    someone("boli+lab@alumni.example.org", "", ""),
    someone("kim@one.example.org", "Kim", "Park"),
    someone("kim@two.example.org", "Kim", "Novak"),
  );
  const access = await accessOf();
  const pairs = async () =>
    (await withPeople(access, (await listDuplicates(access)).pairs)).map(({ people, alike }) =>
      [...people.map(({ email }) => email.split("@")[0]), ...alike].join(" "),
    );
  expect(await pairs()).toEqual(["a b id", "bo.li boli+lab address", "zoe.o z name"]);
  await must(root, merge("a", "b"));
  const ids = [await idOf("z"), await idOf("zoe.o")];
  await dismissPair(access, ids, true);
  expect([await pairs(), (await listDismissed(access)).length]).toEqual([["bo.li boli+lab address"], 1]);
  await dismissPair(access, ids, false);
  expect(await pairs()).toHaveLength(2);
});
