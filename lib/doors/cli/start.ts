import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { noticeReadOnly } from "@/db/connection";
import { OperatorError } from "@/db/errors";
import { ensureFirstSysadmin } from "@/lib/auth/first-sysadmin";
import { dataDir, givenPath, listenAddress, publicUrl, setting } from "@/lib/base/environment";
import { startLogging } from "@/lib/base/log";
import { hasProvider, oidcSettings, passwordsAreOn, samlSettings } from "@/lib/base/sign-in-settings";
import { listed } from "@/lib/base/words";
import { listenForLdap } from "@/lib/doors/ldap/server";
import { markRunsInterrupted } from "@/lib/files/import/uploads/store";
import { startWorker } from "@/lib/jobs/worker";
import { JOB_KINDS } from "@/lib/sync/job-kinds";
import { checkOutboundSettings } from "@/lib/sync/outbound/allowed";
import { openDatabase } from "./database";
import { listen } from "./web-server";

/** Serves until Ctrl-C or SIGTERM. */
export async function start(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { dev: { type: "boolean" } } });
  const { host, port } = listenAddress();
  const address = publicUrl();
  checkSignInSettings();
  checkOutboundSettings();
  if (hasProvider() || setting("MUSTER_URL")) process.env.AUTH_URL = address;

  // Listened for from the first, so that a signal during the start still stops the database. npm passes Ctrl-C on
  // as well as the terminal does, so a second signal is no demand to hurry.
  const stopRequested = new Promise<void>((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => resolve());
  });
  const web = await listen(host, port, !!values.dev);
  const ldap = await listenForLdap();
  const database = await openDatabase("serve");
  try {
    const link = await ensureFirstSysadmin();
    if (database.isEmbedded) await markRunsInterrupted().catch(noticeReadOnly);
    await web.open();
    ldap?.open();
    console.log(`Muster is running at ${address}${database.isEmbedded ? `, with its data in ${dataDir()}` : ""}`);
    if (ldap) console.log(`It serves LDAP at ${listed(ldap.urls)}`);
    if (link) console.log(`\nOpen this link to set up the first administrator. It works once:\n\n  ${link}\n`);
    startLogging({ quietly: !values.dev });
    const stopWorker = startWorker(JOB_KINDS);

    await stopRequested;
    await Promise.all([stopWorker(), web.close(), ldap?.close()]);
  } finally {
    await database.close();
  }
  console.log("Muster has stopped.");
  return 0;
}

/** So that a mistake stops the start, and not someone's sign-in. */
function checkSignInSettings(): void {
  passwordsAreOn();
  oidcSettings();
  const { metadata, metadataCert } = samlSettings() ?? {};
  const files = {
    MUSTER_SAML_METADATA: metadata?.replace(/^https?:.*/is, ""),
    MUSTER_SAML_METADATA_CERT: metadataCert,
  };
  for (const [name, file] of Object.entries(files))
    if (file && !existsSync(givenPath(file)))
      throw new OperatorError(`${name} names ${file}, and there is no such file.`);
}
