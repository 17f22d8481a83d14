import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { button, pick } from "./site";
import "reflect-metadata";
import {
  BasicConstraintsExtension,
  PemConverter,
  SubjectAlternativeNameExtension,
  X509CertificateGenerator,
} from "@peculiar/x509";
import postgres from "postgres";
import { freePort } from "@/db/embedded/server";
import { test } from "./site";

/** Writes a new certificate for loopback, and its key, where the settings say. Returns the certificate. */
export async function writeCertificate({ MUSTER_LDAP_CERT, MUSTER_LDAP_KEY }) {
  const keys = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, true, ["sign", "verify"]);
  const certificate = await X509CertificateGenerator.createSelfSigned({
    name: "CN=localhost",
    keys,
    notBefore: new Date(Date.now() - 86_400_000),
    signingAlgorithm: { name: "ECDSA", hash: "SHA-256" },
    extensions: [
      new BasicConstraintsExtension(true),
      new SubjectAlternativeNameExtension([
        { type: "dns", value: "localhost" },
        { type: "ip", value: "127.0.0.1" },
      ]),
    ],
  });
  writeFileSync(
    MUSTER_LDAP_KEY,
    PemConverter.encode(await crypto.subtle.exportKey("pkcs8", keys.privateKey), "PRIVATE KEY"),
  );
  writeFileSync(MUSTER_LDAP_CERT, certificate.toString());
  return certificate.toString();
}

/** Ports and a certificate for this file's server. */
export function withLdapSettings() {
  const ldap = {};
  test.beforeAll(async () => {
    const folder = mkdtempSync(path.join(tmpdir(), "muster-ldap-"));
    ldap.settings = {
      MUSTER_LDAP_PORT: String(await freePort()),
      MUSTER_LDAPS_PORT: String(await freePort()),
      MUSTER_LDAP_BASE: "dc=example,dc=org",
      MUSTER_LDAP_CERT: path.join(folder, "cert.pem"),
      MUSTER_LDAP_KEY: path.join(folder, "key.pem"),
    };
    ldap.url = `ldap://127.0.0.1:${ldap.settings.MUSTER_LDAP_PORT}`;
    ldap.secureUrl = `ldaps://127.0.0.1:${ldap.settings.MUSTER_LDAPS_PORT}`;
    ldap.certificate = await writeCertificate(ldap.settings);
  });
  test.afterAll(() => rmSync(path.dirname(ldap.settings.MUSTER_LDAP_CERT), { recursive: true }));
  return ldap;
}

export async function whileDatabaseIsAway(site, work) {
  const name = new URL(site.settings.DATABASE_URL).pathname.slice(1);
  const server = postgres(process.env.TEST_DATABASE_URL, { max: 1 });
  await server.unsafe(`alter database ${name} allow_connections false`);
  await server`select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = ${name}`;
  await work().finally(() => server.unsafe(`alter database ${name} allow_connections true`).then(() => server.end()));
}

/** Makes a service account as a sysadmin does, and gives each program's settings as the page has them. */
export async function makeService(page, site, name, folder, clients) {
  await page.goto(`${site.url}/settings/ldap`);
  await button(page, "New service account").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill(name);
  await pick(dialog, "Folder", folder);
  await button(dialog, "Create").click();
  const texts = {};
  for (const client of clients) {
    await dialog.getByLabel("Settings for", { exact: true }).selectOption(client);
    texts[client] = await dialog.locator("code").innerText();
  }
  return { ...texts, token: /muster_\w+/.exec(texts[clients[0]])[0] };
}
