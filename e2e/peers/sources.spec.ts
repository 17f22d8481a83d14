// Sources against real servers. Where it can, a trap loses too few people for the guards alone to hold the run.
import { readFileSync } from "node:fs";
import { createServer as createHttpsServer } from "node:https";
import { connect, createServer } from "node:net";
import { TLSSocket } from "node:tls";
import postgres from "postgres";
import { listen, startRelay } from "@/lib/testing/loopback";
import { withLdapSettings } from "../support/ldap";
import { newDatabase } from "../support/server";
import { expect, members, test, withMuster } from "../support/site";
import { startMariadb } from "./mariadb";
import { READER, SUFFIX, startSlapd, unit } from "./slapd";

/** For its certificate, which the site trusts as it would a public one. */
const trusted = withLdapSettings();
const trustedKeys = () => ({ cert: trusted.certificate, key: readFileSync(trusted.settings.MUSTER_LDAP_KEY) });
const site = withMuster(() => ({
  MUSTER_OUTBOUND_ALLOW: "127.0.0.1",
  NODE_EXTRA_CA_CERTS: trusted.settings.MUSTER_LDAP_CERT,
  // East of Greenwich, a date that a driver takes for local midnight slips back a day.
  TZ: "Asia/Tokyo",
}));

async function call(method, route, body) {
  const response = await site.request(`/api/muster/v1${route}`, { method, body: JSON.stringify(body) });
  return { http: response.status, ...(await response.json()) };
}

const wordsOf = ({ problems }) => problems.map(({ message }) => message).join("\n");
const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

let sources = 0;

/** A source in a folder of its own, which has run once and brought this many memberships. */
async function running(settings, count) {
  const folder = `source-${++sources}`;
  const made = await call("POST", "/sources", { name: folder, folder, schedule: null, ...settings });
  expect(made.http, JSON.stringify(made)).toBe(200);
  const route = `/sources/${made.item.id}`;
  const run = () => call("POST", `${route}/runs`, {});
  const memberships = async () =>
    JSON.parse(await site.export("format=json")).memberships.filter(({ group }) => group.startsWith(`${folder}:`));
  const first = await run();
  expect(first.http, wordsOf(first)).toBe(200);
  const before = await memberships();
  expect(before).toHaveLength(count);
  return {
    run,
    before,
    members: (group) => members(site, `${folder}:${group}`),
    async edit(changes) {
      const answer = await call("PATCH", route, changes);
      expect(answer.http, JSON.stringify(answer)).toBe(200);
    },
    async removesNobody(outcome, words = /^/) {
      const answer = await run();
      expect(
        answer.http === 200 ? "ok" : answer.http === 422 && (answer.held ? "held" : "failed"),
        wordsOf(answer),
      ).toBe(outcome);
      expect(wordsOf(answer)).toMatch(words);
      expect(await memberships()).toEqual(before);
    },
  };
}

