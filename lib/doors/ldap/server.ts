import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { createSecureContext, type SecureContext } from "node:tls";
import { errorCode, OperatorError } from "@/db/errors";
import type { LdapSettings } from "@/lib/base/ldap-settings";
import { ldapSettings, ldapUrls } from "@/lib/base/ldap-settings";
import { logError } from "@/lib/base/log";
import { renewReplica } from "@/lib/read/replica/current";
import type { Service } from "./connection";
import { Connection, LIMITS } from "./connection";
import { Tree } from "./tree";

const MOST_CONNECTIONS = 10_000;

export type LdapServer = {
  urls: string[];
  /** The database is there. Requests that came before wait for this. */
  open(): void;
  close(): Promise<void>;
};

/** Takes the ports, or gives nothing while LDAP is off. */
export async function listenForLdap(settings = ldapSettings(), limits = LIMITS): Promise<LdapServer | undefined> {
  if (!settings) return undefined;
  const { host, port, securePort, base, tls } = settings;
  let opened = (): void => {};
  const service: Service = {
    tree: new Tree(base, !!tls),
    secureContext: tls && certificateIn(tls),
    limits,
    isOpen: new Promise((resolve) => {
      opened = resolve;
    }),
  };

  const sockets = new Set<Socket>();
  const listening = async (number: number | undefined, name: string) => {
    if (!number) return undefined;
    const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 }, (socket) => {
      sockets.add(socket.once("close", () => sockets.delete(socket)));
      new Connection(socket, service, number === securePort);
    });
    server.maxConnections = MOST_CONNECTIONS;
    await once(server.listen(number, host), "listening").catch((error: unknown) => {
      throw new OperatorError(
        `Muster cannot listen on ${host}:${number} (${errorCode(error)}), so check MUSTER_LDAP_HOST and ${name}.`,
      );
    });
    return server.on("error", logError);
  };
  const servers = [await listening(port, "MUSTER_LDAP_PORT"), await listening(securePort, "MUSTER_LDAPS_PORT")];

  return {
    urls: ldapUrls(settings),
    open() {
      opened();
      renewReplica().catch(logError);
    },
    async close() {
      const closed = servers.map((server) => server && once(server.close(), "close"));
      for (const socket of sockets) socket.destroy();
      await Promise.all(closed);
    },
  };
}

/** A renewed certificate is used without a restart. While its files cannot be read, the one before serves. */
function certificateIn({ cert, key }: NonNullable<LdapSettings["tls"]>): () => SecureContext {
  const stampOf = (): string => [cert, key].map((file) => statSync(file).mtimeMs).join();
  const read = () => ({
    stamp: stampOf(),
    context: createSecureContext({ cert: readFileSync(cert), key: readFileSync(key) }),
  });
  let current: ReturnType<typeof read>;
  try {
    current = read();
  } catch (error) {
    throw new OperatorError(
      `MUSTER_LDAP_CERT and MUSTER_LDAP_KEY must name a PEM certificate and its key (${errorCode(error)}).`,
    );
  }
  return () => {
    try {
      if (stampOf() !== current.stamp) current = read();
    } catch (error) {
      logError(error);
    }
    return current.context;
  };
}
