import { Client } from "ldapts";
import { freePort } from "@/db/embedded/server";
import { ber, bindRequest, message, rawClient } from "@/lib/testing/ldap-wire";
import { inspect } from "./support/inspect";
import { makeService, whileDatabaseIsAway, withLdapSettings, writeCertificate } from "./support/ldap";
import { readMetrics } from "./support/metrics";
import { ADMIN, alongside, command } from "./support/server";
import { become, button, expect, given, pick, section, signIn, test, withMuster } from "./support/site";

const ldap = withLdapSettings();
const site = withMuster(() => ldap.settings);
test.describe.configure({ mode: "serial" });

const BASE = "dc=example,dc=org";
const SERVICE = `uid=cluster,ou=people,${BASE}`;
const WITHOUT_LDAP = { MUSTER_LDAP_PORT: "", MUSTER_LDAPS_PORT: "" };
let token;

async function asService(url = ldap.url, tlsOptions = undefined) {
  const client = new Client({ url, tlsOptions });
  await client.bind(SERVICE, token);
  return client;
}

const groupsOf = async (client, name) =>
  (await client.search(BASE, { filter: `(memberUid=${name}@example.org)`, attributes: ["cn"] })).searchEntries
    .map(({ cn }) => cn)
    .sort();

test("a sysadmin makes a service account for a folder, and gets settings to paste", async ({ page }) => {
  await given(site, { "bio:lab": ["ng:pi", "ada"], "bio:all": ["@bio:lab"], "hr:payroll": ["ada", "bo"] });
  await signIn(page, site);
  const made = await makeService(page, site, "cluster", "bio", ["SSSD", "GitLab"]);
  token = made.token;
  expect(made.SSSD).toContain(`ldap_default_bind_dn = ${SERVICE}`);
  expect(made.GitLab).toContain(`'password' => '${token}'`);
  await inspect(page, "ldap-service");
  await button(page, "Done").click();
  await expect(section(page, "Service accounts")).toContainText("Reads bio · never used");
  await expect(section(page, "LDAP")).toContainText("An application must not trust a top-level name.");
  await expect(page.getByRole("main")).not.toContainText(token);
  await inspect(page, "settings-ldap");
  expect(await groupsOf(await asService(), "ada")).toEqual(["bio:all", "bio:lab"]);
  expect((await site.request("/api/muster/v1/groups", { method: "POST", token, body: '{"path":"x"}' })).status).toBe(
    403,
  );

  await button(page, "New service account").click();
  await page.getByRole("dialog").getByLabel("Name").fill("cluster");
  await pick(page.getByRole("dialog"), "Folder", "hr");
  await button(page, "Create").click();
  await expect(page.getByRole("alert").filter({ hasText: "Someone else already has the login" })).toBeVisible();
  await inspect(page, "ldap-new-service");

  await become(page, site, "ng");
  await page.goto(`${site.url}/settings/ldap`);
  await expect(page.getByRole("main")).not.toContainText("Service accounts");
});

test("StartTLS and LDAPS, with a certificate that is renewed without a restart", async () => {
  const trusting = (ca) => ({ ca, servername: "localhost" });
  const client = new Client({ url: ldap.url });
  await client.startTLS(trusting(ldap.certificate));
  await client.bind(SERVICE, token);
  expect(await groupsOf(client, "ng")).toHaveLength(2);
  await expect(client.startTLS(trusting(ldap.certificate))).rejects.toMatchObject({ code: 1 });

  const renewed = await writeCertificate(ldap.settings);
  await expect(asService(ldap.secureUrl, trusting(ldap.certificate))).rejects.toThrow(/certificate/);
  expect(await groupsOf(await asService(ldap.secureUrl, trusting(renewed)), "ng")).toHaveLength(2);

  const { socket, heard } = await rawClient(Number(ldap.settings.MUSTER_LDAP_PORT));
  socket.write(
    Buffer.concat([message(1, ber(0x77, ber(0x80, "1.3.6.1.4.1.1466.20037"))), message(2, bindRequest("", ""))]),
  );
  await expect.poll(() => heard).toEqual(["1 1", "2 0"]);
  socket.destroy();
});

