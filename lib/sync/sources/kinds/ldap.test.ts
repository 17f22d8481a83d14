import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { adGroup, adUser, DOMAIN, groupDn, READER, startActiveDirectory, userDn } from "@/lib/testing/active-directory";
import { people } from "@/lib/testing/import";
import { withSite } from "@/lib/testing/site";
import { faultIn, readKind, refusalOf, replacedBy, withLoopbackAllowed } from "@/lib/testing/source-kinds";

withSite();
withLoopbackAllowed();

const NAMES = ["ada", "bo", "cy", "di", "ed"];
const LAB = NAMES.map((name) => `lab ${name}`);

let ad;
beforeEach(async () => {
  ad = await startActiveDirectory([adGroup("lab", NAMES.map(userDn)), ...NAMES.map((name) => adUser(name))]);
});
afterEach(() => ad.stop());

const read = (more = {}) => readKind("ldap", { url: ad.url, base: `OU=Groups,${DOMAIN}`, ...READER, ...more });
const addMembers = (...dns) => ad.entries[0].member.push(...dns);

test("members are read from outside the base, and in any order give the same bytes", async () => {
  const file = await read();
  expect(file).toMatchObject({ notes: [], unproven: undefined });
  expect(await replacedBy(file)).toEqual(LAB);
  ad.entries.reverse().at(-1).member.reverse();
  expect((await read()).bytes).toEqual(file.bytes);
  expect(ad.searches.filter(({ sizeLimit }) => sizeLimit !== 0)).toEqual([]);
});

test("an empty page that has a cookie is not the end", async () => {
  ad.entries.push(adGroup("one", [userDn("ada")]), adGroup("two", [userDn("bo")]));
  Object.assign(ad, { pageSize: 1, emptyPages: true });
  expect(await replacedBy(await read())).toEqual([...LAB, "one ada", "two bo"]);
});

test.each([1, 2, 4, 5])("members that come in ranges of %i are all read", async (rangeSize) => {
  ad.rangeSize = rangeSize;
  expect(await replacedBy(await read())).toEqual(LAB);
});

test("a range that does not come is refused", async () => {
  Object.assign(ad, { rangeSize: 2, withholdsRanges: true });
  expect(await refusalOf(read())).toContain("only the first 2 values of “member”");
});

test("those whose primary group it is are members, unless they are of another domain", async () => {
  ad.entries.push(adUser("flo", { primaryGroupID: "2000" }), adUser("gus", { primaryGroupID: "2000", domain: 99 }));
  expect(await replacedBy(await read())).toEqual([...LAB, "lab flo"]);
});

test("groups inside groups are read, wherever they are and whatever the filter", async () => {
  const far = `CN=far,OU=Elsewhere,${DOMAIN}`;
  ad.entries.push(
    adGroup("near", [far]),
    adGroup("far", [userDn("flo")], { dn: far }),
    adUser("flo"),
    adGroup("no", []),
  );
  addMembers(groupDn("NEAR"), groupDn("lab"));
  expect(await replacedBy(await read({ groupFilter: "(cn=lab)" }))).toEqual([
    "far flo",
    "lab @near",
    ...LAB,
    "near @far",
  ]);
});

test("a disabled account is no member, and a computer is noted", async () => {
  ad.entries[1].userAccountControl = "514";
  ad.entries.push(adUser("pc", { objectClass: ["user", "computer"] }));
  addMembers(userDn("pc"), "", "cn=dummy");
  const file = await read();
  expect(file).toMatchObject({
    notes: [expect.stringMatching(/neither people nor groups.*CN=pc/)],
    unproven: undefined,
  });
  expect(await replacedBy(file)).toEqual(LAB.slice(1));
});

test("a member who cannot be found, or shows no login, leaves the read unproven", async () => {
  ad.entries.pop();
  Object.assign(ad.entries.at(-1), { mail: [], sAMAccountName: [] });
  const file = await read();
  expect(file.unproven).toMatch(/could not be read.*CN=di.*CN=ed/);
  expect(await replacedBy(file)).toEqual(LAB.slice(0, 3));
  expect(await read({ missingAreGone: true })).toMatchObject({ notes: [file.unproven], unproven: undefined });
});

test("a referral is reported and not followed, but for those that every domain gives", async () => {
  ad.referrals = ["DC=DomainDnsZones", "DC=ForestDnsZones", "CN=Configuration"].map(
    (at) => `${ad.url}/${at},${DOMAIN}`,
  );
  expect(await read()).toMatchObject({ notes: [], unproven: undefined });
  ad.referrals.push(`${ad.url}/DC=child,${DOMAIN}`);
  expect((await read()).unproven).toMatch(/referred to other servers.*DC=child/);
  expect(ad.connections()).toBe(2);
});

