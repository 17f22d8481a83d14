import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import path from "node:path";
import { freePort } from "@/db/embedded/server";
import { writeCertificate } from "../support/ldap";
import { runUnpacked, serveUnpacked, unpacked } from "./unpacked";

/** MariaDB on loopback, as it is when new, and with TLS. `run` gives statements to it as root. */
export async function startMariadb() {
  const folder = mkdtempSync(path.join(tmpdir(), "muster-mariadb-"));
  const at = (name) => path.join(folder, name);
  const caCertificate = await writeCertificate({ MUSTER_LDAP_CERT: at("cert.pem"), MUSTER_LDAP_KEY: at("key.pem") });
  const port = await freePort();
  const common = [
    "--no-defaults",
    `--basedir=${unpacked("usr")}`,
    `--datadir=${at("data")}`,
    "--innodb-log-file-size=4M",
  ];
  await runUnpacked("usr/bin/mariadb-install-db", [
    ...common,
    "--auth-root-authentication-method=normal",
    "--skip-name-resolve",
  ]);

  const client = ["--no-defaults", `--socket=${at("socket")}`, "--user=root", "--default-character-set=utf8mb4", "-N"];
  const run = (statements) => runUnpacked("usr/bin/mariadb", client, statements);
  const stop = await serveUnpacked(
    "usr/sbin/mariadbd",
    [
      ...common,
      `--user=${userInfo().username}`,
      `--socket=${at("socket")}`,
      "--bind-address=127.0.0.1",
      `--port=${port}`,
      "--skip-name-resolve",
      `--ssl-cert=${at("cert.pem")}`,
      `--ssl-key=${at("key.pem")}`,
    ],
    () => run("select 1"),
  );
  return {
    port,
    caCertificate,
    run,
    async stop() {
      await stop();
      rmSync(folder, { recursive: true });
    },
  };
}
