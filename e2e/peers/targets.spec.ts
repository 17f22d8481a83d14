// Targets against Debian's slapd, which is read here with its own tools.
import fc from "fast-check";
import { expect, given, members, test, withMuster } from "../support/site";
import { READER, SUFFIX, startSlapd, unit } from "./slapd";

const site = withMuster({
  MUSTER_OUTBOUND_ALLOW: "127.0.0.1",
  MUSTER_SECRET_KEY: "a key that is only for these tests",
});

const NAMES = ["ada", "bo", "cy", "di", "ed", "flo"];
const [GROUPS, PEOPLE] = [`ou=groups,${SUFFIX}`, `ou=people,${SUFFIX}`];
const WRITABLE = `access to dn.children="${GROUPS}" by users write
access to dn.exact="${GROUPS}" attrs=children by users write`;
const INTEGRITY = "moduleload refint\noverlay refint\nrefint_attributes member";

const personDn = (name) => `uid=${name},${PEOPLE}`;
const groupDn = (name) => `cn=${name},${GROUPS}`;
const person = (uid, mail = `${uid}@example.org`) =>
  `dn: ${personDn(uid)}\nobjectClass: inetOrgPerson\ncn: ${uid} Test\nsn: Test\nuid: ${uid}\nmail: ${mail}\n`;
const renaming = (dn, rdn, parent) =>
  `dn: ${dn}\nchangetype: modrdn\nnewrdn: ${rdn}\ndeleteoldrdn: 1\n${parent ? `newsuperior: ${parent}\n` : ""}`;

/** How each type lists someone, and what it lists when it has nobody. */
const TYPES = {
  groupOfNames: { attribute: "member", listing: personDn, nobody: [""], more: "" },
  posixGroup: { attribute: "memberUid", listing: (uid) => uid, nobody: [], more: "gidNumber: 900\n" },
};

let slapd, folder, route;
let tests = 0;

async function call(method, path, body) {
  const response = await site.request(`/api/muster/v1${path}`, { method, body: JSON.stringify(body) });
  return { http: response.status, ...(await response.json()) };
}

async function must(method, path, body) {
  const answer = await call(method, path, body);
  expect(answer.http, JSON.stringify(answer)).toBe(200);
  return answer;
}

const groupRoute = (name) => `/groups/${encodeURIComponent(`${folder}:${name}`)}`;
const join = (group, name) => must("PUT", `${groupRoute(group)}/members/${name}@example.org`, {});
const leave = (group, name) => must("DELETE", `${groupRoute(group)}/members/${name}@example.org`);
const run = (query = "") => call("POST", `${route}/runs${query}`, {});
const codesOf = ({ problems }) => problems.map(({ code }) => code);

async function stateOf(name) {
  const { items } = await must("GET", `${route}/groups`);
  return items.find(({ group }) => group === `${folder}:${name}`);
}

/** The values of one attribute of the entry with this name, sorted. Undefined if there is no such entry. */
async function there(cn, attribute) {
  const ldif = await slapd.search(SUFFIX, `(cn=${cn})`, attribute);
  const lines = [...ldif.matchAll(new RegExp(`^${attribute}(::?) ?(.*)$`, "gm"))];
  return ldif
    ? lines.map(([, colons, text]) => (colons === ":" ? text : Buffer.from(text, "base64").toString())).sort()
    : undefined;
}

test.beforeEach(async () => {
  slapd = await startSlapd(
    NAMES.map((name) => person(name)),
    WRITABLE,
  );
  [folder, route] = [`t${++tests}`, undefined];
});

test.afterEach(async () => {
  if (route) await must("DELETE", route);
  await slapd.stop();
});

/** `groups` are as for `given`, within this test's folder. */
async function mirror(groups, settings = {}, prepare = async () => {}) {
  await given(site, Object.fromEntries(Object.entries(groups).map(([name, list]) => [`${folder}:${name}`, list])));
  await prepare();
  const places = { url: slapd.url, base: GROUPS, peopleBase: PEOPLE };
  const { item } = await must("POST", "/targets", {
    name: folder,
    kind: "ldap",
    folder,
    ...places,
    ...READER,
    ...settings,
  });
  route = `/targets/${item.id}`;
}

const listed = (cn) => expect.poll(() => there(cn, "member"));