test("someone who is renamed, with a new address, is the same person by their GUID", async () => {
  await replacedBy(await read());
  const [before] = await people();
  expect(before.externalId).toBe("2e616461-2e2e-2e2e-2e2e-2e2e2e2e2e2e");
  Object.assign(ad.entries[1], { dn: userDn("Byrne\\, Adá"), sAMAccountName: "abyrne", mail: "abyrne@example.org" });
  ad.entries[0].member[0] = userDn("Byrne\\2C Adá");
  expect(await replacedBy(await read())).toEqual(["lab abyrne", ...LAB.slice(1)]);
  expect(await people()).toHaveLength(5);
  expect((await people())[0]).toMatchObject({ externalId: before.externalId, email: "abyrne@example.org" });
});

test("an employee's number is the id, unless a setting names another", async () => {
  ad.entries[1].employeeID = "E1";
  const ids = async (more) => (await read(more)).bytes.toString().match(/(?<=employeeNumber: ).*/g);
  expect((await ids())[0]).toBe("E1");
  expect(await ids({ idAttribute: "sAMAccountName" })).toEqual(NAMES);
  expect(await ids({ idAttribute: "none" })).toBeNull();
  expect((await read({ idAttribute: "employeeID" })).notes[0]).toContain("“employeeID” is missing for 4 people");
});

test("POSIX numbers and SSH keys come only when asked for, and a value cannot add a line", async () => {
  Object.assign(ad.entries[1], { uidNumber: "20001", gidNumber: "30001", sshPublicKey: "ssh-ed25519 AAAA" });
  Object.assign(ad.entries[0], { gidNumber: "30001", description: "x\nmember: uid=intruder" });
  const plain = await read();
  expect(plain.bytes.toString()).not.toMatch(/idNumber|ssh/);
  expect(await replacedBy(plain)).toEqual(LAB);
  expect((await read({ sshKeys: true })).bytes.toString()).toContain("sshPublicKey: ssh-ed25519 AAAA");
  await replacedBy(await read({ posix: true }));
  expect((await people())[0]).toMatchObject({ uidNumber: 20001 });
});

test("the filter for people brings those who are in no group", async () => {
  ad.entries.push(adUser("flo", { employeeType: "staff" }), adUser("gus"));
  expect(await replacedBy(await read({ base: DOMAIN, peopleFilter: "(employeeType=staff)" }))).toEqual(LAB);
  expect((await people()).map(({ username }) => username)).toEqual([...NAMES, "flo"]);
});

test("a misspelt filter, hidden members or an anonymous bind give no bytes", async () => {
  const reads = [
    await read({ groupFilter: "(objectClass=gruop)" }),
    await read({ groupFilter: "(objectClass=gruop)", base: DOMAIN, peopleFilter: "(objectClass=user)" }),
    await read({ peopleFilter: "(objectClass=usre)" }),
    await read({ bindDn: undefined, secret: undefined }),
  ];
  ad.entries[0].member = [];
  expect([...reads, await read()].map(({ bytes }) => bytes.length)).toEqual([0, 0, 0, 0, 0]);
});

test.each([
  ["in a search", (socket) => !socket.destroy()],
  ["between two", (socket) => void setImmediate(() => socket.end())],
])("a connection that drops %s is refused, and is not made again", async (_, drop) => {
  ad.before = (_search, socket) => drop(socket);
  expect(await refusalOf(read())).toMatch(/^connection.failed: .*(closed|ECONNRESET|EPIPE|after end)/);
  expect(ad.connections()).toBe(1);
});

test.each([
  [{ secret: "wrong" }, /Signing in to .* failed: invalid credentials \(49\), 80090308: data 52e\.$/],
  [{ secret: undefined }, /needs its password/],
  [{ bindDn: undefined }, /needs a bind DN/],
  [{ startTls: true }, /StartTLS with .* failed: unwilling to perform \(53\), Not served/],
  [{ base: `OU=Gruops,${DOMAIN}` }, /“OU=Gruops.*” is not in the directory.*NameErr/],
])("%o is refused, with the cause", async (settings, words) => {
  expect(await refusalOf(read(settings))).toMatch(words);
});

test("a forbidden address is never dialled, and a read ends when it is told to", async () => {
  const stop = new AbortController();
  ad.before = () => stop.abort() ?? false;
  expect(await refusalOf(read({ signal: stop.signal }))).toContain("took too long");
  vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "");
  for (const host of ["localhost", "127.1"])
    expect(await refusalOf(read({ url: `ldap://${host}:${ad.port}` }))).toMatch(/^connection.notAllowed/);
  expect(ad.connections()).toBe(1);
});

test.each([
  [{ url: "ldapi://%2Frun%2Fldapi" }, "begins with ldaps:// or ldap://"],
  [{ url: "ldap://ldap.example.org/dc=example?cn" }, "only the host and the port"],
  [{ base: "example.org" }, "Give a DN"],
  [{ groupFilter: "(&(cn=a)" }, "parentheses that match"],
  [{ caCertificate: "ca.pem" }, "Paste a certificate"],
])("%o cannot be saved", (settings, words) => {
  expect(faultIn("ldap", { url: "ldaps://ldap.example.org", base: DOMAIN, ...settings })).toContain(words);
});
