import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { z } from "zod";
import { adGroup, adUser, DOMAIN, groupDn, READER, startActiveDirectory, userDn } from "@/lib/testing/active-directory";
import { guidOf } from "@/lib/testing/active-directory-writes";
import { withLoopbackAllowed } from "@/lib/testing/source-kinds";
import { ldap } from "./ldap";

withLoopbackAllowed();

const NAMES = ["ada", "bo", "cy", "di", "ed"];
const UUID = "0b9f6c1e-5a53-4a0e-9d5e-00000000abcd";

const user = (name, more) => adUser(name, { objectGUID: guidOf(name), ...more });
const unit = (dn) => ({ dn, objectClass: "organizationalUnit", objectGUID: guidOf(dn) });
const group = (name) => ({ uuid: UUID, name, posixName: null, gidNumber: null });
const someone = (username, email = null) => ({ username, email });
const rejected = (words) => ({ isRejection: true, message: expect.stringMatching(words) });
const failed = (words) => ({ reason: { code: "connection.failed" }, message: expect.stringMatching(words) });

let ad, lab, labId, id;
const entryOf = (name) => ad.entries.find(({ dn }) => dn === userDn(name));

function connection({ secret = READER.secret, ...more } = {}) {
  const places = { base: `OU=Groups,${DOMAIN}`, peopleBase: `OU=People,${DOMAIN}` };
  const settings = { url: ad.url, bindDn: READER.bindDn, ...places, groupType: "ad", ...more };
  return { settings: z.strictObject(ldap.settings).parse(settings), secret, signal: new AbortController().signal };
}

/** Each call is in a run of its own, and so remembers nothing. */
const farWith = (more) =>
  new Proxy(
    {},
    {
      get:
        (_, method) =>
        (...args) =>
          ldap.open(connection(more), (opened) => opened[method](...args)),
    },
  );
const far = farWith();
const idsOf = async (names) => (await far.findPeople(names.map((name) => someone(name)))).map((found) => found.id);

beforeEach(async () => {
  lab = adGroup("lab", ["ada", "bo"].map(userDn), { objectGUID: guidOf("lab") });
  const units = [DOMAIN, `OU=Groups,${DOMAIN}`, `OU=People,${DOMAIN}`].map(unit);
  ad = await startActiveDirectory([...units, lab, ...NAMES.map((name) => user(name))]);
  labId = (await far.findGroup(group("LAB"))).id;
  id = Object.fromEntries((await idsOf(NAMES)).map((each, at) => [NAMES[at], each]));
});
afterEach(() => ad.stop());

describe("people", () => {
  test("are found by username, by address or by either, and never by a pattern", async () => {
    const people = [someone("ADA"), someone(null, "Bo@example.org"), someone("cy", "cy@example.org"), someone("*")];
    const found = async (findBy) => (await farWith({ findBy }).findPeople(people)).map((each) => each?.id);
    expect(await found(undefined)).toEqual([id.ada, id.bo, id.cy, undefined]);
    expect(await found("username")).toEqual([id.ada, undefined, id.cy, undefined]);
    expect(await found("email")).toEqual([undefined, id.bo, id.cy, undefined]);
  });

  test("are in doubt where two entries match, or the id is hidden, but a contact or a computer is nobody", async () => {
    ad.entries.push(
      user("card", { objectClass: ["person", "contact"], mail: "cy@example.org" }),
      user("pc", { objectClass: ["user", "computer"] }),
    );
    entryOf("di").objectGUID = [];
    expect(
      await far.findPeople([
        someone("ada", "bo@example.org"),
        someone("cy", "cy@example.org"),
        someone("pc"),
        someone("di"),
      ]),
    ).toMatchObject([rejected(/CN=ada.* and .*CN=bo/), { id: id.cy }, undefined, rejected(/no objectGUID/)]);
  });

  test("are followed when moved, and can be removed but not added when gone", async () => {
    entryOf("ada").dn = `CN=Lovelace\\, Ada,OU=Former,${DOMAIN}`;
    lab.member = [`CN=Lovelace\\, Ada,OU=Former,${DOMAIN}`, userDn("cy")];
    ad.entries.splice(ad.entries.indexOf(entryOf("bo")), 1);
    expect(await far.checkPeople([{ id: id.ada }, { id: id.bo }])).toEqual({ gone: [id.bo], differing: [] });
    await far.changeMembers(labId, "remove", [id.bo]);
    await expect(far.changeMembers(labId, "add", [id.bo, id.di])).rejects.toMatchObject(rejected(/no longer/));
    expect(ad.writes).toEqual([]);
    await far.changeMembers(labId, "remove", [id.ada]);
    expect(lab.member).toEqual([userDn("cy")]);
  });

  test("are not taken for gone when their base is", async () => {
    const checking = farWith({ peopleBase: `OU=Staff,${DOMAIN}` }).checkPeople([{ id: id.ada }]);
    await expect(checking).rejects.toMatchObject(failed(/OU=Staff.* is not in the directory/));
  });
});