for (const [groupType, { attribute, listing, nobody, more }] of Object.entries(TYPES))
  test.describe(groupType, () => {
    const isPosix = groupType === "posixGroup";
    // A POSIX name is unique in the whole site.
    const cnOf = (name) => (isPosix ? `${folder}-${name}` : name);
    const mirrorAll = (groups) =>
      mirror(groups, { groupType }, async () => {
        if (isPosix)
          for (const name of Object.keys(groups)) await must("PATCH", groupRoute(name), { posixName: cnOf(name) });
      });
    const holds = (cn, names) =>
      expect.poll(() => there(cn, attribute)).toEqual(names.length > 0 ? names.map(listing).sort() : nobody);
    const foreign = (cn, names) =>
      `dn: ${groupDn(cn)}\nobjectClass: ${groupType}\ncn: ${cn}\n${more}${names.map((name) => `${attribute}: ${listing(name)}\n`).join("")}`;
    const whole = (cn) => slapd.search(groupDn(cn), "*", "entryCSN");

    test("a group is made, follows its members, and is emptied and filled again", async () => {
      await mirrorAll({ lab: ["ada", "bo"], none: [] });
      const lab = cnOf("lab");
      await holds(lab, ["ada", "bo"]);
      await holds(cnOf("none"), []);
      const { uuid, gidNumber } = await must("GET", groupRoute("lab"));
      expect(await there(lab, "description")).toEqual([expect.stringContaining(uuid)]);
      expect(await there(lab, "gidNumber")).toEqual(isPosix ? [String(gidNumber)] : []);
      await leave("lab", "ada");
      await holds(lab, ["bo"]);
      await leave("lab", "bo");
      await holds(lab, []);
      expect(await run()).toMatchObject({ http: 200, problems: [], summary: { membersAdded: 0, membersRemoved: 0 } });
      await join("lab", "ada");
      await holds(lab, ["ada"]);
      await expect.poll(() => stateOf("lab")).toMatchObject({ state: "inStep", error: null });
    });

    test("a group that is renamed in Muster, or renamed and moved there, stays the same entry", async () => {
      await mirrorAll({ lab: ["ada", "bo"] });
      await holds(cnOf("lab"), ["ada", "bo"]);
      const id = await there(cnOf("lab"), "entryUUID");
      await must("PATCH", groupRoute("lab"), {
        path: `${folder}:team`,
        ...(isPosix && { posixName: cnOf("team"), gidNumber: 40000 }),
      });
      await expect.poll(() => there(cnOf("team"), "entryUUID")).toEqual(id);
      expect(await there(cnOf("team"), "gidNumber")).toEqual(isPosix ? ["40000"] : []);
      await slapd.change(
        `dn: ou=old,${GROUPS}\nobjectClass: organizationalUnit\nou: old\n`,
        renaming(groupDn(cnOf("team")), "cn=theirs", `ou=old,${GROUPS}`),
      );
      await leave("team", "bo");
      await holds("theirs", ["ada"]);
      expect(await run()).toMatchObject({ http: 200, problems: [], summary: { groupsCreated: 0 } });
    });

    test("what a rename or a deletion of people leaves behind goes at the next comparison", async () => {
      await mirrorAll({ lab: NAMES });
      await holds(cnOf("lab"), NAMES);
      await slapd.change(
        renaming(personDn("ada"), "uid=ada2"),
        renaming(personDn("bo"), "uid=bo2"),
        `dn: ${personDn("cy")}\nchangetype: delete\n`,
      );
      for (const name of ["bo", "cy"]) await leave("lab", name);
      expect(await run()).toMatchObject({ http: 200, problems: [] });
      await holds(cnOf("lab"), ["ada2", "di", "ed", "flo"]);
    });

    test("a namesake is untouched until adopted, and then loses most of its members only by force", async () => {
      const lab = cnOf("lab");
      await slapd.change(foreign(lab, ["ada", "di", "ed", "flo"]));
      const before = await whole(lab);
      await mirrorAll({ lab: ["ada", "bo"] });
      expect(codesOf(await run("?force"))).toEqual(["target.namesake"]);
      expect(await stateOf("lab")).toMatchObject({ state: "failed" });
      expect(await whole(lab)).toBe(before);

      await must("PATCH", route, { adopt: [`${folder}:lab`] });
      expect(await run()).toMatchObject({ http: 422, held: true });
      await holds(lab, ["ada", "bo", "di", "ed", "flo"]);
      expect(await stateOf("lab")).toMatchObject({ state: "held" });
      expect(await run("?force")).toMatchObject({ http: 200, problems: [], summary: { membersRemoved: 3 } });
      await holds(lab, ["ada", "bo"]);
    });

    test("someone who is absent is listed, and is added once they have an entry", async () => {
      await mirrorAll({ lab: ["ada", "gus"] });
      const warning = { severity: "warning", code: "target.personAbsent", message: expect.stringContaining("gus") };
      expect(await run()).toMatchObject({ http: 200, problems: [warning] });
      await holds(cnOf("lab"), ["ada"]);
      await slapd.change(person("GusT", "GUS@example.org"));
      expect(await run()).toMatchObject({ http: 200, problems: [] });
      await holds(cnOf("lab"), ["ada", "GusT"]);
    });

    test("after random changes and outages, slapd is as Muster is, and a foreign group is untouched", async () => {
      const groups = { one: NAMES, two: ["ada"], three: [] };
      await slapd.change(foreign("foreign", ["ada", "bo"]));
      const before = await whole("foreign");
      await mirrorAll(groups);
      const toggle = fc.tuple(fc.constantFrom(...Object.keys(groups)), fc.constantFrom(...NAMES.slice(0, 3)));
      const round = fc.record({ isOut: fc.boolean(), toggles: fc.array(toggle, { minLength: 2, maxLength: 6 }) });
      const rounds = fc.sample(round, { seed: 389, numRuns: 10 });
      expect(new Set(rounds.map(({ isOut }) => isOut)).size).toBe(2);
      for (const { isOut, toggles } of rounds) {
        const work = async () => {
          for (const [group, name] of toggles)
            await ((await members(site, `${folder}:${group}`))?.includes(name) ? leave : join)(group, name);
          // So that each round meets the engine, whose own pace would gather several into one run.
          expect((await run()).http).toBe(isOut ? 422 : 200);
        };
        await (isOut ? slapd.whileStopped(work) : work());
      }
      expect(await run()).toMatchObject({ http: 200, problems: [] });
      for (const group of Object.keys(groups))
        await holds(cnOf(group), (await members(site, `${folder}:${group}`)) ?? []);
      expect(await whole("foreign")).toBe(before);
    });
  });