test.describe("slapd", () => {
  const personDn = (n) => `uid=p${n},ou=people,${SUFFIX}`;
  const groupDn = (name, ou = "groups") => `cn=${name},ou=${ou},${SUFFIX}`;
  const person = (n) =>
    `dn: ${personDn(n)}\nobjectClass: inetOrgPerson\ncn: P${n} Test\nsn: Test\nuid: p${n}\nmail: p${n}@example.org\n`;
  const group = (name, dns, ou = "groups") =>
    `dn: ${groupDn(name, ou)}\nobjectClass: groupOfNames\ncn: ${name}\n${dns.map((dn) => `member: ${dn}\n`).join("")}`;
  const UNLIMITED = "limits users size.prtotal=unlimited";

  let slapd;
  const source = (count, more = {}) =>
    running({ kind: "ldap", url: slapd.url, base: `ou=groups,${SUFFIX}`, ...READER, ...more }, count);
  const addGroups = (count) => slapd.change(...range(count).map((n) => group(`g${n}`, [personDn(1)])));

  test.beforeEach(async () => {
    const entries = [
      ...range(20).map(person),
      group("lab", range(20).map(personDn)),
      group("pair", [1, 2].map(personDn)),
    ];
    // An entry's id would be new with each server, and so a question.
    slapd = await startSlapd(entries.map((entry) => entry.replace(/^uid: p(\d+)$/m, "$&\nemployeeNumber: E$1")));
  });
  test.afterEach(() => slapd.stop());

  test("a search of several pages is read to its end", async () => {
    await slapd.restart(UNLIMITED);
    await addGroups(1200);
    await (await source(1222)).removesNobody("ok");
  });

  test("the server's size limit fails the run", async () => {
    await slapd.restart(UNLIMITED);
    await addGroups(502);
    const ldap = await source(524);
    await slapd.restart();
    await ldap.removesNobody("failed", /must be raised for this account: size limit exceeded/);
  });

  for (const startTls of [false, true])
    test(`a dropped connection fails the run, and is not made again${startTls ? ", under StartTLS" : ""}`, async () => {
      const relay = await startRelay(slapd.port);
      const encryption = startTls && { startTls, caCertificate: slapd.caCertificate };
      const ldap = await source(22, { url: `ldap://127.0.0.1:${relay.port}`, ...encryption });
      relay.cutAfter = 4000;
      await ldap.removesNobody("failed", /The directory at .* failed: .*closed/);
      expect(relay.connections()).toBe(2);
      await relay.stop();
    });

  test("hidden members, a hidden person or a hidden login hold the run", async () => {
    const ldap = await source(22);
    for (const [hidden, words] of [
      ["attrs=member", /lists nobody/],
      [`dn.exact="${groupDn("pair")}" attrs=member`, /may not read the members of these groups: “cn=pair/],
      [`dn.exact="${personDn(7)}"`, /could not be read as one person.*uid=p7/],
      [`dn.exact="${personDn(7)}" attrs=uid,mail`, /could not be read as one person.*uid=p7/],
    ]) {
      await slapd.restart(`access to ${hidden} by * none`);
      await ldap.removesNobody("held", words);
    }
  });

  test("a misspelt filter holds the run", async () => {
    const ldap = await source(22);
    await ldap.edit({ groupFilter: "(objectClas=groupOfNames)" });
    await ldap.removesNobody("held", /lists nobody/);
  });

  test("a referral is reported, holds the run, and is not followed", async () => {
    const elsewhere = await startRelay(slapd.port);
    const ldap = await source(22);
    await slapd.change(
      `dn: ${groupDn("pair")}\nchangetype: delete\n`,
      `dn: ${groupDn("pair")}\nobjectClass: referral\nobjectClass: extensibleObject\ncn: pair\nref: ldap://127.0.0.1:${elsewhere.port}/${groupDn("pair")}\n`,
    );
    await ldap.removesNobody("held", /referred to other servers.*cn=pair/);
    expect(elsewhere.connections()).toBe(0);
    await elsewhere.stop();
  });

  test("nested groups of every class are read from outside the search", async () => {
    await slapd.change(
      unit("teams"),
      group("all", [groupDn("unique", "teams"), groupDn("none", "teams"), ""]),
      `dn: ${groupDn("unique", "teams")}\nobjectClass: groupOfUniqueNames\ncn: unique\nuniqueMember: ${personDn(3)}#'01'B\nuniqueMember: ${groupDn("posix", "teams")}\n`,
      `dn: ${groupDn("posix", "teams")}\nobjectClass: posixGroup\ncn: posix\ngidNumber: 30001\nmemberUid: p4\n`,
      `dn: ${groupDn("none", "teams")}\nobjectClass: posixGroup\ncn: none\ngidNumber: 30002\n`,
    );
    const ldap = await source(5, { groupFilter: "(cn=all)" });
    expect(await ldap.members("posix")).toEqual(["p4"]);
    expect(await site.check(`source-${sources}:all`, "p4")).toMatchObject({ member: true });
    await ldap.removesNobody("ok", /^$/);
  });

  test("someone who is renamed stays, by their entry's id, and someone who leaves goes", async () => {
    await slapd.change(person(21), group("new", [personDn(1), personDn(21)]));
    const ldap = await source(24);
    const { uuid } = await call("GET", "/people/p21");
    await slapd.change(
      `dn: ${personDn(21)}\nchangetype: modrdn\nnewrdn: uid=p22\ndeleteoldrdn: 1\n`,
      `dn: ${personDn(22)}\nchangetype: modify\nreplace: mail\nmail: p22@example.org\n`,
      `dn: ${groupDn("new")}\nchangetype: modify\nreplace: member\nmember: ${personDn(22)}\n`,
    );
    const answer = await ldap.run();
    expect([answer.http, answer.summary], wordsOf(answer)).toMatchObject([200, { membersAdded: 0, membersRemoved: 1 }]);
    expect(await ldap.members("new")).toEqual(["p22"]);
    expect(await call("GET", `/people/${uuid}`)).toMatchObject({ email: "p22@example.org" });
  });

  test("LDAPS and StartTLS trust only the right certificate, for the right name", async () => {
    const { url, secureUrl, caCertificate } = slapd;
    const ldap = await source(22, { url: secureUrl.replace("127.0.0.1", "localhost"), caCertificate });
    for (const to of [secureUrl, url]) {
      await ldap.edit({ url: to, startTls: true, caCertificate, secret: READER.secret });
      await ldap.removesNobody("ok");
      await ldap.edit({ caCertificate: null });
      await ldap.removesNobody("failed", /self.signed certificate/);
      await ldap.edit({ url: to.replace("127.0.0.1", "[::ffff:127.0.0.1]"), caCertificate, secret: READER.secret });
      await ldap.removesNobody("failed", /does not match certificate/);
    }
    await ldap.edit({ url, secret: "wrong" });
    await ldap.removesNobody("failed", /Signing in to .* failed: Invalid credentials/i);
  });
});