describe("groups", () => {
  test.each([
    ["bio:Zoë’s lab, east", "bio-Zoë’s lab- east"],
    ['#a+b="c"<d>;\\', "#a-b--c--d---"],
    ["Labs Inc.", "Labs Inc-"],
    ["ADA", "ADA-0000abcd"],
  ])("%s is made, or renamed to, with the account name %s", async (name, account) => {
    const made = await far.createGroup(group(name));
    const entry = ad.entries.at(-1);
    expect(entry).toMatchObject({ cn: [name], sAMAccountName: [account], groupType: ["-2147483646"] });
    expect(await far.membersOf(made)).toEqual([]);
    await expect(far.createGroup(group(name))).rejects.toMatchObject(rejected(/already exists \(68\)/));
    for (const next of ["other", name, name]) await far.renameGroup(made, group(next));
    expect(entry).toMatchObject({ cn: name, sAMAccountName: [account] });
    expect(await far.findGroup(group(name))).toEqual({ id: made, mark: UUID });
  });

  test("one that was moved is followed, and one that is gone is said to be", async () => {
    lab.dn = `CN=lab,OU=Elsewhere,${DOMAIN}`;
    await far.renameGroup(labId, group("team"));
    await far.changeMembers(labId, "remove", [id.ada]);
    expect(lab).toMatchObject({ dn: `cn=team,OU=Elsewhere,${DOMAIN}`, member: [userDn("bo")] });
    ad.entries.splice(ad.entries.indexOf(lab), 1);
    expect(await far.membersOf(labId)).toBeUndefined();
    await expect(far.changeMembers(labId, "add", [id.ada])).rejects.toMatchObject(rejected(/no longer/));
  });

  test("what cannot be made is rejected, with the reason", async () => {
    ad.entries.push(user("desk", { dn: groupDn("desk"), cn: "desk" }));
    await expect(far.findGroup(group("desk"))).rejects.toMatchObject(rejected(/is not a group/));
    await expect(far.createGroup(group("x".repeat(65)))).rejects.toMatchObject(rejected(/64 characters/));
    const posix = farWith({ groupType: "posixGroup" });
    await expect(posix.createGroup(group("new"))).rejects.toMatchObject(rejected(/Make it a POSIX group/));
    expect(ad.writes).toEqual([]);
  });
});