test("a change on another instance shows in the very next read, by LDAP and by check", async () => {
  const client = await asService();
  await alongside(site, WITHOUT_LDAP, async (other) => {
    for (let round = 0; round < 30; round++) {
      const isIn = round % 2 === 1;
      const [writer, reader] = round % 4 < 2 ? [other, site] : [site, other];
      await writer.import("group,email\nbio:lab,ada@example.org", `mode=${isIn ? "add" : "remove"}`);
      const [groups, ...checks] = await Promise.all([
        groupsOf(client, "ada"),
        reader.check("bio:all", "ada"),
        reader.check("bio:lab", "ada"),
      ]);
      expect([groups.length > 0, ...checks.map(({ member }) => member)]).toEqual([isIn, isIn, isIn]);
    }
  });
});

test("check answers the same from the replica as the ordinary way, for every caller", async () => {
  const answers = { quick: 0, ordinary: 0 };
  for (const caller of [ADMIN.token, token, "muster_wrong"])
    for (const group of ["bio:all", "BIO:lab", "hr:payroll", "none"])
      for (const member of ["ada@example.org", "Bo@example.org", "cluster", "none"]) {
        // A further parameter, which is passed over, keeps a call from the replica.
        const [first, second] = await Promise.all(
          ["", "&via=sql"].map((more) =>
            site.request(`/api/muster/v1/check?group=${group}&member=${member}${more}`, { token: caller }),
          ),
        );
        expect([group, member, first.status, await first.json()]).toEqual([
          group,
          member,
          second.status,
          await second.json(),
        ]);
        // Next adds this header to all that it answers.
        answers[first.headers.has("vary") ? "ordinary" : "quick"]++;
      }
  expect(Math.min(answers.quick, answers.ordinary)).toBeGreaterThan(8);
});

test("the metrics count what is answered ahead of Next", async () => {
  const before = await readMetrics(site);
  await groupsOf(await asService(), "ada");
  await expect(new Client({ url: ldap.url }).bind(SERVICE, "wrong")).rejects.toMatchObject({ code: 49 });
  const checked = await site.request("/api/muster/v1/check?group=bio:all&member=ada@example.org");
  expect([checked.headers.has("vary"), (await checked.json()).member]).toEqual([false, true]);
  const after = await readMetrics(site);
  for (const series of [
    'muster_ldap_requests_total{operation="bind",result="success"}',
    'muster_ldap_requests_total{operation="bind",result="invalidCredentials"}',
    'muster_ldap_requests_total{operation="search",result="success"}',
    'muster_ldap_request_duration_seconds_count{operation="search"}',
    'muster_http_requests_total{door="check",status="200"}',
    'muster_http_request_duration_seconds_count{door="check"}',
  ])
    expect(after[series] - (before[series] ?? 0), series).toBe(1);
});

test("while the database is away nothing is answered from memory, and afterwards the connection goes on", async () => {
  const client = await asService();
  await whileDatabaseIsAway(site, async () => {
    for (const work of [() => groupsOf(client, "ada"), () => client.search(`uid=none,ou=people,${BASE}`), asService])
      await expect(work()).rejects.toMatchObject({ code: 52 });
    expect(
      (await site.request("/api/muster/v1/check?group=bio:all&member=ada@example.org")).status,
    ).toBeGreaterThanOrEqual(500);
  });
  await expect.poll(() => groupsOf(client, "ada").catch(() => [])).toHaveLength(2);
  expect(site.run.stdout).not.toContain(token);
});

test("a mistake in the settings stops the start, and says which", async () => {
  const free = { ...site.settings, PORT: String(await freePort()) };
  for (const [settings, words] of [
    [{ MUSTER_LDAP_PORT: "ldap" }, "MUSTER_LDAP_PORT must be a number"],
    [{ MUSTER_LDAP_BASE: "example.org" }, "MUSTER_LDAP_BASE must be a DN"],
    [{ MUSTER_LDAP_KEY: "" }, "need both"],
    [{ MUSTER_LDAP_KEY: ldap.settings.MUSTER_LDAP_CERT }, "a PEM certificate and its key"],
    [{}, "EADDRINUSE"],
  ])
    expect(await command([], { ...free, ...settings })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
});