test.describe("MariaDB", () => {
  const STAFF = "select lab as `group`, email from staff";
  const secret = "reader's password";

  let mariadb;
  const urlOf = (host = `127.0.0.1:${mariadb.port}`) => `mysql://reader@${host}/hr`;
  const source = (query, count = 200, more = {}) =>
    running({ kind: "sql", url: urlOf(), query, secret, ...more }, count);

  test.beforeAll(async () => {
    mariadb = await startMariadb();
    await mariadb.run(`
      create database hr; use hr;
      create table staff (n int primary key, lab text, email text);
      insert into staff select seq, 'lab', concat('m', seq, '@example.org') from seq_1_to_200;
      create table knob as select 0 as turn;
      create user reader identified by "${secret}";
      grant select on hr.* to reader`);
  });
  test.afterEach(() => mariadb.run("update hr.knob set turn = 0"));
  test.afterAll(() => mariadb.stop());

  test("a connection that is killed midway fails the run", async () => {
    // The padding makes the server send the first rows before it stalls at the last.
    const sql = await source(`select lab as \`group\`, concat(email, space(1000)) as email from staff, knob
      where sleep(if(n = 200, turn, 0)) = 0`);
    await mariadb.run("update hr.knob set turn = 60");
    const outcome = sql.removesNobody("failed", /Reading from .* failed: .*(closed|killed|lost)/i);
    await expect.poll(() => mariadb.run("show processlist")).toContain("User sleep");
    await mariadb.run("kill user reader");
    await outcome;
  });

  test("the server's sql_select_limit cuts no row", async () => {
    const sql = await source(STAFF);
    await mariadb.run("set global sql_select_limit = 198");
    await sql.removesNobody("ok").finally(() => mariadb.run("set global sql_select_limit = default"));
  });

  test("GROUP_CONCAT is given room, and fails the run if it cuts all the same", async () => {
    const sql = await source(`select lab as \`group\`,
      replace(group_concat(email, space(if(n = 198, turn, 0)) order by n separator ';'), ' ', '') as members
      from staff, knob group by lab`);
    // That is the length of all but the last address.
    await mariadb.run("set global group_concat_max_len = 3274");
    await sql.removesNobody("ok");
    await mariadb.run("update hr.knob set turn = 2000000");
    await sql.removesNobody("failed", /cut by GROUP_CONCAT/);
  });

  test("a query that stops at so many rows, or fails midway, fails the run", async () => {
    const sql = await source(STAFF);
    await sql.edit({ query: `${STAFF} limit rows examined 198` });
    await sql.removesNobody("failed", /may be incomplete/);
    await sql.edit({ query: `${STAFF} where if(n < 198, 1, (select n from staff s where s.n >= staff.n))` });
    await sql.removesNobody("failed", /more than 1 row/);
  });

  test("dates keep their day, and big ids every digit", async () => {
    await mariadb.run(`use hr;
      create table terms (email text, external_id bigint unsigned, first_name text, ends date, active bit(1)) charset latin1;
      insert into terms values ('big1@example.org', 18446744073709551613, 'Zoë', '2099-03-04', 1),
        ('big2@example.org', 18446744073709551614, null, null, 1), ('big3@example.org', 3, null, null, 0)`);
    const sql = await source("select 'lab' as `group`, terms.* from terms", 2);
    expect(sql.before.map(({ ends }) => ends?.slice(0, 16))).toEqual(["2099-03-05T00:00", undefined]);
    expect(await call("GET", "/people/big1@example.org")).toMatchObject({
      externalId: "18446744073709551613",
      firstName: "Zoë",
    });
    await sql.removesNobody("ok");
  });

  test("a user who can write is refused, and so is a second statement", async () => {
    const sql = await source(STAFF);
    for (const [give, take, power] of [
      ["grant drop on hr.* to reader", "revoke drop on hr.* from reader", "DROP"],
      ["grant update (lab) on hr.staff to reader", "revoke update (lab) on hr.staff from reader", "UPDATE"],
      ["grant file on *.* to reader", "revoke file on *.* from reader", "FILE"],
      ["grant insert on hr.* to public", "revoke insert on hr.* from public", "INSERT"],
      [
        "create role w; grant delete on hr.* to w; grant w to reader; set default role w for reader",
        "drop role w",
        "DELETE",
      ],
    ]) {
      await mariadb.run(give);
      await sql.removesNobody("failed", new RegExp(`“reader” has ${power} on [^ ]+, and .*GRANT SELECT ON`));
      await mariadb.run(take);
    }
    await sql.edit({ query: `${STAFF}; drop table staff` });
    await sql.removesNobody("failed", /error in your SQL syntax/);
  });

  test("a query without rows holds the run, and a wrong password fails it", async () => {
    const sql = await source(STAFF);
    await sql.edit({ query: `${STAFF} where lab = 'lba'` });
    await sql.removesNobody("held", /lists nobody/);
    await sql.edit({ secret: "wrong" });
    await sql.removesNobody("failed", /Access denied for user 'reader'/);
  });

  test("TLS trusts only the right certificate, for the right name", async () => {
    const { caCertificate, port } = mariadb;
    const sql = await source(STAFF, 200, { caCertificate });
    await sql.edit({ url: urlOf(`[::ffff:127.0.0.1]:${port}`), secret });
    await sql.removesNobody("failed", /does not match certificate/);
    await sql.edit({ url: urlOf(`localhost:${port}`), secret });
    await sql.removesNobody("ok");
    await sql.edit({ tls: true, caCertificate: null });
    await sql.removesNobody("failed", /self.signed certificate/);
  });
});

