import { Client } from "ldapts";
import { afterEach } from "vitest";
import { freePort } from "@/db/embedded/server";
import { createToken } from "@/lib/auth/tokens";
import { LIMITS } from "@/lib/doors/ldap/connection";
import { listenForLdap } from "@/lib/doors/ldap/server";
import { accessOf } from "./site";

export const [PEOPLE, GROUPS] = ["ou=people,dc=muster", "ou=groups,dc=muster"];
export const dnOf = (name) => `uid=${name}@example.org,${PEOPLE}`;

/** Gives the way to start a server on loopback, which is closed after the test. */
export function withLdap() {
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  return async (limits = {}) => {
    const port = await freePort();
    const server = await listenForLdap({ host: "127.0.0.1", port, base: "dc=muster" }, { ...LIMITS, ...limits });
    servers.push(server);
    const ldap = {
      port,
      client: () => new Client({ url: server.urls[0] }),
      async boundAs(name, limitsOfToken = {}) {
        const client = ldap.client();
        await client.bind(dnOf(name), await tokenOf(name, limitsOfToken));
        return client;
      },
    };
    server.open();
    return ldap;
  };
}

export const tokenOf = async (name, limits = {}) =>
  createToken(await accessOf(name), { name: "test", readOnly: false, ...limits });

/** The result code of an operation. */
export const resultOfLdap = (work) =>
  work.then(
    () => 0,
    (error) => error.code ?? Promise.reject(error),
  );

/** The values that name the entries found, without "@example.org". */
export async function found(client, filter, base = "dc=muster", options = {}) {
  const { searchEntries } = await client.search(base, { filter, attributes: ["1.1"], ...options });
  return searchEntries.map(({ dn }) => /=(.*?)(?<!\\)(,|$)/.exec(dn)[1].replace("@example.org", "")).sort();
}