describe("members", () => {
  test("come whole from their ranges, or not at all", async () => {
    lab.member = NAMES.map(userDn);
    ad.rangeSize = 2;
    expect(await far.membersOf(labId)).toEqual(Object.values(id));
    ad.withholdsRanges = true;
    await expect(far.membersOf(labId)).rejects.toMatchObject(failed(/only the first 2 values/));
  });

  test("that are groups, or lead nowhere, can be removed", async () => {
    ad.entries.push(adGroup("inner", [], { objectGUID: guidOf("inner") }));
    lab.member.push(groupDn("inner"), userDn("left"));
    await far.changeMembers(labId, "remove", (await far.membersOf(labId)).slice(2));
    expect(lab.member).toEqual(["ada", "bo"].map(userDn));
  });

  test("whose primary group it is are listed, and are never said to have been removed", async () => {
    entryOf("cy").primaryGroupID = "2000";
    await far.changeMembers(labId, "add", [id.cy]);
    expect(await far.membersOf(labId)).toEqual([id.ada, id.bo, id.cy]);
    await expect(far.changeMembers(labId, "remove", [id.cy])).rejects.toMatchObject(rejected(/primary group/));
    expect(ad.writes).toEqual([]);
  });

  describe.each(["heeded", "ignored", "refused"])("with permissive modify %s", (permissive) => {
    beforeEach(() => void Object.assign(ad, { permissive, rangeSize: 7 }));

    test("a few are added and removed twice over, without reading the list", async () => {
      for (const _ of [1, 2]) await far.changeMembers(labId, "add", [id.bo, id.cy]);
      for (const _ of [1, 2]) await far.changeMembers(labId, "remove", [id.ada, id.ed]);
      expect(lab.member).toEqual(["bo", "cy"].map(userDn));
      expect(ad.searches.flatMap(({ attributes }) => attributes)).not.toContain("member");
      expect(ad.writes).toHaveLength(permissive === "heeded" ? 4 : 6);
    });

    test("many are added and removed, of whom some already were", async () => {
      const names = Array.from({ length: 120 }, (_, at) => `p${at}`);
      ad.entries.push(...names.map((name) => user(name)));
      const ids = await idsOf(names);
      await far.changeMembers(labId, "add", ids.slice(0, 40));
      await far.changeMembers(labId, "add", ids.slice(0, 110));
      await far.changeMembers(labId, "remove", ids.slice(1));
      expect(lab.member).toEqual(["ada", "bo", "p0"].map(userDn));
    });
  });

  test("a refusal that reading again does not explain is given in the server's words", async () => {
    ad.before = ({ type }) => (type === "modify" ? 53 : undefined);
    const removing = far.changeMembers(labId, "remove", [id.ada]);
    await expect(removing).rejects.toMatchObject(rejected(/CN=lab.*: unwilling to perform \(53\), 000053: SvcErr\.$/));
    expect(ad.writes).toHaveLength(2);
  });
});

describe("the connection", () => {
  test("is made when first needed, and only once", async () => {
    const before = ad.connections();
    await ldap.open(connection(), async () => {});
    await ldap.open(connection(), async (opened) => [await opened.membersOf(labId), await opened.membersOf(labId)]);
    expect(ad.connections() - before).toBe(1);
  });

  test.each([
    [/busy \(51\)/, () => 51],
    [/unavailable \(52\)/, () => 52],
    [/closed/, (socket) => !socket.destroy()],
  ])("that fails with %s is no rejection, and the next call signs in afresh", (words, answer) =>
    ldap.open(connection(), async (opened) => {
      ad.before = ({ type }, socket) => (type === "modify" ? answer(socket) : undefined);
      await expect(opened.changeMembers(labId, "add", [id.cy])).rejects.toMatchObject(failed(words));
      ad.before = undefined;
      await opened.changeMembers(labId, "add", [id.cy]);
      expect(lab.member).toContain(userDn("cy"));
    }),
  );

  test("tries a wrong password once in a run", async () => {
    const before = ad.connections();
    await ldap.open(connection({ secret: "wrong" }), async (opened) => {
      for (const _ of [1, 2])
        await expect(opened.membersOf(labId)).rejects.toMatchObject(failed(/Signing in .*\(49\)/));
    });
    expect(ad.connections() - before).toBe(1);
  });

  test("is tested by reading both bases", async () => {
    await ldap.test(connection());
    await expect(ldap.test(connection({ peopleBase: "OU=Staff" }))).rejects.toMatchObject(
      failed(/OU=Staff.* is not in/),
    );
    await expect(ldap.test(connection({ groupType: undefined }))).rejects.toMatchObject(failed(/no entryUUID/));
    expect(ad.writes).toEqual([]);
  });
});
