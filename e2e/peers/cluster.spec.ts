// Debian's SSSD, nslcd and ldapsearch, set up with the very text that Settings → LDAP gives.
import { generateKeyPairSync } from "node:crypto";
import { makeService, whileDatabaseIsAway, withLdapSettings } from "../support/ldap";
import { expect, signIn, test, withMuster } from "../support/site";
import { startHost } from "./host";

const ldap = withLdapSettings();
const site = withMuster(() => ldap.settings);
test.describe.configure({ mode: "serial", timeout: 300_000 });

const point = Buffer.from(generateKeyPairSync("ed25519").publicKey.export({ format: "jwk" }).x, "base64url");
const KEY = `ssh-ed25519 ${Buffer.concat([Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"), point]).toString("base64")} ada@laptop`;

async function call(method, route, body) {
  const response = await site.request(`/api/muster/v1${route}`, { method, body: JSON.stringify(body) });
  expect(response.status, await response.text()).toBe(200);
}
const setMember = (name, isIn) => call(isIn ? "PUT" : "DELETE", `/groups/bio:ng-lab/members/${name}`, {});

let settings;
let host;
test.beforeEach(async () => {
  host = await startHost();
  await host.write("/etc/ssl/certs/ca-certificates.crt", ldap.certificate);
  await host.write("/etc/ldap/ldap.conf", "TLS_CACERT /etc/ssl/certs/ca-certificates.crt");
});
test.afterEach(() => host.stop());

const output = async (script) => (await host.run(script)).output;
const groupsOf = async (name) =>
  (await output(`id -Gn ${name}`))
    .split(" ")
    .filter((group) => /^[a-z]/.test(group))
    .sort();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

test("a site has a lab, inside a group, with the numbers that its cluster had", async ({ page }) => {
  const rows = [
    "group,username,email,first_name,last_name,uid_number,gid_number,member_group",
    "bio:ng-lab,ada,ada@example.org,Ada,Byrne,20001,30001,",
    "bio:ng-lab,bo,bo@example.org,Bo,Li,,30001,",
    "bio:hpc,,,,,,30002,bio:ng-lab",
    "bio:hpc,bo,bo@example.org,Bo,Li,,30002,",
  ];
  expect(await site.import(rows.join("\n"))).toMatchObject({ status: 200 });
  await call("PATCH", "/people/ada", { sshKeys: [KEY] });
  await signIn(page, site);
  settings = await makeService(page, site, "cluster", "bio", ["SSSD", "nslcd", "ldapsearch"]);
  expect(await host.must(settings.ldapsearch)).toContain("cn: ng-lab");
});

test("SSSD gives ids, groups and SSH keys, follows a removal, and keeps its cache while the database is away", async () => {
  // Only its caches are shortened.
  const quick = settings.SSSD.replace("entry_cache_timeout = 60", "entry_cache_timeout = 1");
  await host.write("/etc/sssd/sssd.conf", `${quick}\n[nss]\nmemcache_timeout = 0\nentry_negative_timeout = 0`);
  await host.write("/etc/nsswitch.conf", "passwd: files sss\ngroup: files sss\nhosts: files");
  await host.must("sssd --daemon >/dev/null 2>&1");

  await eventually(() => output("getent passwd ada")).toBe("ada:*:20001:20001:Ada Byrne:/home/ada:/bin/bash");
  expect(await groupsOf("ada")).toEqual(["ada", "hpc", "ng-lab"]);
  expect(await output("getent group ng-lab")).toMatch(/^ng-lab:\*:30001:(ada,bo|bo,ada)$/);
  expect(Number(await output("id -u bo"))).toBeGreaterThanOrEqual(70_000);
  expect(await output("sss_ssh_authorizedkeys ada")).toBe(KEY);

  await setMember("bo", false);
  await eventually(() => groupsOf("bo")).toEqual(["bo", "hpc"]);
  await eventually(() => output("getent group 30001")).toBe("ng-lab:*:30001:ada");
  await setMember("bo", true);

  await groupsOf("ada");
  const errors = () => site.run.stdout.split("\n").filter((line) => line.includes('"event":"error"')).length;
  await whileDatabaseIsAway(site, async () => {
    const before = errors();
    await host.must("sleep 2");
    expect([await groupsOf("ada"), await output("sss_ssh_authorizedkeys ada")]).toEqual([
      ["ada", "hpc", "ng-lab"],
      KEY,
    ]);
    expect(errors()).toBeGreaterThan(before);
  });
});

test("nslcd gives ids and groups, follows a removal, and never says that a user is gone while the database is away", async () => {
  await host.write("/etc/nslcd.conf", `${settings.nslcd}\nreconnect_retrytime 1`);
  await host.write("/etc/nsswitch.conf", "passwd: files ldap\ngroup: files ldap\nhosts: files");
  await host.must("nslcd >/dev/null 2>&1");

  await eventually(() => output("getent passwd 20001")).toBe("ada:*:20001:20001:Ada Byrne:/home/ada:/bin/bash");
  expect(await groupsOf("ada")).toEqual(expect.arrayContaining(["hpc", "ng-lab"]));
  expect(await output("getent group hpc")).toBe("hpc:*:30002:ada,bo");
  await setMember("bo", false);
  expect([await output("getent group ng-lab"), await output("id -G bo")]).toEqual([
    "ng-lab:*:30001:ada",
    expect.not.stringContaining("30001"),
  ]);

  // It has no cache of its own. The local file is reached only if it says "unavailable", as a cache in front of it needs.
  await host.write("/etc/nsswitch.conf", "passwd: ldap [NOTFOUND=return] files\ngroup: files ldap\nhosts: files");
  expect(await output("getent passwd root")).toBe("");
  await whileDatabaseIsAway(site, async () => expect(await output("getent passwd root")).toMatch(/^root:/));
  await eventually(() => output("id -u ada")).toBe("20001");
});

test("ldapsearch pages through a group of 100,000, and reads it whole, by StartTLS", async () => {
  const rows = Array.from({ length: 100_000 }, (_, n) => `bio:everyone,p${n}@example.org`);
  expect(await site.import(["group,email", ...rows].join("\n"))).toMatchObject({ status: 200 });
  const group = "cn=bio:everyone,ou=groups,dc=example,dc=org";
  const search = `ldapsearch -x -ZZ -o ldif-wrap=no -H ${ldap.url} -D cluster -w ${settings.token}`;
  await host.must(`${search} -E pr=1000/noprompt -b dc=example,dc=org '(memberOf=${group})' uid >/run/pages`);
  expect(await host.must("grep '^uid: ' /run/pages | sort -u | wc -l; grep -c '^result: 0' /run/pages")).toBe(
    "100000\n100",
  );
  expect(await host.must(`${search} -b ${group} member | grep -c '^member: '`)).toBe("100000");
});