test("what changed while slapd was stopped arrives by itself once it is back", async () => {
  await mirror({ lab: ["ada", "bo"] });
  await listed("lab").toEqual(["ada", "bo"].map(personDn));
  await slapd.whileStopped(async () => {
    await leave("lab", "ada");
    await expect
      .poll(() => must("GET", route))
      .toMatchObject({ error: expect.stringContaining("could not be reached") });
    expect((await stateOf("lab")).state).not.toBe("inStep");
  });
  await listed("lab").toEqual([personDn("bo")]);
  await expect.poll(() => must("GET", route)).toMatchObject({ error: null, trouble: null });
});

test("a name may hold colons, commas and any letters", async () => {
  await mirror({ "bio:lab": ["ada"] }, { startTls: true, caCertificate: slapd.caCertificate });
  await listed("bio:lab").toEqual([personDn("ada")]);
  const name = 'Zoë, "Ng" + <co>; #1=a';
  await must("PATCH", groupRoute("bio:lab"), { path: `${folder}:bio:${name}` });
  await must("POST", "/groups", { path: `${folder}:${name}` });
  await listed(`bio:${name}`).toEqual([personDn("ada")]);
  await listed(name).toEqual([""]);
});

test("where slapd keeps references whole, a leaver who was renamed and moved away is removed at once", async () => {
  await slapd.restart(`${WRITABLE}\n${INTEGRITY}`);
  await mirror({ lab: ["ada", "bo"] });
  await listed("lab").toEqual(["ada", "bo"].map(personDn));
  await slapd.change(unit("former"), renaming(personDn("ada"), "uid=ada2", `ou=former,${SUFFIX}`));
  await listed("lab").toContain(`uid=ada2,ou=former,${SUFFIX}`);
  await leave("lab", "ada");
  await listed("lab").toEqual([personDn("bo")]);
});

test("two entries with one address, or a group that may not be written, hold up nothing else", async () => {
  await slapd.change(person("twin", "bo@example.org"));
  await slapd.restart(`access to dn.exact="${groupDn("locked")}" by users read\n${WRITABLE}`);
  await mirror({ lab: ["ada", "bo"], locked: ["ada"] });
  expect((await run()).problems).toMatchObject([
    { code: "target.groupFailed", message: expect.stringContaining("insufficient access (50)") },
    { code: "target.personFailed", message: expect.stringContaining("uid=twin") },
  ]);
  await listed("lab").toEqual([personDn("ada")]);
});

test("a posixGroup needs a number that is free, and a uid that is one person's and ASCII", async () => {
  await slapd.change(
    `dn: ${groupDn("theirs")}\nobjectClass: posixGroup\ncn: theirs\ngidNumber: 41000\n`,
    person("zoë", "zoe@example.org"),
    person("twin").replace("uid: twin", "uid: twin\nuid: bo"),
  );
  await mirror(
    { clash: [], lab: ["ada", "bo", "zoe"], plain: [] },
    { groupType: "posixGroup", findBy: "email" },
    async () => {
      await must("PATCH", groupRoute("clash"), { gidNumber: 41000 });
      await must("PATCH", groupRoute("lab"), { posixName: "numbered" });
    },
  );
  expect((await run()).problems.map(({ message }) => message)).toEqual(
    [/41000, is that of “cn=theirs/, /Make it a POSIX group/, /has the uid “bo”/, /no uid in ASCII/].map((words) =>
      expect.stringMatching(words),
    ),
  );
  expect(await there("numbered", "memberUid")).toEqual(["ada"]);
});

test("a posixGroup follows a new POSIX name or number, though its path is the same", async () => {
  await mirror({ lab: ["ada"] }, { groupType: "posixGroup" }, () =>
    must("PATCH", groupRoute("lab"), { posixName: "first" }),
  );
  await expect.poll(() => there("first", "memberUid")).toEqual(["ada"]);
  await must("PATCH", groupRoute("lab"), { posixName: "second" });
  await expect.poll(() => there("second", "memberUid")).toEqual(["ada"]);
  await must("PATCH", groupRoute("lab"), { gidNumber: 42000 });
  await expect.poll(() => there("second", "gidNumber")).toEqual(["42000"]);
});
