// A connected and bound LDAP client.

import { once } from "node:events";
import { connect as connectTls } from "node:tls";
import type { Client } from "ldapts";
import { z } from "zod";
import { unescaped } from "@/lib/base/normalize";
import { reasonOf } from "@/lib/model/problems";
import { type Attempt, fail, failWith } from "./failure";
import { withLine } from "./line";
import { CaCertificate, urlSetting } from "./settings";

const SILENCE_MS = 120_000;

export const Dn = z
  .string()
  .trim()
  .max(1000)
  .regex(/^[\w.-]+ *=./, "Give a DN, such as ou=groups,dc=example,dc=org.");

/** How a directory is reached, to read or to write. */
export const LDAP_SETTINGS = {
  url: urlSetting(["ldaps", "ldap"], ({ pathname, search }) =>
    pathname.length > 1 || search
      ? "Give only the host and the port in the URL. The base is a setting of its own."
      : undefined,
  ).meta({ title: "Server", examples: ["ldaps://ldap.example.org"] }),
  bindDn: z
    .string()
    .trim()
    .max(1000)
    .optional()
    .meta({
      title: "Bind DN",
      prominent: true,
      description: "The account that Muster signs in as. Leave it empty to connect anonymously.",
      examples: ["cn=muster,ou=services,dc=example,dc=org"],
    }),
  startTls: z.boolean().optional().meta({
    title: "Use StartTLS",
    description: "Encrypts an ldap:// connection before the password is sent.",
  }),
  caCertificate: CaCertificate,
};

export type Directory = Attempt & {
  client: Client;
  /** Put every operation through this, which ends it if the connection is lost. */
  during<T>(work: Promise<T>): Promise<T>;
};

type Connection = {
  settings: z.infer<z.ZodObject<typeof LDAP_SETTINGS>>;
  secret: string | undefined;
  signal: AbortSignal;
};

/** A result by its name and number, since a server often adds no words, and without the client's account of its workings. */
export function plainLdapError(error: unknown): unknown {
  if (!(error instanceof Error) || reasonOf(error) || error instanceof AggregateError) return error;
  const words = error.message.replace(/^Socket error\. | ?Message type: \w+ \(\w+\)| ?Code: 0x\w+$/g, "");
  if (!("code" in error) || typeof error.code !== "number") return new Error(words);
  const name = error.name.replace(/Error$/, "").replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  return new Error(`${name.toLowerCase()} (${error.code})${words && `, ${words}`}`);
}

/** An error that `use` does not word itself is said to be the directory's. */
export async function withDirectory<T>(connection: Connection, use: (directory: Directory) => Promise<T>): Promise<T> {
  const { settings, secret, signal } = connection;
  const url = new URL(settings.url);
  const bindDn = settings.bindDn || unescaped(url.username);
  // Servers take either half alone for an anonymous bind, which succeeds and then sees less.
  if (bindDn && !secret) fail("The bind DN needs its password.");
  if (secret && !bindDn) fail("The password needs a bind DN.");

  const { Client } = await import("ldapts");
  const attempt = { signal, secrets: [secret] };
  const { caCertificate } = settings;
  const isSecure = url.protocol === "ldaps:";
  const options = { defaultPort: isSecure ? 636 : 389, silenceMs: SILENCE_MS, caCertificate, signal };
  let what = `${url.host} could not be reached`;
  return withLine(url, options, async ({ socket, tls, during }) => {
    const stream = isSecure ? connectTls({ ...tls, socket }) : socket;
    if (isSecure) await during(once(stream, "secureConnect"));
    const unused = [stream];
    const client = new Client({
      // Its host is never dialled. Left to itself, the client would connect again after a drop, and anonymously.
      url: "ldap://unused",
      createConnection: () => unused.pop() ?? fail(`${url.host} closed the connection.`),
    });
    what = `StartTLS with ${url.host} failed`;
    // A certificate to trust shows that encryption is meant.
    if (!isSecure && (settings.startTls || caCertificate)) await during(client.startTLS({ ...tls }));
    what = `Signing in to ${url.host} failed`;
    await during(client.bind(bindDn, secret ?? ""));
    what = `The directory at ${url.host} failed`;
    const result = await use({ ...attempt, client, during });
    await during(client.unbind()).catch(() => {});
    return result;
  }).catch((error: unknown) => failWith(what, plainLdapError(error), attempt));
}
