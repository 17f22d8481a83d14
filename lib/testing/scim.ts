import { expect } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveOdm } from "@/lib/doors/scim/odm";
import { serveScim } from "@/lib/doors/scim/standard";
import { accessOf, everything, must, newPerson, root } from "./site";

export const op = (name, path, value = undefined) => ({ op: name, path, value });
export const refs = (...resources) => resources.map(({ id }) => ({ value: id }));
export const work = (name) => [{ value: `${name}@example.org`, type: "work", primary: true }];

function client(serve, base, token) {
  async function send(method, path, body = undefined, more = {}) {
    const headers = { authorization: `Bearer ${token}`, ...more };
    const response = await serve(
      new Request(`http://localhost${base}${path}`, { method, headers, body: JSON.stringify(body) }),
    );
    const text = await response.text();
    return { status: response.status, etag: response.headers.get("etag"), body: text ? JSON.parse(text) : undefined };
  }
  async function ok(...request) {
    const { status, body } = await send(...request);
    expect(status, body?.detail).toBeLessThan(300);
    return body;
  }
  return {
    send,
    ok,
    user: (userName, more = {}) => ok("POST", "/Users", { userName, ...more }),
    group: (displayName, more = {}) => ok("POST", "/Groups", { displayName, ...more }),
    patch: (path, ...Operations) => ok("PATCH", path, { Operations }),
    find: async (path, filter) => (await ok("GET", `${path}?${new URLSearchParams({ filter })}`)).Resources,
    /** The error, once it is seen that nothing was written. */
    async refused(status, ...request) {
      // A token's first use is itself written down.
      await send("GET", "/Groups?count=0");
      const before = await everything();
      const answer = await send(...request);
      expect(answer.status, JSON.stringify(answer.body)).toBe(status);
      expect(await everything()).toEqual(before);
      return answer.body;
    },
  };
}

/** A client of the standard profile for someone on the site, with one of ODM's as `odm`. */
export async function scimAs(name, limits = {}) {
  const token = await createToken(await accessOf(name), { name: "script", readOnly: false, ...limits });
  return { ...client(serveScim, "/scim/v2", token), odm: client(serveOdm, "/api/v1/scim", token) };
}

/** Makes the sysadmin `sys`, as whom the provider acts. */
export async function provider() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  return scimAs("sys");
}
