import { OperatorError } from "@/db/errors";
import { givenPath, portSetting, publicUrl, setting } from "./environment";

export type LdapSettings = {
  host: string;
  port?: number;
  securePort?: number;
  base: string;
  tls?: { cert: string; key: string };
};

/** Undefined while LDAP is off. `tls` has the paths of the files. */
export function ldapSettings(): LdapSettings | undefined {
  const [port, securePort] = [portSetting("MUSTER_LDAP_PORT"), portSetting("MUSTER_LDAPS_PORT")];
  if (!port && !securePort) return undefined;
  const [cert, key] = [setting("MUSTER_LDAP_CERT"), setting("MUSTER_LDAP_KEY")];
  if (!cert !== !key || (securePort && !cert))
    throw new OperatorError(
      "StartTLS and LDAPS need both MUSTER_LDAP_CERT and MUSTER_LDAP_KEY, each the path of a PEM file.",
    );
  return {
    host: setting("MUSTER_LDAP_HOST") ?? "127.0.0.1",
    port,
    securePort,
    base: setting("MUSTER_LDAP_BASE") ?? "dc=muster",
    tls: cert && key ? { cert: givenPath(cert), key: givenPath(key) } : undefined,
  };
}

/** As a client reaches it. An address that is listened on for all comers stands for the site's public name. */
export function ldapUrls({ host, port, securePort }: LdapSettings): string[] {
  const name = ["0.0.0.0", "::"].includes(host)
    ? new URL(publicUrl()).hostname
    : host.includes(":")
      ? `[${host}]`
      : host;
  return [port && `ldap://${name}:${port}`, securePort && `ldaps://${name}:${securePort}`].flatMap((url) => url || []);
}
