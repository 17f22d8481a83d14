import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "@/db/embedded/server";
import { writeCertificate } from "../support/ldap";
import { runUnpacked, serveUnpacked, unpacked } from "./unpacked";

export const SUFFIX = "dc=example,dc=org";
/** It may write, and no limit or rule of access holds for it. */
const ROOT = { bindDn: `cn=admin,${SUFFIX}`, secret: "root's password" };
export const READER = { bindDn: `cn=reader,${SUFFIX}`, secret: "reader's password" };

export const unit = (name) => `dn: ou=${name},${SUFFIX}\nobjectClass: organizationalUnit\nou: ${name}\n`;

const FIRST_ENTRIES = [
  `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`,
  `dn: ${READER.bindDn}\nobjectClass: person\ncn: reader\nsn: reader\nuserPassword: ${READER.secret}\n`,
  unit("people"),
  unit("groups"),
];

/**
 * OpenLDAP on loopback, with StartTLS at `url` and LDAPS at `secureUrl`. `entries` are LDIF. Those who have signed in
 * may read everything, up to slapd's usual 500 entries, unless `rules` say otherwise: they are lines of slapd.conf.
 */
export async function startSlapd(entries = [], rules = "") {
  const folder = mkdtempSync(path.join(tmpdir(), "muster-slapd-"));
  const at = (name) => path.join(folder, name);
  const caCertificate = await writeCertificate({ MUSTER_LDAP_CERT: at("cert.pem"), MUSTER_LDAP_KEY: at("key.pem") });
  const [port, securePort] = [await freePort(), await freePort()];
  const [url, secureUrl] = [`ldap://127.0.0.1:${port}`, `ldaps://127.0.0.1:${securePort}`];
  const schemas = ["core", "cosine", "nis", "inetorgperson"].map((name) => unpacked(`etc/ldap/schema/${name}.schema`));
  const configure = (lines) =>
    writeFileSync(
      at("slapd.conf"),
      `${schemas.map((file) => `include ${file}`).join("\n")}
modulepath ${unpacked("usr/lib/ldap")}
moduleload back_mdb
TLSCertificateFile ${at("cert.pem")}
TLSCertificateKeyFile ${at("key.pem")}
database mdb
directory ${at("data")}
maxsize 1000000000
dbnosync
suffix "${SUFFIX}"
rootdn "${ROOT.bindDn}"
rootpw "${ROOT.secret}"
index objectClass,uid eq
${lines}
access to attrs=userPassword by * auth
access to * by users read
`,
    );
  const asRoot = (tool, args, input) =>
    runUnpacked(`usr/bin/${tool}`, ["-x", "-H", url, "-D", ROOT.bindDn, "-w", ROOT.secret, ...args], input);
  const serve = () =>
    serveUnpacked("usr/sbin/slapd", ["-d", "none", "-f", at("slapd.conf"), "-h", `${url} ${secureUrl}`], () =>
      asRoot("ldapwhoami", []),
    );

  mkdirSync(at("data"));
  configure(rules);
  await runUnpacked(
    "usr/sbin/slapd",
    ["-T", "add", "-q", "-f", at("slapd.conf")],
    [...FIRST_ENTRIES, ...entries].join("\n"),
  );
  let stop = await serve();
  return {
    port,
    url,
    secureUrl,
    caCertificate,
    root: ROOT,
    /** Applies LDIF, in which an entry without a `changetype` is added. */
    change: (...records) => asRoot("ldapmodify", ["-a", "-M"], records.join("\n")),
    /** As LDIF, with no line folded. */
    search: (base, ...more) => asRoot("ldapsearch", ["-LLL", "-o", "ldif-wrap=no", "-b", base, ...more]),
    /** Starts it again with the same entries and ports, under other rules. */
    async restart(lines = "") {
      await stop();
      configure(lines);
      stop = await serve();
    },
    async whileStopped(work) {
      await stop();
      await work().finally(async () => {
        stop = await serve();
      });
    },
    async stop() {
      await stop();
      rmSync(folder, { recursive: true });
    },
  };
}
