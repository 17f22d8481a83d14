import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "@/db/embedded/server";
import { check, timed } from "./measure";

const SLAPD = "/usr/sbin/slapd";
export const BASE = "dc=example,dc=org";

const configuration = (folder, more) => `
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
include /etc/ldap/schema/nis.schema
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
loglevel 0
database mdb
maxsize 4294967296
suffix "${BASE}"
rootdn "cn=admin,${BASE}"
rootpw benchmark
directory ${folder}
index objectClass,uid,mail,cn,member eq
${more}
`;

function ldif({ people, groups, members }) {
  const dn = (person) => `uid=p${person},${BASE}`;
  return [
    `dn: ${BASE}\nobjectClass: domain\ndc: example\n`,
    ...people.map(
      ({ email, first, last }, index) =>
        `dn: ${dn(index)}\nobjectClass: inetOrgPerson\nuid: p${index}\ncn: ${first} ${last}\ngivenName: ${first}\nsn: ${last}\nmail: ${email}\n`,
    ),
    ...groups.map(
      (name, index) =>
        `dn: cn=${name},${BASE}\nobjectClass: groupOfNames\ncn: ${name}\n${members[index].map((person) => `member: ${dn(person)}\n`).join("")}`,
    ),
  ].join("\n");
}

/**
 * Does the work with a slapd that has these further settings, and the entries `loaded`. Gives undefined if Debian's
 * OpenLDAP is not installed.
 */
export async function withSlapd(settings, loaded, work) {
  if (!existsSync(SLAPD) || spawnSync("ldapadd", ["-VV"]).error) return undefined;
  const folder = mkdtempSync(path.join(tmpdir(), "muster-ldap-"));
  const file = (name, content) => {
    writeFileSync(path.join(folder, name), content);
    return path.join(folder, name);
  };
  const config = file("slapd.conf", configuration(folder, settings));
  if (loaded) execFileSync(SLAPD, ["-T", "add", "-q", "-s", "-f", config, "-l", file("loaded.ldif", loaded)]);
  const port = await freePort();
  const url = `ldap://127.0.0.1:${port}`;
  const server = spawn(SLAPD, ["-d", "0", "-h", url, "-f", config], { stdio: "ignore" });
  const exited = once(server, "exit");
  const login = [`cn=admin,${BASE}`, "benchmark"];
  const client = ["-x", "-H", url, "-D", login[0], "-w", login[1]];
  try {
    for (let tries = 0; spawnSync("ldapwhoami", client).status !== 0; tries++) {
      check(tries < 50, "slapd did not start");
      await sleep(100);
    }
    return await work({ port, login, client, file });
  } finally {
    server.kill();
    await exited;
    rmSync(folder, { recursive: true });
  }
}

/** How long `ldapadd` takes to load the workload on one connection. */
export const timeOpenLdap = (work) =>
  withSlapd("overlay memberof", "", async ({ client, file }) => {
    const data = file("data.ldif", ldif(work));
    const time = await timed(() => execFileSync("ldapadd", [...client, "-f", data], { stdio: "ignore" }));
    check(
      execFileSync("ldapsearch", [...client, "-b", `uid=p0,${BASE}`, "memberOf"]).includes("cn=group-0"),
      "memberof is not at work",
    );
    return time;
  });