test.describe("PostgreSQL", () => {
  const [reader, secret] = [`reader_${crypto.randomUUID().slice(0, 8)}`, "a password"];
  const query = 'select lab as "group", email from staff';

  let hr;
  let address;
  const urlOf = (host = address.host) => `postgres://${reader}@${host}${address.pathname}`;

  test.beforeAll(async () => {
    address = new URL(await newDatabase());
    hr = postgres(address.href, { max: 1 });
    await hr.unsafe(`
      create role ${reader} login password '${secret}';
      create table staff as select n, 'lab' as lab, 'q' || n || '@example.org' as email from generate_series(1, 1010) n;
      create policy most on staff using (n <= 1008);
      grant select on staff to ${reader}`);
  });
  test.afterAll(async () => {
    await hr.unsafe(`drop owned by ${reader}; drop role ${reader}`);
    await hr.end();
  });

  test("row security, a cursor that fails midway and a user who can write each fail the run", async () => {
    const sql = await running({ kind: "sql", url: urlOf(), query, secret }, 1010);
    await hr`alter table staff enable row level security`;
    await sql.removesNobody("failed", /row-level security/);
    await hr.unsafe(`alter table staff disable row level security; grant delete on staff to ${reader}`);
    await sql.removesNobody("failed", /can write to public.staff/);
    await hr.unsafe(`revoke delete on staff from ${reader}`);
    await sql.edit({ query: `${query} where 1 / (1009 - n) >= 0` });
    await sql.removesNobody("failed", /division by zero/);
  });

  test("TLS trusts the certificate only for its own name", async () => {
    // The tests' PostgreSQL has no TLS, so this agrees to it in its place.
    const front = await listen(
      createServer((socket) =>
        socket.once("data", () => {
          socket.write("S");
          const near = new TLSSocket(socket, { isServer: true, ...trustedKeys() }).on("error", () => {});
          near.pipe(connect(Number(address.port), address.hostname).on("error", () => {})).pipe(near);
        }),
      ),
    );
    const sql = await running(
      { kind: "sql", url: `${urlOf(`localhost:${front.port}`)}?sslmode=require`, query, secret },
      1010,
    );
    await sql.edit({ url: `${urlOf(`[::ffff:127.0.0.1]:${front.port}`)}?sslmode=require`, secret });
    await sql.removesNobody("failed", /does not match certificate/);
    await front.stop();
  });
});

test("HTTPS trusts the certificate only for its own name", async () => {
  const web = await listen(
    createHttpsServer(trustedKeys(), (_, response) => response.end("group,email\nlab,w@example.org\n")),
  );
  const url = await running({ kind: "url", url: `https://localhost:${web.port}/labs.csv` }, 1);
  await url.edit({ url: `https://[::ffff:127.0.0.1]:${web.port}/labs.csv` });
  await url.removesNobody("failed", /does not match certificate/);
  await web.stop();
});
