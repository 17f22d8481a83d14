// LDAP against slapd, and the rate of `check`.

import { once } from "node:events";
import { Agent, get } from "node:http";
import { connect } from "node:net";
import { freePort } from "@/db/embedded/server";
import { BerReader, TAG } from "@/lib/doors/ldap/ber";
import { Frames } from "@/lib/doors/ldap/frames";
import { ber, bindRequest, message, searchRequest } from "@/lib/testing/ldap-wire";
import { ADMIN, startMuster } from "../support/server";
import { check, medians, peakMemory, report, reportRatio, showTime, timed } from "./measure";
import { BASE, withSlapd } from "./openldap";
import { query, settle } from "./site";

const equal = (name, value) => ber(0xa3, ber(4, name), ber(4, value));
const personDn = (index) => `uid=p${index},ou=people,${BASE}`;
const groupDn = (name) => `cn=${name},ou=groups,${BASE}`;

/** Resolves each request to the DNs that it finds. It does as little as a client can, so that the time is the server's. */
async function thinClient(port, [name, password]) {
  const socket = connect({ port, host: "127.0.0.1", noDelay: true });
  const frames = new Frames();
  let [dns, done] = [[], undefined];
  socket.on("data", (chunk) => {
    frames.push(chunk);
    for (let frame = frames.next(Infinity); frame; frame = frames.next(Infinity)) {
      const reader = new BerReader(frame).enter(TAG.sequence);
      reader.integer();
      if (reader.tag === 0x64) dns.push(reader.enter(0x64).string());
      else done(reader.enter(reader.tag).integer(TAG.enumerated));
    }
  });
  await once(socket, "connect");
  const send = async (request) => {
    dns = [];
    const code = await new Promise((resolve) => {
      done = resolve;
      socket.write(request);
    });
    check(code === 0, `LDAP answered ${code}`);
    return dns;
  };
  await send(message(1, bindRequest(name, password)));
  return { send, end: () => socket.destroy() };
}

function posixLdif({ people, groups, members }) {
  const group = (name, number, lines) =>
    `dn: ${groupDn(name)}\nobjectClass: posixGroup\nobjectClass: extensibleObject\ncn: ${name}\ngidNumber: ${number}\n${lines.join("")}`;
  return [
    `dn: ${BASE}\nobjectClass: domain\ndc: example\n`,
    ...["people", "groups"].map((ou) => `dn: ou=${ou},${BASE}\nobjectClass: organizationalUnit\nou: ${ou}\n`),
    ...people.map(
      ({ email, first, last }, index) =>
        `dn: ${personDn(index)}\nobjectClass: inetOrgPerson\nobjectClass: posixAccount\nuid: p${index}\ncn: ${first} ${last}\ndisplayName: ${first} ${last}\ngecos: ${first} ${last}\ngivenName: ${first}\nsn: ${last}\nmail: ${email}\nuidNumber: ${1e6 + index}\ngidNumber: ${1e6 + index}\nhomeDirectory: /home/p${index}\nloginShell: /bin/bash\n`,
    ),
    ...groups.map((name, index) =>
      group(
        name,
        2e6 + index,
        members[index].map((person) => `memberUid: p${person}\nmember: ${personDn(person)}\n`),
      ),
    ),
    ...Array.from({ length: 10 }, (_, level) =>
      group(`level-${level + 1}`, 3e6 + level, [`member: ${groupDn(level === 0 ? "group-0" : `level-${level}`)}\n`]),
    ),
  ].join("\n");
}

/** The searches that nslcd makes for `id`: each one's filter for a person, and the attribute that it asks for. */
export const SEARCHES = {
  "uid lookup": [(index) => ber(0xa0, equal("objectClass", "posixAccount"), equal("uid", `p${index}`)), "*"],
  initgroups: [
    (index) =>
      ber(
        0xa0,
        equal("objectClass", "posixGroup"),
        ber(0xa1, equal("memberUid", `p${index}`), equal("member", personDn(index))),
      ),
    "gidNumber",
  ],
};

export const ldapClientOf = (site) => thinClient(Number(site.settings.MUSTER_LDAP_PORT), [ADMIN.email, ADMIN.token]);

/** Starts the site again with LDAP on, with everyone an account and every group a POSIX group. It is the last use of the site. */
export async function withAccounts(site) {
  await site.stop();
  await query(
    site,
    String.raw`update person set username = 'p' || substring(email from '\.(\d+)@'), uid_number = 1000000 + id, gid_number = 1000000 + id, home_directory = '/home/' || id
      where email ~ '\.\d+@'; update grp set posix_name = path, gid_number = 20000000 + id where path ~ '^(group|level)-'`,
  );
  await settle(site);
  return startMuster({ ...site.settings, MUSTER_LDAP_PORT: String(await freePort()), MUSTER_LDAP_BASE: BASE });
}

export async function measureFastReads(stopped, work, size) {
  const site = await withAccounts(stopped);
  const muster = await ldapClientOf(site);
  const found = (client, filter, attribute) => client.send(message(2, searchRequest(filter, BASE, attribute)));
  await found(muster, equal("uid", "p0"), "uid");

  // People of odd number are outside the largest group, and so in no nested one.
  const someone = (run) => ((run * 2 * 7919) % work.people.length) + 1;
  const ran = await withSlapd("index memberUid,uidNumber,gidNumber eq", posixLdif(work), async ({ port, login }) => {
    const slapd = await thinClient(port, login);
    for (const [name, [filterOf, attribute]] of Object.entries(SEARCHES)) {
      const requests = Array.from({ length: 5002 }, (_, run) =>
        message(2, searchRequest(filterOf(someone(run)), BASE, attribute)),
      );
      const [ours, theirs] = [await muster.send(requests[1]), await slapd.send(requests[1])];
      check(ours.length > 0 && ours.sort().join() === theirs.sort().join(), `${name}: ${ours} against ${theirs}`);
      const times = await medians(
        [muster, slapd].map((client) => (run) => client.send(requests[run])),
        4001,
      );
      reportRatio(`LDAP's ${name} at ${size}`, ...times, "slapd", 3);
    }

    const above = (client, dns) =>
      found(
        client,
        ber(
          0xa0,
          equal("objectClass", "posixGroup"),
          ber(
            0xa1,
            dns.map((dn) => equal("member", dn)),
          ),
        ),
        "gidNumber",
      );
    const followed = async (dn) => {
      const all = [];
      for (let level = await above(slapd, [dn]); level.length > 0; level = await above(slapd, level))
        all.push(...level);
      return all;
    };
    const [ours, theirs] = [await above(muster, [personDn(2)]), await followed(personDn(2))];
    check(ours.length > 10 && ours.sort().join() === theirs.sort().join(), `nested: ${ours} against ${theirs}`);
    const nested = await medians(
      [(run) => above(muster, [personDn(someone(run) - 1)]), (run) => followed(personDn(someone(run) - 1))],
      1001,
    );
    reportRatio(
      `LDAP's groups of a person at ${size}, ten levels deep`,
      ...nested,
      "slapd, a search for each level",
      1,
    );
    slapd.end();
    return true;
  });
  if (!ran) report(`LDAP at ${size}`, "", "OpenLDAP is not installed");

  const whole = await timed(async () =>
    check((await found(muster, ber(0x87, "uidNumber"), "*")).length === work.people.length, "not everyone was listed"),
  );
  report(`LDAP's list of every account at ${size}`, showTime(whole));
  muster.end();
  await measureCheckRate(site, work, size);
  const memory = peakMemory(site.run.child.pid);
  report(`Node's peak memory while serving those at ${size}`, `${Math.round(memory)} MB`, "", "< 500 MB", memory < 500);
}

async function measureCheckRate(site, { people }, size) {
  const agent = new Agent({ keepAlive: true });
  const headers = { authorization: `Bearer ${ADMIN.token}` };
  async function rate(more) {
    let [count, members] = [0, 0];
    const until = performance.now() + 4000;
    const asking = async () => {
      while (performance.now() < until) {
        const { email } = people[(count++ * 7919) % people.length];
        const [response] = await once(
          get(`${site.url}/api/muster/v1/check?group=top&member=${email}${more}`, { agent, headers }),
          "response",
        );
        const body = (await response.toArray()).join("");
        check(response.statusCode === 200, body);
        if (body.includes('"member":true')) members++;
      }
    };
    const time = await timed(() => Promise.all(Array.from({ length: 8 }, asking)));
    check(members > 0 && members < count, "check gave only one answer");
    return (1000 * count) / time;
  }
  // A further parameter is passed over, and keeps the call from the replica.
  await rate("&via=sql");
  const [ordinary, quick] = [await rate("&via=sql"), await rate("")];
  agent.destroy();
  report(
    `\`check\` at ${size}, on eight connections, ten levels deep and through a composite`,
    `${Math.round(quick)} a second`,
    `${(quick / ordinary).toFixed(1)} × without the replica (${Math.round(ordinary)} a second)`,
    "≥ 5 ×",
    quick >= 5 * ordinary,
  );
}
